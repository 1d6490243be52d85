package io.paraload.benchmarks;

import io.paraload.cli.Refusal;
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

/** A local cluster with one back end, which every contender loads. Closing it stops and deletes it. */
final class BenchCluster implements AutoCloseable {
    private static final String HEAP = "-Xmx256m";

    private final Path commands;
    private final Path directory;
    private final Thread stopOnSignal = new Thread(this::remove);

    BenchCluster(Path commands, Path parent) throws IOException {
        this.commands = commands;
        this.directory = Files.createTempDirectory(parent, "cluster");
        Runtime.getRuntime().addShutdownHook(stopOnSignal);
    }

    /** A stock server has what initdb would have set. */
    void start(List<String> options, boolean stock) throws IOException {
        List<String> arguments = new ArrayList<>(List.of("--servers", "1"));
        arguments.addAll(options);
        run(command("pdinit", arguments));
        if (stock) {
            Files.writeString(
                    scratch("servers/BES1/postgresql.auto.conf"),
                    "shared_buffers = 128MB\nmaintenance_work_mem = 64MB\nmax_wal_size = 1GB\nmax_prepared_transactions = 0\n",
                    StandardOpenOption.APPEND);
        }
        run(command("pdstart", List.of()));
    }

    ProcessBuilder command(String name, List<String> arguments) {
        ProcessBuilder program = new ProcessBuilder(commands.resolve(name).toString());
        program.command().addAll(arguments);
        program.environment().put("PDDIR", directory.toString());
        program.environment().merge("PARALOAD_JAVA_OPTS", HEAP, (given, heap) -> heap + " " + given);
        return program;
    }

    /** A client of libpq's, which finds the server in its environment. */
    static ProcessBuilder client(Server server, String... command) {
        ProcessBuilder program = new ProcessBuilder(command);
        program.environment()
                .putAll(Map.of(
                        "PGHOST", server.host(),
                        "PGPORT", Integer.toString(server.port()),
                        "PGDATABASE", server.database(),
                        "PGUSER", server.user(),
                        "PGPASSWORD", server.password()));
        return program;
    }

    static void run(ProcessBuilder program) throws IOException {
        new Running(program).await();
    }

    Server backEnd() {
        return description().backEnds().get(0).server();
    }

    Server frontEnd() {
        return description().frontEnd();
    }

    private Cluster description() {
        try {
            return Cluster.read(directory);
        } catch (Refusal unreadable) {
            throw new IllegalStateException(unreadable);
        }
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
        try (Connection connection = frontEnd().connect()) {
            String select =
                    "select relation from _paraload.placement where table_name = ? order by substr(rdarea, 3)::int";
            List<String> partitions = Sql.query(connection, select, row -> row.getString(1), name);
            return new Table(name, partitions.get(0).replaceFirst("\\d+$", "0"), partitions);
        }
    }

    /** The first column of each row, from the back end. */
    List<String> query(String sql) throws SQLException {
        try (Connection connection = backEnd().connect()) {
            return Sql.query(connection, sql, row -> row.getString(1));
        }
    }

    void execute(String sql) throws SQLException {
        try (Connection connection = backEnd().connect()) {
            Sql.execute(connection, sql);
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
