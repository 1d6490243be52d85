package io.paraload.benchmarks;

import static io.paraload.benchmarks.Paraload.COPY;
import static io.paraload.benchmarks.Paraload.DIRECT;

import io.paraload.dictionary.Server;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The shapes of table and file. Each races all of Paraload's ways that apply against psql and parallel psql.
 *
 * @param baseline the commands of another build, which joins every race that has {@code --db} through COPY
 */
record Shapes(
        BenchCluster cluster,
        Inputs inputs,
        double scale,
        Race race,
        @Nullable Path baseline) {
    static final int SMALL_ROWS = 100;
    private static final int FEW_ROWS = 1000;

    void partitioned() throws IOException, SQLException {
        Table table = cluster.define("PARTS", Lineitem.definition("PARTS", Lineitem.RANGE_COUNT));
        Input input = inputs.plain(scale);
        PsqlPeers peers = new PsqlPeers(cluster, table, input, true);
        List<Contender> field = everyWay(table, input);
        field.add(peers.routed());
        if (table.shares().size() == 1) {
            field.add(peers.floor());
            new OtherLoaders(cluster, table, input).pgBulkload().ifPresent(field::add);
        }
        if (cluster.setup() == Setup.MINIMAL) {
            field.add(new Paraload(cluster, table, inputs.firstRows(FEW_ROWS), true)
                    .onCluster(DIRECT)
                    .named("Paraload, cluster, 1,000 rows"));
        }
        race.run(title("Partitioned"), field);
    }

    void plain() throws IOException, SQLException {
        Table table = cluster.define("PLAIN", Lineitem.plainDefinition("PLAIN"));
        Input input = inputs.plain(scale);
        List<Contender> field = everyWay(table, input);
        field.add(new PsqlPeers(cluster, table, input, true).floor());
        new OtherLoaders(cluster, table, input).pgBulkload().ifPresent(field::add);
        race.run(title("Plain"), field);
    }

    void keyed() throws IOException, SQLException {
        Table table = cluster.define("KEYED", Lineitem.keyedDefinition("KEYED"));
        Input input = inputs.plain(scale);
        List<Contender> field = everyWay(table, input);
        new OtherLoaders(cluster, table, input).pgBulkload().ifPresent(field::add);
        race.run(title("Keyed, with the peers' indexes dropped and made again"), field);
    }

    void madeUp(MadeUp shape, String title) throws IOException, SQLException {
        Server server = cluster.backEnds().get(0);
        BenchCluster.execute(server, shape.definition());
        Table table = Table.plain(server, shape.name().toLowerCase(Locale.ROOT));
        Input input = inputs.madeUp(shape, scale);
        List<Contender> field = throughCopy(table, input, true, false);
        field.add(new PsqlPeers(cluster, table, input, true).floor());
        race.run(title(title), field);
    }

    void compressed(Packing packing) throws IOException, SQLException {
        Table table = cluster.define(packing.name(), Lineitem.definition(packing.name(), Lineitem.RANGE_COUNT));
        race.run(
                title("Partitioned, in " + packing.writer + ", with " + packing.reader + " before each psql"),
                throughCopy(table, inputs.plain(scale).packedBy(packing), true, false));
    }

    /** Only a partitioned table can be on two back ends. */
    void append() throws IOException, SQLException {
        boolean spread = cluster.backEnds().size() > 1;
        Table table = cluster.define(
                "GROWN", spread ? Lineitem.indexedDefinition("GROWN") : Lineitem.keyedDefinition("GROWN"));
        Input more = inputs.tenthMore(scale);
        Race.Reset removeNewRows = grown -> {
            for (Table.Share share : grown.shares()) {
                BenchCluster.execute(
                        share.server(),
                        "delete from " + share.parent() + " where l_orderkey > " + Inputs.lastOrderKey(scale));
                BenchCluster.execute(share.server(), "vacuum (index_cleanup on) " + share.parent());
            }
        };
        new PsqlPeers(cluster, table, inputs.plain(scale), true).parallel().run();
        // So that the first contender does not split index pages for all of the others.
        new PsqlPeers(cluster, table, more, false).parallel().run();
        removeNewRows.run(table);
        for (Table.Share share : table.shares()) {
            BenchCluster.execute(share.server(), "analyze " + share.parent());
        }
        race.run(title("Append a tenth to the keyed table"), throughCopy(table, more, false, true), removeNewRows);
        BenchCluster.truncate(table);
    }

    /** On one machine, where no link is saved. */
    void readers() throws IOException, SQLException {
        Table table = cluster.define("READ", Lineitem.definition("READ", Lineitem.RANGE_COUNT));
        Input input = inputs.plain(scale);
        Paraload ours = new Paraload(cluster, table, input, true);
        List<Contender> field = new ArrayList<>();
        for (String path : List.of(DIRECT, COPY)) {
            for (String place : List.of("command", "workers")) {
                field.add(ours.onCluster(
                        "Paraload, " + path + ", --read-on " + place,
                        path,
                        () -> List.of(
                                "--read-on",
                                place,
                                "-s",
                                input.separator(),
                                input.controlFile().toString())));
            }
        }
        race.run(title("Who reads"), field);
    }

    void small() throws IOException, SQLException {
        Table table = cluster.define("SMALL", Lineitem.plainDefinition("SMALL"));
        race.run(title(SMALL_ROWS + " rows"), throughCopy(table, inputs.firstRows(SMALL_ROWS), false, true));
    }

    /** At {@code wal_level=minimal}, only the direct ways. */
    private List<Contender> everyWay(Table table, Input input) {
        Paraload ours = new Paraload(cluster, table, input, true);
        List<Contender> field = new ArrayList<>(List.of(ours.onCluster(DIRECT)));
        if (table.shares().size() == 1) {
            field.add(ours.withDatabase(DIRECT));
        }
        field.addAll(cluster.setup().logsPages() ? throughCopy(table, input, true, true) : psql(table, input, true));
        return field;
    }

    private List<Contender> throughCopy(Table table, Input input, boolean replace, boolean alsoOnCluster) {
        Paraload ours = new Paraload(cluster, table, input, replace);
        List<Contender> field = new ArrayList<>();
        if (alsoOnCluster) {
            field.add(ours.onCluster(COPY));
        }
        if (table.shares().size() == 1) {
            field.add(ours.withDatabase(COPY));
            if (baseline != null) {
                field.add(ours.baseline(baseline));
            }
        }
        field.addAll(psql(table, input, replace));
        return field;
    }

    private List<Contender> psql(Table table, Input input, boolean replace) {
        PsqlPeers peers = new PsqlPeers(cluster, table, input, replace);
        return List.of(peers.single(), peers.parallel());
    }

    private String title(String shape) {
        return shape + (cluster.backEnds().size() > 1 ? ", two back ends" : "") + ", wal_level="
                + (cluster.setup().logsPages() ? "replica" : "minimal");
    }
}
