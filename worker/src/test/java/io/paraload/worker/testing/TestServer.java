package io.paraload.worker.testing;

import static java.util.stream.Collectors.joining;

import io.paraload.worker.internal.session.Session;
import io.paraload.worker.store.SpoolFiles;
import java.io.IOException;
import java.io.StringReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.ds.PGSimpleDataSource;

/** A real PostgreSQL, set up as a back end. The first test that asks starts it, and it ends with the JVM. */
public final class TestServer {
    private static final String SETTINGS = """

            listen_addresses = '127.0.0.1'
            unix_socket_directories = ''
            dynamic_shared_memory_type = mmap
            fsync = off
            autovacuum = off
            timezone = 'UTC'
            max_prepared_transactions = 16
            wal_level = minimal
            max_wal_senders = 0
            """;

    /** Of the tables that pdstart makes on a back end, the columns that a worker uses. */
    private static final String SCHEMA = """
            create extension pageinspect;
            create extension amcheck;
            create schema _paraload;
            create table _paraload.fences (prefix text primary key);
            create table _paraload.receipts (load_id uuid, rdarea text, attempt integer, row_count bigint, primary key (load_id, rdarea));
            create table _paraload.direct_files (xid xid8, tablespace oid, filenode oid, path text, primary key (xid, path))""";

    /** Its input ends when the JVM does, even one that is killed. Then it runs its arguments and removes a directory. */
    private static final String REAPER =
            "trap '' HUP INT TERM; directory=$1; shift; read -r _; \"$@\"; rm -rf \"$directory\"";

    private static final int PORT_TRIES = 3;
    private static @Nullable TestServer running;

    private final Path directory = Files.createTempDirectory("paraload-worker-test");
    private final PGSimpleDataSource source = new PGSimpleDataSource();
    private final AtomicInteger nameCount = new AtomicInteger();
    private final Session session;

    private TestServer() throws IOException, InterruptedException, SQLException {
        PostgresBinaries binaries = PostgresBinaries.unpack(directory.resolve("postgresql"));
        reapAtExit(binaries.command("pg_ctl", "stop", "--mode=immediate", "--pgdata=" + dataDirectory()));
        source.setServerNames(new String[] {"127.0.0.1"});
        source.setUser("postgres");
        source.setPassword(UUID.randomUUID().toString());
        Path password = Files.writeString(directory.resolve("password"), source.getPassword());
        binaries.run(
                "initdb",
                "--pgdata=" + dataDirectory(),
                "--username=postgres",
                "--pwfile=" + password,
                "--auth=password",
                "--encoding=UTF8",
                "--locale=C",
                "--data-checksums",
                "--no-sync");
        Files.writeString(dataDirectory().resolve("postgresql.conf"), SETTINGS, StandardOpenOption.APPEND);
        source.setPortNumbers(new int[] {start(binaries)});
        session = new Session(source.getConnection());
        session.run("set timezone = 'UTC'; set lock_timeout = '60s'; " + SCHEMA);
    }

    public static synchronized TestServer server() {
        if (running == null) {
            try {
                running = new TestServer();
            } catch (IOException | InterruptedException | SQLException failure) {
                throw new IllegalStateException("cannot start PostgreSQL", failure);
            }
        }
        return running;
    }

    private void reapAtExit(List<String> stop) throws IOException {
        List<String> command = new ArrayList<>(List.of("sh", "-c", REAPER, "reaper", directory.toString()));
        command.addAll(stop);
        Process reaper = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            try {
                reaper.getOutputStream().close();
                reaper.waitFor(20, TimeUnit.SECONDS);
            } catch (IOException | InterruptedException ignored) {
                // It does its work after the JVM has gone, too.
            }
        }));
    }

    /** Returns the port. Another process may take a free one before the server does. */
    private int start(PostgresBinaries binaries) throws IOException, InterruptedException {
        Path log = directory.resolve("server.log");
        for (int tries = 1; ; tries++) {
            int port;
            try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
                port = free.getLocalPort();
            }
            try {
                binaries.run("pg_ctl", "start", "--pgdata=" + dataDirectory(), "--log=" + log, "-o", "-p " + port);
                return port;
            } catch (IOException failure) {
                if (tries == PORT_TRIES) {
                    throw new IOException(Files.readString(log), failure);
                }
            }
        }
    }

    public DataSource dataSource() {
        return source;
    }

    public Path dataDirectory() {
        return directory.resolve("data");
    }

    public SpoolFiles spoolFiles() {
        return new SpoolFiles(directory);
    }

    /** One that no other test has. */
    public String newTableName() {
        return "t" + nameCount.incrementAndGet();
    }

    public void run(String sql) throws SQLException {
        session.run(sql);
    }

    /** The first column, as text. */
    public List<String> list(String query, Object... arguments) throws SQLException {
        return session.list(query, row -> row.getString(1), arguments);
    }

    public String value(String query, Object... arguments) throws SQLException {
        return list(query, arguments).get(0);
    }

    public byte[] bytes(String query, Object... arguments) throws SQLException {
        return session.list(query, row -> row.getBytes(1), arguments).get(0);
    }

    /** Has the server itself parse the lines and store them, frozen, in place of the table's rows. */
    public void copyCsv(String table, List<String> lines) throws SQLException, IOException {
        session.run("begin; truncate " + table);
        try {
            session.connection()
                    .unwrap(PGConnection.class)
                    .getCopyAPI()
                    .copyIn(
                            "copy " + table + " from stdin (format csv, freeze)",
                            new StringReader(
                                    lines.stream().map(line -> line + "\n").collect(joining())));
        } finally {
            session.run("commit");
        }
    }
}
