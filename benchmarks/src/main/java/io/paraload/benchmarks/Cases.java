package io.paraload.benchmarks;

import io.paraload.format.Column;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** What is raced against what. Each case loads a table of its own on a running cluster. */
record Cases(BenchCluster cluster, Inputs inputs, double scale, int roundCount, Report report) {
    static final int MANY_RDAREAS = 1024;
    private static final int FEW_ROWS = 1000;

    void direct() throws IOException, SQLException {
        Contenders ways = replacing("DIRECT", inputs.plain(scale));
        List<Contender> field = field(ways, "direct");
        field.add(ways.copyFloor());
        ways.pgBulkload().ifPresent(field::add);
        field.add(new Contenders(cluster, ways.table(), inputs.firstRows(FEW_ROWS), true)
                .paraload("direct")
                .named("Paraload, 1,000 rows"));
        report.add("Direct path, wal_level=minimal", race().run(field));
    }

    void copy() throws IOException, SQLException {
        Contenders ways = replacing("COPIED", inputs.plain(scale));
        List<Contender> field = field(ways, "copy");
        field.add(ways.copyFloor());
        report.add("COPY path, wal_level=replica", race().run(field));
    }

    void indexed() throws IOException, SQLException {
        Table table = cluster.define("INDEXED", Lineitem.indexedDefinition("INDEXED"));
        Contenders ways = new Contenders(cluster, table, inputs.plain(scale), true);
        report.add("Primary key and one more index, wal_level=minimal", race().run(field(ways, "direct")));
    }

    void japanese() throws IOException, SQLException {
        Contenders ways = replacing("JAPANESE", inputs.japanese(scale));
        report.add("Quoted Shift JIS, wal_level=minimal", race().run(field(ways, "direct")));
    }

    void formats() throws IOException, SQLException {
        Contenders ways = replacing("FORMATS", inputs.plain(scale));
        OtherFormats others = new OtherFormats(ways.input());
        List<String> columns =
                Lineitem.layout().columns().stream().map(Column::name).toList();
        report.add(
                "Formats of input, wal_level=minimal",
                race().run(List.of(
                        ways.paraload("direct").named("DAT"),
                        ways.paraloadWith("Fixed-size text", others.fixed(columns)),
                        ways.paraloadWith("Binary", others.binary()))));
    }

    void database() throws IOException, SQLException {
        Contenders ways = replacing("OWN", inputs.plain(scale));
        Table checked = table("CHECKED", Lineitem.RANGE_COUNT);
        cluster.execute("alter table " + checked.parent() + " add check (l_quantity > 0)");
        report.add(
                "--db on a stock server",
                race().run(List.of(ways.database(), ways.psql(), ways.parallelPsql(), ways.psqlByPartition())));
        report.add(
                "--db with bad rows",
                race().run(List.of(
                        ways.database(),
                        new Contenders(cluster, ways.table(), inputs.spoiled(scale, "x"), true)
                                .database()
                                .named("1% are no numbers"),
                        new Contenders(cluster, checked, ways.input(), true)
                                .database()
                                .named("With a CHECK"),
                        new Contenders(cluster, checked, inputs.spoiled(scale, "0"), true)
                                .database()
                                .named("1% break the CHECK"))));
    }

    void text() throws IOException, SQLException {
        Contenders ways = replacing("TEXTS", inputs.plain(scale));
        TextFormats others = new TextFormats(ways.input(), Lineitem.layout().columns());
        report.add(
                "Formats of --input, with --db",
                race().run(List.of(
                        ways.database().named("CSV"),
                        ways.database(others.copyText(), "--format", "text").named("COPY text"),
                        ways.database(others.jsonLines()).named("JSON Lines"),
                        ways.throughStagingTable(others.jsonLines(), others.selectList()))));
    }

    void append() throws IOException, SQLException {
        Table table = table("APPENDED", Lineitem.RANGE_COUNT);
        Contender first = new Contenders(cluster, table, inputs.firstRows(FEW_ROWS), false).psql();
        Contenders ways = new Contenders(cluster, table, inputs.plain(scale), false);
        report.add(
                "Append to 1,000 rows, wal_level=replica",
                race().run(
                                field(ways, "copy"),
                                () -> BenchCluster.run(first.stages().get(0).get(0))));
    }

    void slice() throws IOException, SQLException {
        Contenders ways = replacing("SLICE", inputs.plain(scale / 10));
        List<Contender> field =
                new ArrayList<>(List.of(ways.paraload("copy"), ways.psql(), ways.throughForeignTables()));
        ways.pgloader().ifPresent(field::add);
        report.add("A tenth of the rows, wal_level=replica", race().run(field));
    }

    void rdareas() throws IOException, SQLException {
        Input input = inputs.plain(scale);
        Contenders many = new Contenders(cluster, table("MANY", MANY_RDAREAS), input, true);
        List<Contender> field = List.of(
                replacing("FEW", input).paraload("direct").named("Paraload, 8 RDAREAs"),
                many.paraload("direct").named("Paraload, 1,024 RDAREAs"));
        report.add("Many RDAREAs, wal_level=minimal", race().run(field));
    }

    void tenfold() throws IOException, SQLException {
        List<Contender> field = List.of(
                replacing("ONEFOLD", inputs.plain(scale)).paraload("direct"),
                replacing("TENFOLD", inputs.plain(scale * 10))
                        .paraload("direct")
                        .named("Paraload, ten times the rows"));
        report.add("Ten times the rows, wal_level=minimal", race().run(field));
    }

    private static List<Contender> field(Contenders ways, String path) throws IOException, SQLException {
        return new ArrayList<>(List.of(ways.paraload(path), ways.psql(), ways.parallelPsql(), ways.psqlByPartition()));
    }

    private Contenders replacing(String name, Input input) throws IOException, SQLException {
        return new Contenders(cluster, table(name, Lineitem.RANGE_COUNT), input, true);
    }

    private Table table(String name, int rangeCount) throws IOException, SQLException {
        return cluster.define(name, Lineitem.definition(name, rangeCount));
    }

    private Race race() {
        return new Race(cluster, roundCount);
    }
}
