package io.paraload.benchmarks;

import io.paraload.dictionary.Server;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Each way to load one file into one table, in its best form: TRUNCATE in the loading transaction and FREEZE wherever
 * the way allows them, and indexes built after the rows.
 */
record Contenders(BenchCluster cluster, Table table, Input input, boolean replace) {
    private static final int CORES = Runtime.getRuntime().availableProcessors();

    Contender paraload(String path) throws IOException {
        List<String> arguments = new ArrayList<>(replace ? List.of("-d") : List.of());
        arguments.addAll(List.of(
                "--path",
                path,
                "-s",
                input.separator(),
                table.name(),
                input.controlFile().toString()));
        return single("Paraload, " + (path.equals("copy") ? "COPY" : path), cluster.command("pdparaload", arguments));
    }

    /** The last argument is the control file, which names the same rows in another format. */
    Contender paraloadWith(String name, List<String> arguments) {
        List<String> all = new ArrayList<>(List.of("-d", "--path", "direct", table.name()));
        all.addAll(arguments);
        return single(name, cluster.command("pdparaload", all));
    }

    Contender database() {
        return database(input.file());
    }

    /** The file has the same rows as the input, perhaps in another format. */
    Contender database(Path file, String... options) {
        ProcessBuilder command = cluster.command(
                "pdparaload",
                List.of(
                        "--db",
                        cluster.backEnd().database(),
                        "-d",
                        table.parent(),
                        "--input",
                        file.toString(),
                        "--rejects",
                        cluster.scratch("rejects").toString()));
        command.command().addAll(List.of(options));
        command.environment()
                .putAll(BenchCluster.client(cluster.backEnd()).environment().entrySet().stream()
                        .filter(variable -> variable.getKey().startsWith("PG"))
                        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)));
        // A newcomer has no cluster, and so none of its files.
        command.environment().put("PDDIR", cluster.scratch("none").toString());
        command.environment().put("TMPDIR", cluster.scratch(".").toString());
        return single("Paraload, --db", command);
    }

    Contender psql() throws IOException, SQLException {
        Indexes indexes = indexesOf(table.partitions());
        return single(
                "psql",
                script(transaction(table.parent(), indexes, copy(table.parent(), input.file(), input.copyOptions()))));
    }

    /** The staging table is temporary, so it writes no WAL. Neither control character can occur in JSON. */
    Contender throughStagingTable(Path jsonLines, String selectList) throws IOException {
        String steps = "create temporary table staging (doc jsonb);"
                + copy("staging", jsonLines, "format csv, quote e'\\x01', delimiter e'\\x02'")
                + "insert into " + table.parent() + " select " + selectList + " from staging;";
        return single(
                "JSON Lines, psql and a staging table",
                script(transaction(table.parent(), new Indexes("", ""), steps)));
    }

    /** Several sessions cannot share a TRUNCATE's transaction, so it comes first. */
    Contender parallelPsql() throws IOException, SQLException {
        List<ProcessBuilder> copies = new ArrayList<>();
        for (Path piece : input.pieces(CORES)) {
            copies.add(script(copy(table.parent(), piece, input.copyOptions())));
        }
        List<List<ProcessBuilder>> stages = new ArrayList<>(List.of(copies));
        if (replace) {
            stages.add(
                    0,
                    List.of(script("truncate " + table.parent() + ";"
                            + indexesOf(table.partitions()).drop())));
        }
        List<Indexes> indexes = indexesByPartition();
        if (!indexes.get(0).create().isEmpty()) {
            stages.add(dealOut(CORES, partition -> indexes.get(partition).create()));
        }
        return new Contender("Parallel psql", input, table.parent(), stages);
    }

    /** The routing is done before the clock starts. */
    Contender psqlByPartition() throws IOException, SQLException {
        return byPartition("Parallel psql, rows routed beforehand", CORES, input.byRange(), input.copyOptions());
    }

    /** The parsing is done before the clock starts too, by a load whose rows are then unloaded. */
    Contender copyFloor() throws IOException, SQLException {
        List<Path> files = IntStream.range(0, table.partitions().size())
                .mapToObj(index -> Path.of(input.file() + ".binary" + index))
                .toList();
        Path done = Path.of(input.file() + ".binary.done");
        if (Files.notExists(done)) {
            unloadTo(files);
            Files.createFile(done);
        }
        return byPartition("COPY floor", files.size(), files, "format binary");
    }

    private void unloadTo(List<Path> files) throws IOException, SQLException {
        BenchCluster.run(paraload("auto").stages().get(0).get(0));
        // As text, since the blanks that pad a CHAR would only slow the floor.
        String columns = cluster.query("""
                        select string_agg(attname || case when atttypid = 'bpchar'::regtype then '::text' else '' end,
                                          ', ' order by attnum)
                        from pg_attribute where attnum > 0 and attrelid = '%s'::regclass""".formatted(table.parent())).get(0);
        Running.all(dealOut(
                CORES,
                index -> "\\copy (select " + columns + " from "
                        + table.partitions().get(index) + ") to " + quote(files.get(index)) + " binary\n"));
    }

    private Contender byPartition(String name, int sessionCount, List<Path> files, String options)
            throws IOException, SQLException {
        List<Indexes> indexes = indexesByPartition();
        List<ProcessBuilder> sessions = dealOut(sessionCount, index -> {
            String partition = table.partitions().get(index);
            String copy = copy(partition, files.get(index), options + (replace ? ", freeze" : ""));
            return transaction(partition, indexes.get(index), copy);
        });
        return new Contender(name, input, table.parent(), List.of(sessions));
    }

    Contender throughForeignTables() throws IOException {
        String name = "paraload." + table.name().toLowerCase(Locale.ROOT);
        String sql = "alter server \"BES1\" options (add batch_size '1000');"
                + transaction(name, new Indexes("", ""), copy(name, input.file(), input.copyOptions()))
                + "alter server \"BES1\" options (drop batch_size);";
        return single("psql through postgres_fdw", script(cluster.frontEnd(), sql));
    }

    Optional<Contender> pgloader() throws IOException {
        if (!isInstalled("pgloader")) {
            return Optional.empty();
        }
        Path commands = Files.writeString(cluster.scratch("pgloader.load"), """
                LOAD COPY FROM %s INTO postgresql:///%s TARGET TABLE %s
                WITH truncate, delimiter '|', workers = %d, concurrency = %d;
                """.formatted(
                        quote(input.file()), cluster.backEnd().database(), table.parent(), 2 * CORES, CORES));
        String scratch = cluster.scratch("pgloader").toString();
        return Optional.of(single(
                "pgloader",
                BenchCluster.client(cluster.backEnd(), "pgloader", "--root-dir", scratch, commands.toString())));
    }

    /** Into one flat table, since it refuses a partitioned one. */
    Optional<Contender> pgBulkload() throws SQLException {
        if (!isInstalled("pg_bulkload")
                || cluster.query("select name from pg_available_extensions where name = 'pg_bulkload'")
                        .isEmpty()) {
            return Optional.empty();
        }
        cluster.execute("create extension if not exists pg_bulkload; create table flat (like " + table.parent() + ")");
        ProcessBuilder program = BenchCluster.client(
                cluster.backEnd(),
                "pg_bulkload",
                "-i",
                input.file().toString(),
                "-O",
                "flat",
                "-o",
                "DELIMITER=|",
                "-o",
                "TRUNCATE=YES");
        return Optional.of(new Contender("pg_bulkload, one flat table", input, "flat", List.of(List.of(program))));
    }

    private static boolean isInstalled(String program) {
        return Arrays.stream(String.valueOf(System.getenv("PATH")).split(File.pathSeparator, -1))
                .anyMatch(directory -> Files.isExecutable(Path.of(directory, program)));
    }

    private record Indexes(String drop, String create) {}

    private List<Indexes> indexesByPartition() throws SQLException {
        List<Indexes> indexes = new ArrayList<>();
        for (String partition : table.partitions()) {
            indexes.add(indexesOf(List.of(partition)));
        }
        return indexes;
    }

    private Indexes indexesOf(List<String> partitions) throws SQLException {
        String from = " from pg_index where indrelid = any ('{" + String.join(",", partitions) + "}'::regclass[])";
        return new Indexes(
                String.join("", cluster.query("select format('drop index %s;', indexrelid::regclass)" + from)),
                String.join("", cluster.query("select pg_get_indexdef(indexrelid) || ';'" + from)));
    }

    private String transaction(String relation, Indexes indexes, String copy) {
        return replace
                ? "begin; truncate " + relation + ";" + indexes.drop() + copy + indexes.create() + "commit;\n"
                : copy;
    }

    private static String copy(String relation, Path file, String options) {
        return "\n\\copy " + relation + " from " + quote(file) + " (" + options + ")\n";
    }

    private static String quote(Path file) {
        return "'" + file.toString().replace("'", "''") + "'";
    }

    private List<ProcessBuilder> dealOut(int sessionCount, IntFunction<String> sqlOfPartition) throws IOException {
        int partitionCount = table.partitions().size();
        List<ProcessBuilder> sessions = new ArrayList<>();
        for (int session = 0; session < Math.min(sessionCount, partitionCount); session++) {
            IntStream partitions =
                    IntStream.iterate(session, index -> index < partitionCount, index -> index + sessionCount);
            // With a session on every core, an index is built sooner without helper processes.
            sessions.add(script("set max_parallel_maintenance_workers = 0;\n"
                    + String.join("", partitions.mapToObj(sqlOfPartition).toList())));
        }
        return sessions;
    }

    private ProcessBuilder script(String sql) throws IOException {
        return script(cluster.backEnd(), sql);
    }

    private ProcessBuilder script(Server server, String sql) throws IOException {
        Path file = Files.writeString(Files.createTempFile(cluster.scratch("."), "script", ".sql"), sql);
        return BenchCluster.client(server, "psql", "-X", "-q", "-v", "ON_ERROR_STOP=1", "-f", file.toString());
    }

    private Contender single(String name, ProcessBuilder program) {
        return new Contender(name, input, table.parent(), List.of(List.of(program)));
    }
}
