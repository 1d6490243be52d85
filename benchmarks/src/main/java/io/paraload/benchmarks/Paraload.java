package io.paraload.benchmarks;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Paraload's ways to load one file into one table. */
record Paraload(BenchCluster cluster, Table table, Input input, boolean replace) {
    static final String COPY = "copy";
    static final String DIRECT = "direct";

    /** The one that a local cluster makes for itself. */
    private static final String STAGING_TABLESPACE = "paraload_staging";

    Contender onCluster(String path) {
        return onCluster(
                "Paraload, cluster, " + label(path),
                path,
                () -> List.of("-s", input.separator(), input.controlFile().toString()));
    }

    interface Arguments {
        List<String> get() throws IOException;
    }

    /** The last argument is the control file, which may name the same rows in another format. */
    Contender onCluster(String name, String path, Arguments more) {
        return new Contender(name, input, table, path, () -> {
            List<String> arguments = arguments(path, table.name());
            arguments.addAll(more.get());
            return List.of(List.of(cluster.command(table.isPartitioned() ? "pdparaload" : "pdload", arguments)));
        });
    }

    Contender withDatabase(String path) {
        List<String> options = path.equals(DIRECT) && cluster.setup().logsPages()
                ? List.of("--staging-tablespace", STAGING_TABLESPACE)
                : List.of();
        return withDatabase("Paraload, --db, " + label(path), cluster.commands(), path, input::given, options);
    }

    /** The commands are those of another build. */
    Contender baseline(Path commands) {
        return withDatabase("Baseline, --db, COPY", commands, COPY, input::given, List.of());
    }

    interface Source {
        Path file() throws IOException;
    }

    /** The file has the same rows as the input, in another format. */
    Contender withDatabase(String name, Source source, String... options) {
        return withDatabase(name, cluster.commands(), COPY, source, List.of(options));
    }

    private Contender withDatabase(String name, Path commands, String path, Source source, List<String> options) {
        return new Contender(name, input, table, path, () -> {
            Table.Share share = table.onlyShare();
            List<String> arguments = arguments(path, share.parent());
            arguments.addAll(List.of("--db", share.server().database()));
            arguments.addAll(List.of("--input", source.file().toString()));
            arguments.addAll(List.of("--rejects", cluster.scratch("rejects").toString()));
            arguments.addAll(options);
            return List.of(List.of(
                    cluster.withoutCluster(share.server(), cluster.command(commands, "pdparaload", arguments))));
        });
    }

    private List<String> arguments(String path, String tableName) {
        List<String> arguments = new ArrayList<>(replace ? List.of("-d") : List.of());
        arguments.addAll(List.of("--path", path, tableName));
        return arguments;
    }

    private static String label(String path) {
        return path.equals(COPY) ? "COPY" : path;
    }
}
