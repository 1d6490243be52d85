package io.paraload.tests.hirdb;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.protocol.message.StorePath;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Connection;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys land where HiRDB's rules say, and the front end, which prunes by PostgreSQL's, finds each. */
class PlacementIT {
    private static final int RANDOM_KEYS = 60;
    private final Random random = new Random(7);
    private TestCluster cluster;

    @BeforeEach
    void connect() throws Exception {
        cluster = TestCluster.shared();
    }

    /** Each number from -1000 to 1000 stands for a value, in order, and neighbours are as close as the type allows. */
    record KeyType(String sql, boolean quoted, IntFunction<String> spelling) {
        String literal(int key) {
            return quoted ? "'" + spelling.apply(key) + "'" : spelling.apply(key);
        }

        @Override
        public String toString() {
            return sql;
        }
    }

    static Stream<KeyType> keyTypes() {
        IntFunction<String> time = key -> DateTimeFormatter.ISO_LOCAL_TIME.format(LocalTime.NOON.plusSeconds(key));
        IntFunction<String> letters = key ->
                "key long enough " + (char) ('a' + (key + 1000) / 100) + (key + 2000) % 100 / 10 + (key + 2000) % 10;
        return Stream.of(
                new KeyType("SMALLINT", false, key -> "" + key),
                new KeyType("INTEGER", false, key -> "" + key),
                new KeyType("BIGINT", false, key -> "" + (key - (5L << 32))),
                new KeyType(
                        "DECIMAL(30,3)",
                        false,
                        key -> BigDecimal.valueOf(key, 3).toPlainString()),
                new KeyType(
                        "DECIMAL(38)",
                        false,
                        key -> BigInteger.TEN
                                .pow(37)
                                .add(BigInteger.valueOf(key))
                                .toString()),
                new KeyType("FLOAT", false, key -> "" + (key / 10.0)),
                new KeyType("SMALLFLT", false, key -> "" + (key / 10f)),
                new KeyType("CHAR(24)", true, letters),
                new KeyType("VARCHAR(24)", true, letters),
                new KeyType("NVARCHAR(4)", true, key -> "東" + (char) ('亜' + 1000 + key)),
                new KeyType(
                        "DATE",
                        true,
                        key -> LocalDate.of(2000, 1, 1).plusDays(key).toString()),
                new KeyType("TIME", true, time),
                new KeyType("TIMESTAMP", true, key -> "1999-12-31 " + time.apply(key)),
                new KeyType("TIMESTAMPTZ", true, key -> "2024-02-29 12:00:00." + (500_000 + key) + "+09"),
                new KeyType("UUID", true, key -> new UUID(-5, 1000 + key).toString()));
    }

    @ParameterizedTest
    @MethodSource("keyTypes")
    void aBoundaryIsTheLastKeyOfItsRange(KeyType type) throws Exception {
        String placement = "PARTITIONED BY K IN ((RD1) %s, (RD2) %s, (RD3) %s, (RD4))"
                .formatted(type.literal(-300), type.literal(0), type.literal(1));
        check(type, placement, (key, other) -> key <= -300 ? 1 : key <= 0 ? 2 : key == 1 ? 3 : 4);
    }

