package io.paraload.benchmarks;

import io.paraload.benchmarks.Exports.Format;
import io.paraload.dictionary.Server;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The cases of {@code paraload load}: what Parquet, a new table and many files cost, with no option for speed. */
record LoadCases(BenchCluster cluster, Input lineitem, Race race) {
    private static final int FILE_COUNT = 1000;

    void parquet() throws IOException, SQLException {
        Table table = existing("formats");
        List<Contender> field = new ArrayList<>();
        for (Format format : Format.values()) {
            field.add(load(format.title, table, () -> exports().file(format), "--replace"));
        }
        race.run("paraload load --replace: CSV and Parquet", field);
    }

    void create(Format format) throws IOException, SQLException {
        Source file = () -> exports().file(format);
        Table created = table("created_" + format.name());
        // An earlier --create makes the existing table, so that both have the same types.
        Table existing = table("existing_" + format.name());
        load("", existing, file, "--create").run();
        BenchCluster.truncate(existing);
        race.run(
                "paraload load: " + format.title + " into an existing table and a new one",
                List.of(
                        load("Existing table, --replace", existing, file, "--replace"),
                        load("Existing table, append", existing, file),
                        load("--create", created, file, "--create")),
                table -> BenchCluster.execute(
                        server(), (table.equals(created) ? "drop table if exists " : "truncate ") + table.name()));
    }

    void files(Format format) throws IOException, SQLException {
        Table table = existing("files_" + format.name());
        race.run(
                "paraload load --replace: " + format.title + " in one file and in many",
                List.of(
                        load("One file", table, () -> exports().file(format), "--replace"),
                        load(
                                String.format(Locale.ROOT, "%,d files", FILE_COUNT),
                                table,
                                () -> exports().folder(format, FILE_COUNT),
                                "--replace")));
    }

    private interface Source {
        Path path() throws IOException, SQLException;
    }

    private Contender load(String name, Table table, Source source, String... options) {
        return new Contender(name, lineitem, table, "", () -> {
            List<String> arguments =
                    new ArrayList<>(List.of("load", source.path().toString(), "--table", table.name()));
            arguments.addAll(List.of(options));
            return List.of(List.of(cluster.withoutCluster(server(), cluster.command("paraload", arguments))));
        });
    }

    private Table existing(String name) throws SQLException {
        Table table = table(name);
        BenchCluster.execute(server(), "create table " + table.name() + " (" + Lineitem.COLUMNS + ")");
        return table;
    }

    private Table table(String name) {
        return Table.plain(server(), name.toLowerCase(Locale.ROOT));
    }

    private Server server() {
        return cluster.backEnds().get(0);
    }

    private Exports exports() {
        return new Exports(lineitem);
    }
}
