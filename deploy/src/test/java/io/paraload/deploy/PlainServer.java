package io.paraload.deploy;

import io.paraload.dictionary.Server;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** A PostgreSQL server as initdb makes it, but for the given settings. It has the programs of a test cluster. */
final class PlainServer implements AutoCloseable {
    final TestCluster cluster;
    final Server server;
    private final PostgresPrograms programs;
    private final Path data;

    PlainServer(TestCluster cluster, String settings) throws Exception {
        this.cluster = cluster;
        this.programs = new PostgresPrograms(new ClusterDirectory(cluster.directory()).postgresql());
        Path home = Files.createTempDirectory(cluster.file("."), "plain");
        this.data = home.resolve("data");
        this.server = new Server("plain", "127.0.0.1", freePort(), "postgres", "postgres", OwnDatabase.PASSWORD);
        Path password = Files.writeString(home.resolve("password"), OwnDatabase.PASSWORD);
        run("initdb", "-U", "postgres", "-A", "scram-sha-256", "--pwfile=" + password, "-E", "UTF8", "--no-sync");
        Files.writeString(
                data.resolve("postgresql.conf"),
                "listen_addresses = '127.0.0.1'\nunix_socket_directories = ''\nport = " + server.port() + "\n"
                        + settings,
                StandardOpenOption.APPEND);
        start();
    }

    static int freePort() throws Exception {
        try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return probe.getLocalPort();
        }
    }

    private void run(String program, String... arguments) throws Exception {
        ProcessBuilder command = programs.program(program, arguments);
        command.environment().put("PGDATA", data.toString());
        new Run(command).end().expect(0);
    }

    private void start() throws Exception {
        run("pg_ctl", "start", "-w", "-l", data.resolveSibling("log").toString());
    }

    /** Without a checkpoint, so that the server recovers from its log and empties its unlogged tables. */
    void crashAndRestart() throws Exception {
        close();
        start();
    }

    @Override
    public void close() throws Exception {
        run("pg_ctl", "stop", "-w", "-m", "immediate");
    }
}
