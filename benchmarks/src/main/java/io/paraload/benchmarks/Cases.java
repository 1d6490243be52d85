package io.paraload.benchmarks;

import static io.paraload.benchmarks.Paraload.COPY;
import static io.paraload.benchmarks.Paraload.DIRECT;

import io.paraload.format.Column;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** The cases beside the {@link Shapes}: formats, bad rows, sizes and slow peers. Each loads a table of its own. */
record Cases(BenchCluster cluster, Inputs inputs, double scale, Race race) {
    static final int MANY_RDAREAS = 1024;

    void indexed() throws IOException, SQLException {
        Table table = cluster.define("INDEXED", Lineitem.indexedDefinition("INDEXED"));
        Paraload ours = new Paraload(cluster, table, inputs.plain(scale), true);
        race.run("Primary key and one more index, wal_level=minimal", field(ours, ours.onCluster(DIRECT)));
    }

    void japanese() throws IOException, SQLException {
        Paraload ours = replacing("JAPANESE", inputs.japanese(scale));
        race.run("Quoted Shift JIS, wal_level=minimal", field(ours, ours.onCluster(DIRECT)));
    }

    void formats() throws IOException, SQLException {
        Paraload ours = replacing("FORMATS", inputs.plain(scale));
        OtherFormats others = new OtherFormats(ours.input());
        List<String> columns =
                Lineitem.layout().columns().stream().map(Column::name).toList();
        race.run(
                "Formats of input, wal_level=minimal",
                List.of(
                        ours.onCluster(DIRECT).named("DAT"),
                        ours.onCluster("Fixed-size text", DIRECT, () -> others.fixed(columns)),
                        ours.onCluster("Binary", DIRECT, others::binary)));
    }

    void database() throws IOException, SQLException {
        Paraload ours = replacing("OWN", inputs.plain(scale));
        Table checked = table("CHECKED", Lineitem.RANGE_COUNT);
        Table.Share share = checked.onlyShare();
        BenchCluster.execute(share.server(), "alter table " + share.parent() + " add check (l_quantity > 0)");
        race.run("--db on a stock server", field(ours, ours.withDatabase(COPY)));
        race.run(
                "--db with bad rows",
                List.of(
                        ours.withDatabase(COPY),
                        withDatabase("1% are no numbers", ours.table(), inputs.spoiled(scale, "x")),
                        withDatabase("With a CHECK", checked, ours.input()),
                        withDatabase("1% break the CHECK", checked, inputs.spoiled(scale, "0"))));
    }

    private Contender withDatabase(String name, Table table, Input input) {
        return new Paraload(cluster, table, input, true).withDatabase(COPY).named(name);
    }

    void text() throws IOException, SQLException {
        Paraload ours = replacing("TEXTS", inputs.plain(scale));
        TextFormats others = new TextFormats(ours.input(), Lineitem.layout().columns());
        race.run(
                "Formats of --input, with --db",
                List.of(
                        ours.withDatabase(COPY).named("CSV"),
                        ours.withDatabase("COPY text", others::copyText, "--format", "text"),
                        ours.withDatabase("JSON Lines", others::jsonLines),
                        peersOf(ours).throughStagingTable(others)));
    }

    LoadCases load() throws IOException {
        return new LoadCases(cluster, inputs.plain(scale), race);
    }

    void slice() throws IOException, SQLException {
        Paraload ours = replacing("SLICE", inputs.plain(scale / 10));
        List<Contender> field = new ArrayList<>(List.of(
                ours.onCluster(COPY), peersOf(ours).single(), peersOf(ours).throughForeignTables()));
        new OtherLoaders(cluster, ours.table(), ours.input()).pgloader().ifPresent(field::add);
        race.run("A tenth of the rows, wal_level=replica", field);
    }

    void rdareas() throws IOException, SQLException {
        Input input = inputs.plain(scale);
        Paraload many = new Paraload(cluster, table("MANY", MANY_RDAREAS), input, true);
        race.run(
                "Many RDAREAs, wal_level=minimal",
                List.of(
                        replacing("FEW", input).onCluster(DIRECT).named("Paraload, 8 RDAREAs"),
                        many.onCluster(DIRECT).named("Paraload, 1,024 RDAREAs")));
    }

    void tenfold() throws IOException, SQLException {
        race.run(
                "Ten times the rows, wal_level=minimal",
                List.of(
                        replacing("ONEFOLD", inputs.plain(scale)).onCluster(DIRECT),
                        replacing("TENFOLD", inputs.plain(scale * 10))
                                .onCluster(DIRECT)
                                .named("Paraload, ten times the rows")));
    }

    private List<Contender> field(Paraload ours, Contender way) {
        PsqlPeers peers = peersOf(ours);
        return List.of(way, peers.single(), peers.parallel(), peers.routed());
    }

    private PsqlPeers peersOf(Paraload ours) {
        return new PsqlPeers(cluster, ours.table(), ours.input(), ours.replace());
    }

    private Paraload replacing(String name, Input input) throws IOException, SQLException {
        return new Paraload(cluster, table(name, Lineitem.RANGE_COUNT), input, true);
    }

    private Table table(String name, int rangeCount) throws IOException, SQLException {
        return cluster.define(name, Lineitem.definition(name, rangeCount));
    }
}
