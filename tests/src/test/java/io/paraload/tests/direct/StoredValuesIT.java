package io.paraload.tests.direct;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.dictionary.Sql;
import io.paraload.protocol.message.StorePath;
import io.paraload.tests.fixtures.RandomColumn;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import io.paraload.tests.fixtures.Tool;
import java.io.StringReader;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.postgresql.PGConnection;

/** Direct pages, binary COPY and the server's own text COPY store the same, and the server can work on the result. */
class StoredValuesIT {
    private static final int ROW_COUNT = 600;

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4})
    void onTheIncludedPostgresql(int seed) throws Exception {
        compareThreeWays(TestCluster.shared(), seed);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 5, 6})
    void onDebiansPostgresql15(int seed) throws Exception {
        Tool.POSTGRESQL_15.require();
        compareThreeWays(TestCluster.japanese(), seed);
    }

    private static void compareThreeWays(TestCluster cluster, int seed) throws Exception {
        Random random = new Random(seed);
        // The first two seeds have every type, so that each back end sees each.
        List<RandomColumn> columns = new ArrayList<>();
        for (int i = 0; i < (seed <= 2 ? RandomColumn.KIND_COUNT : 3 + random.nextInt(40)); i++) {
            columns.add(RandomColumn.of(seed <= 2 ? i : random.nextInt(RandomColumn.KIND_COUNT), random));
        }
        Collections.shuffle(columns, random);
        String definition = IntStream.range(0, columns.size())
                .mapToObj(i -> ", C" + i + " " + columns.get(i).type())
                .collect(joining());
        TestTable table = new TestTable(
                cluster,
                "(ID INTEGER" + definition + ") IN RD" + (1 + seed % 2) + " PCTFREE=" + seed % 3 * 20
                        + " PRIMARY KEY (ID)");
        TestTable.Part part = table.parts().get(0);
        StringBuilder dat = new StringBuilder();
        StringBuilder csv = new StringBuilder();
        for (int id = 1; id <= ROW_COUNT; id++) {
            dat.append(id);
            csv.append(id);
            for (RandomColumn column : columns) {
                String value = id % 3 == 0 && random.nextInt(4) == 0
                        ? null
                        : column.values().get();
                dat.append(field(value));
                csv.append(
                        field(value == null ? null : column.postgresSpelling().apply(value)));
            }
            dat.append("\r\n");
            csv.append('\n');
        }
        try (Connection backEnd = cluster.connect(part.server())) {
            backEnd.unwrap(PGConnection.class)
                    .getCopyAPI()
                    .copyIn("copy " + part.relation() + " from stdin csv", new StringReader(csv.toString()));
            List<String> rows = table.rows();
            Map<String, String> tuples = tuples(backEnd, part.relation());
            assertThat(rows).hasSize(ROW_COUNT);
            for (StorePath path : List.of(StorePath.STORE_PATH_COPY, StorePath.STORE_PATH_DIRECT)) {
                TestTable.assertLoaded(table.load(dat.toString(), true, path), ROW_COUNT, path);
                assertThat(table.rows()).isEqualTo(rows);
                assertThat(tuples(backEnd, part.relation())).isEqualTo(tuples);
                table.verify();
            }
            changeAndVacuum(backEnd, part.relation());
            table.verify();
        }
    }

    private static String field(String value) {
        return value == null ? "," : ",\"" + value.replace("\"", "\"\"") + '"';
    }

    /** The bytes of each tuple by its id, but for those that point into the TOAST table. */
    private static Map<String, String> tuples(Connection backEnd, String relation) throws SQLException {
        String query = """
                select encode(substr(t_data, 1, 4), 'hex'), concat_ws(' ', t_infomask & 7, t_infomask2, t_hoff, t_bits, t_data)
                from generate_series(0, pg_relation_size('%1$s') / 8192 - 1) page,
                     heap_page_items(get_raw_page('%1$s', page))
                where t_infomask & 4 = 0""".formatted(relation);
        Map<String, String> tuples = new TreeMap<>();
        Sql.query(backEnd, query, row -> Map.entry(row.getString(1), row.getString(2)))
                .forEach(tuple -> tuples.put(tuple.getKey(), tuple.getValue()));
        assertThat(tuples).isNotEmpty();
        return tuples;
    }

    private static void changeAndVacuum(Connection backEnd, String relation) throws SQLException {
        Sql.execute(
                backEnd,
                "update " + relation + " set id = -id where id % 5 = 0; delete from " + relation + " where id % 5 = 1");
        Sql.execute(backEnd, "insert into " + relation + " (id) values (0)");
        Sql.execute(backEnd, "set enable_seqscan = off; set enable_bitmapscan = off");
        String count = "select count(*) from " + relation + " where id >= 0";
        assertThat(TestCluster.query(backEnd, count)).containsExactly("361");
        Sql.execute(backEnd, "vacuum (freeze, disable_page_skipping) " + relation);
        assertThat(TestCluster.query(backEnd, count)).containsExactly("361");
    }

    @Test
    void aDroppedColumnIsStoredAsNull() throws Exception {
        TestCluster cluster = TestCluster.shared();
        TestTable table = new TestTable(cluster, "(K INTEGER, V VARCHAR(9)) IN RD1");
        cluster.execute(
                "BES1",
                "alter table %s drop v, add gone int, add v varchar(9); alter table %1$s drop gone"
                        .formatted(table.relation(0)));
        TestTable.assertLoaded(table.replace("1,a\n2,\n3,c\n"), 3, StorePath.STORE_PATH_DIRECT);
        assertThat(table.rows()).containsExactly("(1,a)", "(2,)", "(3,c)");
        table.verify();
    }

    @Test
    void aPartitionGrowsPastOneGigabyte() throws Exception {
        TestCluster cluster = TestCluster.shared();
        // With this fill factor, each row takes a page.
        TestTable table = new TestTable(cluster, "(K INTEGER, V CHAR(500)) IN RD1 PCTFREE=90");
        TestTable.assertLoaded(table.replace(TestTable.lines(1, 132_000, "v")), 132_000, StorePath.STORE_PATH_DIRECT);
        assertThat(cluster.query("BES1", "select pg_relation_size('" + table.relation(0) + "') / 8192"))
                .containsExactly("132000");
        assertThat(cluster.query(
                        "BES1", "select k from " + table.relation(0) + " where ctid in ('(131071,1)', '(131072,1)')"))
                .containsExactly("131072", "131073");
        table.replace("");
    }

    @ParameterizedTest
    @EnumSource(names = {"STORE_PATH_DIRECT", "STORE_PATH_COPY"})
    void statisticsAreFreshAndPagesAllVisible(StorePath path) throws Exception {
        TestCluster cluster = TestCluster.shared();
        TestTable table = new TestTable(cluster, "(K INTEGER, V VARCHAR(9)) IN RD1");
        TestTable.assertLoaded(table.load(TestTable.lines(1, 5000, "v"), true, path), 5000, path);
        String query = """
                select concat_ws(' ', reltuples, stadistinct,
                                 relallvisible = (select count(distinct (ctid::text::point)[0]) from %1$s))
                from pg_class join pg_statistic on starelid = oid and staattnum = 2 where oid = '%1$s'::regclass""";
        assertThat(cluster.query("BES1", query.formatted(table.relation(0)))).containsExactly("5000 1 t");
    }
}