    @ParameterizedTest
    @MethodSource("keyTypes")
    void aFixHashIsTheServersHash(KeyType type) throws Exception {
        check(type, "FIX HASH HASH6 BY K IN (RD1, RD2, RD3, RD4, RD5)", null);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 7})
    void theFirstTrueConditionWins(int typeIndex) throws Exception {
        KeyType type = keyTypes().toList().get(typeIndex);
        String placement = "IN ((RD1) K = %s, (RD2) K < %s, (RD3) K >= %s, (RD4) K <= %s, (RD5))"
                .formatted(type.literal(-300), type.literal(0), type.literal(300), type.literal(1));
        check(type, placement, (key, other) -> key == -300 ? 1 : key < 0 ? 2 : key >= 300 ? 3 : key <= 1 ? 4 : 5);
    }

    @Test
    void listsTakeTheirValuesAndTheLastRdareaTheRest() throws Exception {
        check(
                integers(),
                "IN ((RD1) K = (-300, 1), (RD2) K = (1, 0, 300), (RD3))",
                (key, other) -> key == -300 || key == 1 ? 1 : key == 0 || key == 300 ? 2 : 3);
    }

    @Test
    void aMatrixDividesByBothKeys() throws Exception {
        check(
                integers(),
                "PARTITIONED BY MULTIDIM (K ((0), (300)), J ((4))) IN ((RD1, RD2), (RD3, RD4), (RD5, RD1))",
                (key, other) ->
                        key <= 0 ? (other <= 4 ? 1 : 2) : key <= 300 ? (other <= 4 ? 3 : 4) : other <= 4 ? 5 : 1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "HASH HASH1 BY K IN (RD1, RD2, RD3)",
                "FIX HASH HASH0 BY J, K IN (RD1, RD2, RD3)",
                "PARTITIONED BY MULTIDIM (K ((0)), FIX HASH HASH6 BY J) IN ((RD1, RD2), (RD3, RD4))"
            })
    void otherHashesAreTheServersToo(String placement) throws Exception {
        check(integers(), placement, null);
    }

    @Test
    void anUnpartitionedTableLiesInItsRdarea() throws Exception {
        TestTable table = new TestTable(cluster, "(K INTEGER) IN RD6");
        table.replace("1\n2\n");
        assertThat(table.parts()).extracting(TestTable.Part::rdarea).containsExactly("RD6");
        assertThat(cluster.query("BES2", "select k from " + table.relation(0))).containsExactly("1", "2");
        assertThat(table.rows()).containsExactly("(1)", "(2)");
    }

    @Test
    void moreRdareasThanConnectionsLoadThroughTheSpool() throws Exception {
        String rdareas =
                IntStream.rangeClosed(1, 80).mapToObj(number -> "RD" + number).collect(joining(", "));
        TestTable table = new TestTable(cluster, "(K INTEGER, V VARCHAR(40)) FIX HASH HASH6 BY K IN (" + rdareas + ")");
        TestTable.assertLoaded(
                table.replace(TestTable.lines(1, 200_000, "x".repeat(40))), 200_000, StorePath.STORE_PATH_DIRECT);
        assertThat(table.value("count(distinct k) || ' ' || sum(k)")).isEqualTo("200000 20000100000");
    }

    private static KeyType integers() {
        return keyTypes().toList().get(1);
    }

    private interface Rule {
        int rdareaOf(int key, int other);
    }

    /** Without a rule, the query for each key is the whole proof: it looks only where the server's hash says. */
    private void check(KeyType type, String placement, Rule rule) throws Exception {
        Set<Integer> keys = new TreeSet<>(List.of(-1000, -301, -300, -299, -1, 0, 1, 2, 299, 300, 301, 1000));
        random.ints(RANDOM_KEYS, -1000, 1000).forEach(keys::add);
        TestTable table = new TestTable(cluster, "(ID INTEGER, K " + type.sql() + ", J INTEGER) " + placement);
        String rows = keys.stream()
                .map(key -> key + "," + type.spelling().apply(key) + "," + (key & 7) + "\n")
                .collect(joining());
        TestTable.assertLoaded(table.replace(rows), keys.size(), StorePath.STORE_PATH_DIRECT);
        Set<String> used = new HashSet<>();
        try (Connection frontEnd = cluster.connect("FES1")) {
            for (int key : keys) {
                List<String> found = TestCluster.query(
                        frontEnd,
                        "select rdarea from %s t join _paraload.placement on relation = t.tableoid::regclass::text where k = '%s' and j = %d and id = %d"
                                .formatted(table.sqlName(), type.spelling().apply(key), key & 7, key));
                assertThat(found).as("key %d", key).hasSize(1);
                if (rule != null) {
                    assertThat(found).as("key %d", key).containsExactly("RD" + rule.rdareaOf(key, key & 7));
                }
                used.addAll(found);
            }
        }
        assertThat(used)
                .containsAll(table.parts().stream().map(TestTable.Part::rdarea).toList());
    }
}
