package io.paraload.deploy;

import static org.awaitility.Awaitility.await;

import io.paraload.cli.Refusal;
import io.paraload.cli.cluster.Cluster;
import io.paraload.dictionary.Sql;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** A real cluster, made and run by the commands of the built distribution. */
final class TestCluster {
    static final Path DISTRIBUTION = Path.of("target/paraload").toAbsolutePath();
    private static final Path DEBIAN_15 = Path.of("/usr/lib/postgresql/15");
    private static TestCluster current;
    private static TestCluster japanese;

    private final Path home;
    private final Path distribution;
    private final List<String> commandPrefix;

    /** The cluster is in a directory below {@code home}, where the commands run. */
    TestCluster(Path home, Path distribution, List<String> commandPrefix) {
        this.home = home;
        this.distribution = distribution;
        this.commandPrefix = commandPrefix;
    }

    /** The included PostgreSQL, UTF-8, and more RDAREAs on each of two back ends than a worker has connections. */
    static synchronized TestCluster shared() throws Exception {
        if (current == null) {
            current = made("--rdareas=80").started();
        }
        return current;
    }

    /** Shift JIS, beside the other. On Debian's PostgreSQL 15 if that is installed, and then BES2 has no checksums. */
    static synchronized TestCluster japanese() throws Exception {
        if (japanese == null && hasDebian15()) {
            TestCluster cluster = made("--encoding=Shift_JIS", "--postgresql=" + DEBIAN_15);
            String data = cluster.directory().resolve("servers/BES2").toString();
            new Run(new PostgresPrograms(DEBIAN_15).program("pg_checksums", "--disable", data))
                    .end()
                    .expect(0);
            japanese = cluster.started();
        } else if (japanese == null) {
            japanese = made("--encoding=Shift_JIS").started();
        }
        return japanese;
    }

    static boolean hasDebian15() {
        return Files.isExecutable(DEBIAN_15.resolve("bin/initdb"));
    }

    /** Called when all tests have run. */
    static synchronized void removeShared() throws Exception {
        for (TestCluster cluster :
                Stream.of(current, japanese).filter(Objects::nonNull).toList()) {
            cluster.remove();
        }
    }

    private static TestCluster made(String... options) throws Exception {
        TestCluster cluster = new TestCluster(Files.createTempDirectory("paraload-test"), DISTRIBUTION, List.of());
        cluster.run("pdinit", options).expect(0);
        return cluster;
    }

    private TestCluster started() throws Exception {
        Run.Ending ending = run("pdstart");
        if (ending.code() != 0) {
            remove();
        }
        ending.expect(0);
        for (String server : List.of("BES1", "BES2")) {
            execute(server, "create extension amcheck; create extension pageinspect");
        }
        return this;
    }

    void remove() throws Exception {
        if (Files.exists(Cluster.fileIn(directory()))) {
            run("pdstop").expect(0);
        }
        Run.of("rm", "-rf", home.toString()).expect(0);
    }

    Path directory() {
        return home.resolve("cluster");
    }

    Cluster description() throws Refusal {
        return Cluster.read(directory());
    }

    Path file(String name) {
        return home.resolve(name);
    }

    /** In the cluster's encoding. */
    Path write(String name, String text) throws Exception {
        return Files.writeString(file(name), text, description().encoding().charset());
    }

    ProcessBuilder command(String name, String... arguments) {
        ProcessBuilder program = new ProcessBuilder(new ArrayList<>(commandPrefix)).directory(home.toFile());
        program.command().add(distribution.resolve("bin").resolve(name).toString());
        program.command().addAll(List.of(arguments));
        program.environment().remove("PDUSER");
        program.environment()
                .putAll(Map.of(
                        "PDDIR",
                        directory().toString(),
                        "TMPDIR",
                        home.toString(),
                        "LC_ALL",
                        "C",
                        "PARALOAD_JAVA_OPTS",
                        "-Xmx256m"));
        return program;
    }

    Run.Ending run(String name, String... arguments) throws Exception {
        return new Run(command(name, arguments)).end();
    }

    Run.Ending pddef(String statements) throws Exception {
        return new Run(command("pddef", "-R")
                        .redirectInput(write("definition", statements).toFile()))
                .end();
    }

    ProcessHandle process(String name) throws IOException {
        String pid =
                Files.readString(directory().resolve("run/" + name + ".pid")).strip();
        return ProcessHandle.of(Long.parseLong(pid)).orElseThrow();
    }

    /** SIGKILL to the process and all its children, as when its machine's power fails. */
    void kill(String name) throws IOException {
        ProcessHandle process = process(name);
        List<ProcessHandle> family =
                Stream.concat(Stream.of(process), process.descendants()).toList();
        family.forEach(ProcessHandle::destroyForcibly);
        await().atMost(Duration.ofMinutes(1)).until(() -> family.stream().noneMatch(ProcessHandle::isAlive));
    }

    Connection connect(String server) throws Exception {
        Cluster cluster = description();
        return (server.equals("FES1")
                        ? cluster.frontEnd()
                        : cluster.backEnd(server).server())
                .connect(Duration.ofMinutes(2));
    }

    /** A session in a transaction that has run the statement. */
    Connection begin(String server, String sql) throws Exception {
        Connection connection = connect(server);
        connection.setAutoCommit(false);
        Sql.execute(connection, sql);
        return connection;
    }

    void execute(String server, String sql) throws Exception {
        try (Connection connection = connect(server)) {
            Sql.execute(connection, sql);
        }
    }

    /** The first column of each row. */
    List<String> query(String server, String sql) throws Exception {
        try (Connection connection = connect(server)) {
            return query(connection, sql);
        }
    }

    static List<String> query(Connection connection, String sql) throws SQLException {
        return Sql.query(connection, sql, row -> row.getString(1));
    }

    void awaitRow(String server, String sql) {
        await().atMost(Duration.ofMinutes(1))
                .pollInSameThread()
                .until(() -> !query(server, sql).isEmpty());
    }

    void awaitLockWaiter(String server, String relation) {
        awaitRow(server, "select 1 from pg_locks where not granted and relation = '" + relation + "'::regclass");
    }
}
