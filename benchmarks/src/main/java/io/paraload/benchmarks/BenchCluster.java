package io.paraload.benchmarks;

import io.paraload.cli.Refusal;
import io.paraload.cli.cluster.BackEnd;
import io.paraload.cli.cluster.Cluster;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A local cluster, whose back ends every contender loads. Closing it stops and deletes it. */
final class BenchCluster implements AutoCloseable {
    private static final String HEAP = "-Xmx256m";

    private final Path commands;
    private final Setup setup;
    private final Path directory;
    private final Thread stopOnSignal = new Thread(this::remove);

    BenchCluster(Path commands, Setup setup, Path parent) throws IOException {
        this.commands = commands;
        this.setup = setup;
        this.directory = Files.createTempDirectory(parent, "cluster");
        Runtime.getRuntime().addShutdownHook(stopOnSignal);
    }

    void start(@Nullable Path postgresql) throws IOException {
        List<String> arguments = new ArrayList<>(setup.initOptions);
        if (setup == Setup.READING) {
            arguments.add("--input-directory=" + directory.getParent());
        }
        if (postgresql != null) {
            arguments.add("--postgresql=" + postgresql);
        }
        run(command("pdinit", arguments));
        if (setup == Setup.STOCK) {
            configure(
                    "postgresql.auto.conf",
                    "shared_buffers = 128MB\nmaintenance_work_mem = 64MB\nmax_wal_size = 1GB\nmax_prepared_transactions = 0\n");
        }
        if (OtherLoaders.isInstalled(OtherLoaders.PG_BULKLOAD)) {
            // Its parallel writer logs in from inside the server, by a socket that only this user can reach.
            configure("postgresql.auto.conf", "unix_socket_directories = " + Psql.quote(directory) + "\n");
            Path rules = scratch("servers/BES1/pg_hba.conf");
            Files.writeString(rules, "local all all trust\n" + Files.readString(rules));
        }
        run(command("pdstart", List.of()));
    }

    private void configure(String file, String lines) throws IOException {
        Files.writeString(scratch("servers/BES1/" + file), lines, StandardOpenOption.APPEND);
    }

    Setup setup() {
        return setup;
    }

    Path commands() {
        return commands;
    }

    /** In place of the user's own. */
    Path cacheHome() {
        return directory.resolveSibling("cache");
    }

    ProcessBuilder command(String name, List<String> arguments) {
        return command(commands, name, arguments);
    }

    ProcessBuilder command(Path build, String name, List<String> arguments) {
        ProcessBuilder program = new ProcessBuilder(build.resolve(name).toString());
        program.command().addAll(arguments);
        program.environment().put("PDDIR", directory.toString());
        program.environment().put("XDG_CACHE_HOME", cacheHome().toString());
        program.environment().merge("PARALOAD_JAVA_OPTS", HEAP, (given, heap) -> heap + " " + given);
        return program;
    }

    /** Runs the command as a newcomer would, who has a server but no cluster, and so none of its files. */
    ProcessBuilder withoutCluster(Server server, ProcessBuilder command) {
        command.environment().put("PDDIR", scratch("none").toString());
        command.environment().put("TMPDIR", scratch(".").toString());
        return client(server, command);
    }

    /** Names the server in the program's environment, as libpq expects. */
    static ProcessBuilder client(Server server, ProcessBuilder program) {
        program.environment()
                .putAll(Map.of(
                        "PGHOST", server.host(),
                        "PGPORT", Integer.toString(server.port()),
                        "PGDATABASE", server.database(),
                        "PGUSER", server.user(),
                        "PGPASSWORD", server.password()));
        return program;
    }

    private static void run(ProcessBuilder program) throws IOException {
        Running.all(List.of(program));
    }

    List<Server> backEnds() {
        return description().backEnds().stream().map(BackEnd::server).toList();
    }

    Server frontEnd() {
        return description().frontEnd();
    }

    Cluster description() {
        try {
            return Cluster.read(directory);
        } catch (Refusal unreadable) {
            throw new IllegalStateException(unreadable);
        }
    }

    List<Long> workerPids() throws IOException {
        List<Long> pids = new ArrayList<>();
        for (Server server : backEnds()) {
            pids.add(pidOf("worker-" + server.name()));
        }
        return pids;
    }

    List<Long> serverPids() throws IOException {
        List<Long> pids = new ArrayList<>(List.of(pidOf(frontEnd().name())));
        for (Server server : backEnds()) {
            pids.add(pidOf(server.name()));
        }
        return pids;
    }

    long pidOf(String process) throws IOException {
        return Long.parseLong(
                Files.readString(directory.resolve("run/" + process + ".pid")).strip());
    }

    /** For what lives as long as the cluster. */
    Path scratch(String name) {
        return directory.resolve(name);
    }

    Table define(String name, String definition) throws IOException, SQLException {
        run(command("pddef", List.of("-R"))
                .redirectInput(
                        Files.writeString(scratch("definition"), definition).toFile()));
        String select = """
                select relation, substr(rdarea, 3)::int - 1 as range from _paraload.placement
                where table_name = ? and server = ? order by range""";
        List<Table.Share> shares = new ArrayList<>();
        try (Connection connection = frontEnd().connect()) {
            for (Server server : backEnds()) {
                List<Table.Partition> partitions = Sql.query(
                        connection,
                        select,
                        row -> new Table.Partition(row.getString(1), row.getInt(2)),
                        name,
                        server.name());
                if (!partitions.isEmpty()) {
                    shares.add(new Table.Share(
                            server, partitions.get(0).relation().replaceFirst("\\d+$", "0"), partitions));
                }
            }
        }
        return new Table(name, shares);
    }

    /** The first column of each row. */
    static List<String> query(Server server, String sql) throws SQLException {
        try (Connection connection = connect(server)) {
            return Sql.query(connection, sql, row -> row.getString(1));
        }
    }

    static void execute(Server server, String sql) throws SQLException {
        try (Connection connection = connect(server)) {
            Sql.execute(connection, sql);
        }
    }

    /** With no time limit, since some statements read a whole table. */
    private static Connection connect(Server server) throws SQLException {
        Connection connection = server.connect();
        connection.setNetworkTimeout(Runnable::run, 0);
        return connection;
    }

    static void truncate(Table table) throws SQLException {
        for (Table.Share share : table.shares()) {
            execute(share.server(), "truncate " + share.parent());
        }
    }

    @Override
    public void close() {
        Runtime.getRuntime().removeShutdownHook(stopOnSignal);
        remove();
    }

    private void remove() {
        try {
            if (Files.exists(Cluster.fileIn(directory))) {
                run(command("pdstop", List.of()));
            }
            try (Stream<Path> tree = Files.walk(directory)) {
                for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(path);
                }
            }
        } catch (IOException failure) {
            System.err.println("The cluster in " + directory + " is left behind: " + failure.getMessage());
        }
    }
}
