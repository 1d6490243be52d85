package io.paraload.tests.faults;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.paraload.cli.Ports;
import io.paraload.cli.WorkerCommand;
import io.paraload.cli.cluster.Cluster;
import io.paraload.tests.fixtures.Cleanup;
import io.paraload.tests.fixtures.Distribution;
import io.paraload.tests.fixtures.PostgresInstallation;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.Tool;
import io.paraload.tests.fixtures.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The cluster of the Compose file, with a host for each part, short timeouts, and ways to do each part harm. */
final class Lab {
    static final int SILENCE_SECONDS = 10;
    static final List<String> BACK_ENDS = List.of("BES1", "BES2", "BES3");
    private static final List<String> SERVERS = List.of("kafka", "fes1", "bes1", "bes2", "bes3");
    private static final List<String> WORKERS = List.of("worker1", "worker2", "worker3");
    private static final Duration PATIENCE = Duration.ofMinutes(3);
    private static Lab current;

    private final Path home = Files.createTempDirectory("paraload-lab");
    private final Map<String, String> environment = new HashMap<>();
    private final Map<String, Part> parts = new HashMap<>();
    private final List<Part> everStarted = new ArrayList<>();
    private final boolean hasSmallDisk;
    private final Hosts hosts;
    private final TestCluster client;

    /** A process on a host, which is signalled there. */
    final class Part {
        private final String host;
        private final Path pidFile = home.resolve("pid-" + everStarted.size());
        private final Run run;

        private Part(String host, String... command) throws IOException {
            this.host = host;
            ProcessBuilder program = on(host, "sh", "-c", "echo $$ > \"$0\" && exec \"$@\"", pidFile.toString());
            program.command().addAll(List.of(command));
            this.run = new Run(program);
            everStarted.add(this);
        }

        Run run() {
            return run;
        }

        /** Its children too, as when the whole machine is hit. */
        void signalAll(String signal) throws Exception {
            signal("p=$(cat \"$0\"); kill -s STOP $p; pkill -$1 -P $p; kill -s $1 $p", signal);
        }

        void terminate() throws Exception {
            signal("kill -s $1 $(cat \"$0\")", "TERM");
        }

        /** Once it has ended, its number may be another's. */
        private void signal(String script, String signal) throws Exception {
            if (run.process().isAlive()) {
                new Run(on(host, "sh", "-c", script, pidFile.toString(), signal)).end();
            }
        }

        /** Returns a worker's address. */
        String awaitReady() throws Exception {
            await().atMost(PATIENCE)
                    .until(() -> !run.process().isAlive() || run.outputSoFar().contains(WorkerCommand.READY));
            assertThat(run.outputSoFar()).contains(WorkerCommand.READY);
            return run.outputSoFar().replaceFirst("(?s).*" + WorkerCommand.READY + " for \\w+ at (\\S+).*", "$1");
        }
    }

    private Lab() throws Exception {
        Files.createDirectory(smallDisk());
        hasSmallDisk = Tool.MOUNT.isInstalled()
                && Run.of(
                                        "mount",
                                        "-t",
                                        "tmpfs",
                                        "-o",
                                        "size=2m",
                                        "small",
                                        smallDisk().toString())
                                .code()
                        == 0;
        List<String> names = Stream.of(SERVERS, WORKERS, List.of("client"))
                .flatMap(List::stream)
                .toList();
        hosts = Hosts.make(names, home);
        names.forEach(host -> environment.put("ADDRESS_" + host, hosts.address(host)));
        environment.putAll(Map.of(
                "CLUSTER_ROOT", home.toString(),
                "RDAREA_COUNT", "72",
                "SILENCE_SECONDS", Integer.toString(SILENCE_SECONDS),
                "PATH", home.resolve("postgresql/bin") + ":" + System.getenv("PATH"),
                "PDDIR", home.resolve("client").toString(),
                "TMPDIR", home.toString(),
                "PARALOAD_JAVA_OPTS", Workspace.javaOptions(Distribution.TREE)));
        client = new TestCluster(
                home, Distribution.TREE, hosts.prefix("client", Set.of("PDDIR", "TMPDIR", "PARALOAD_JAVA_OPTS")));
    }

    static synchronized Lab shared() throws Exception {
        Stream.of(Tool.BASH, Tool.OPENSSL, Tool.PKILL).forEach(Tool::require);
        if (current == null) {
            current = new Lab();
            Cleanup.atExit(Lab::removeShared);
            current.build();
        }
        return current;
    }

    private void build() throws Exception {
        // A copy, since a container sees only the lab's directory.
        Run.of("cp", "-a", PostgresInstallation.bundled().home().toString(), home + "/postgresql")
                .expect(0);
        new Run(on("client", node(), "configure")).end().expect(0);
        Files.createSymbolicLink(client.directory(), home.resolve("client"));
        Files.createSymbolicLink(
                home.resolve("worker3/spool"), Files.createDirectory(smallDisk().resolve("spool")));
        for (String host : SERVERS) {
            start(host);
        }
        // Each try of pdstart is a JVM, which would take the cores from the broker that it waits for.
        String broker = client.description().kafka().bootstrapServers();
        await().atMost(PATIENCE).until(() -> Ports.isAnyListening(broker));
        await().atMost(PATIENCE).untilAsserted(() -> client.run("pdstart").expect(0, "Start a pdworker"));
        for (String host : WORKERS) {
            start(host);
        }
        for (String host : WORKERS) {
            part(host).awaitReady();
        }
        for (String server : BACK_ENDS) {
            client.execute(server, "create extension amcheck");
        }
        client.run("pdstart").expect(0); // Now that there are workers, it makes the class archive.
    }

    static synchronized void removeShared() throws Exception {
        if (current != null) {
            Lab removed = current;
            current = null;
            removed.remove();
        }
    }

    private void remove() throws Exception {
        for (Part part : everStarted) {
            part.signalAll("KILL");
        }
        Path logs = Files.createDirectories(Path.of("target/lab-logs"));
        for (Part part : everStarted) {
            Files.writeString(
                    logs.resolve(part.host + "-" + part.pidFile.getFileName()),
                    part.run.end().output());
        }
        hosts.remove();
        if (hasSmallDisk) {
            Run.of("umount", "--lazy", smallDisk().toString()).expect(0);
        }
        Run.of("rm", "-rf", home.toString()).expect(0);
    }

    private static String node() {
        return Distribution.TREE.resolve("deploy/compose/node").toString();
    }

    private ProcessBuilder on(String host, String... command) {
        ProcessBuilder program = new ProcessBuilder(new ArrayList<>(hosts.prefix(host, environment.keySet())));
        program.command().addAll(List.of(command));
        program.environment().remove("PDUSER");
        program.environment().putAll(environment);
        return program.directory(home.toFile());
    }

    /** Runs the health check that the Compose file gives the host. */
    Run.Ending checkHealth(String host) throws Exception {
        String check = (String) Distribution.ofComposeService(host, "healthcheck", "test");
        return new Run(on(host, "sh", "-c", "PATH=${0%/*}:$PATH; " + check, node())).end();
    }

    /** Starts the part that the host is for. */
    void start(String host) throws IOException {
        parts.put(
                host,
                host.equals("kafka")
                        ? new Part(host, node(), "kafka")
                        : WORKERS.contains(host)
                                ? new Part(host, node(), "worker", host.substring("worker".length()))
                                : new Part(host, node(), "postgres", host));
    }

    Part part(String host) {
        return parts.get(host);
    }

    /** One more for BES1, on the server's own host. */
    Part startSpareWorker() throws IOException {
        Path directory = Files.createDirectories(home.resolve("bes1"));
        if (Files.notExists(Cluster.fileIn(directory))) {
            Files.copy(Cluster.fileIn(client.directory()), Cluster.fileIn(directory));
            // With the class archive it starts sooner, and the loads that wait for it give up after 15 s.
            Files.createSymbolicLink(
                    directory.resolve("cache"), client.directory().resolve("cache"));
        }
        return new Part("bes1", "env", "PDDIR=" + directory, bin("pdworker"), "--host", hosts.address("bes1"), "BES1");
    }

    /** A command on the client's host. */
    Part launch(String name, List<String> arguments) throws IOException {
        return new Part(
                "client",
                Stream.concat(Stream.of(bin(name)), arguments.stream()).toArray(String[]::new));
    }

    private static String bin(String name) {
        return Distribution.TREE.resolve("bin").resolve(name).toString();
    }

    TestCluster client() {
        return client;
    }

    Hosts hosts() {
        return hosts;
    }

    /** Of 2 MB, after {@link #requireSmallDisk}. The spool of BES3's worker is on it. */
    Path smallDisk() {
        return home.resolve("small");
    }

    void requireSmallDisk() {
        Tool.MOUNT.require();
        assumeTrue(hasSmallDisk, "needs the right to mount");
    }

    void requireNamespaces() {
        if (!hosts.canCut()) {
            Tool.IP.require();
            Tool.UNSHARE.require();
            abort("needs the right to make network namespaces");
        }
    }

    /** pdls would also do, but a worker that has just joined Kafka again may not have its share yet. */
    void awaitAllUp() {
        await().atMost(PATIENCE).untilAsserted(() -> client.run("pdls").expect(0));
    }

    /** Waits until no lock, transaction or open record is left. It runs no command, so that is the workers' doing. */
    void awaitClean() {
        // Seldom, since each look costs TLS handshakes.
        await().atMost(PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(500))
                .pollInSameThread()
                .ignoreExceptions()
                .untilAsserted(() -> {
                    assertThat(client.query("FES1", """
                            select 'load ' || number || ' ' || state from _paraload.loads where ended_at is null
                            union all select 'lock ' || objid from pg_locks where locktype = 'advisory'""")).isEmpty();
                    for (String server : BACK_ENDS) {
                        assertThat(client.query(server, """
                                select gid from pg_prepared_xacts
                                union all select application_name from pg_stat_activity where application_name like 'paraload:%'""")).isEmpty();
                    }
                });
        assertThat(home.resolve("worker1/spool")).isEmptyDirectory();
    }

    /** The RDAREAs of one of 24 tables that can be loaded at once, on the first so many back ends. */
    static String placement(int slot, int serverCount) {
        return IntStream.rangeClosed(1, serverCount)
                .mapToObj(server -> "RD" + (3 * slot + server))
                .collect(joining(", ", "FIX HASH HASH6 BY K IN (", ")"));
    }
}
