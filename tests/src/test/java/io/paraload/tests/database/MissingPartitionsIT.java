package io.paraload.tests.database;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.api.Loader;
import io.paraload.api.internal.DatabaseLoad;
import io.paraload.cli.internal.output.KeyGapText;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.internal.KeyGap;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.Wording;
import io.paraload.tests.fixtures.OwnDatabase;
import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the summary says of the rows that fit no partition. With a serial column, it is the server that routes them. */
class MissingPartitionsIT {
    private static final String BY_SERVER = ", number serial";

    private static OwnDatabase database;

    @BeforeAll
    static void create() throws Exception {
        database = new OwnDatabase();
    }

    /** Each partition is given by what follows FOR VALUES. */
    private static void define(String table, String... partitions) throws Exception {
        database.reset("create type mood as enum ('sad', 'calm', 'glad', 'awed'); create table t " + table
                + IntStream.range(0, partitions.length)
                        .mapToObj(i -> "; create table p" + i + " partition of t for values " + partitions[i])
                        .collect(joining()));
    }

    private static List<String> gaps(String text) throws Exception {
        Loader.Builder builder = Loader.builder()
                .database(database.url(database.name))
                .table("t")
                .header(true)
                .rejectsFile(database.workspace.file(database.name + ".rejects"))
                .input(new ByteArrayInputStream(text.getBytes(UTF_8)));
        builder.settings().wording = Wording.PLAIN;
        List<Notice> notices = new CopyOnWriteArrayList<>();
        try (DatabaseLoad load = builder.build().connect(notices::add)) {
            LoadResult result = load.run();
            assertThat(result.failure()).isNull();
            assertThat(notices).noneMatch(notice -> notice.severity() == Notice.Severity.WARNING);
            assertThat(result.keyGaps().stream().mapToLong(KeyGap::rowCount).sum())
                    .isEqualTo(result.rowsRejected());
            return result.keyGaps().stream()
                    .map(gap -> KeyGapText.of(gap).replace(", which no partition holds", ""))
                    .toList();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", BY_SERVER})
    void eachGapBetweenRangesHasALine(String more) throws Exception {
        define(
                "(day date, v int" + more + ") partition by range (day)",
                "from ('2025-04-01') to ('2025-05-01')",
                "from ('2025-02-01') to ('2025-03-01')");
        assertThat(
                        gaps(
                                "day,v\n31.03.2025,1\n01.03.2025,1\n15.02.2025,1\n,1\n15.03.2025,1\n31.12.2024,1\ninfinity,1\n01.05.2025,1\n"))
                .containsExactly(
                        "1 row has day 2024-12-31",
                        "3 rows have day from 2025-03-01 to 2025-03-31",
                        "2 rows have day from 2025-05-01 to 'infinity'",
                        "1 row has a null in day");
    }

    @Test
    void manyKeysAreOrderedAsNumbers() throws Exception {
        define("(id numeric, v int) partition by range (id)", "from (minvalue) to (-9000)", "from (5) to (900)");
        List<String> ids = new Random(1)
                .ints(40_000, -10_000, 20_000)
                .mapToObj(Integer::toString)
                .toList();
        assertThat(gaps(ids.stream().collect(joining(",1\n", "id,v\n", ",1\n"))))
                .isEqualTo(
                        database.query(
                                "select to_char(count(*), 'FM99,999') || ' rows have id from ' || min(id) || ' to ' || max(id) from unnest('{"
                                        + String.join(",", ids)
                                        + "}'::int[]) id where id between -9000 and 4 or id >= 900 group by id >= 900 order by min(id)"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", BY_SERVER})
    void listsAndSubPartitionsNameTheirValues(String more) throws Exception {
        define(
                "(region text, n int" + more + ") partition by list (region)",
                "in ('eu') partition by list (n); create table eu1 partition of p0 for values in (1)");
        assertThat(gaps("region,n\neu,1\nus,1\n\"it's, (x)\",1\nus,2\neu,10\neu,9\n"))
                .containsExactly(
                        "3 rows have region 'it's, (x)' or 'us'",
                        "2 rows have n 9 or 10, which no partition of p0 holds");
        assertThat(gaps(IntStream.range(2, 152).mapToObj(n -> "eu," + n).collect(joining("\n", "region,n\n", "\n"))))
                .singleElement()
                .asString()
                .startsWith("150 rows have n 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 or one of over 90 more");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", BY_SERVER})
    void aKeyMayHaveSeveralColumnsOrBeHashed(String more) throws Exception {
        define(
                "(m int, y int" + more + ") partition by range (y, m)",
                "from (2024, maxvalue) to (2025, 7)",
                "from (2026, minvalue) to (2026, 2)");
        assertThat(gaps("y,m\n2025,1\n2025,10\n2025,9\n2024,12\n2026,2\n"))
                .containsExactly(
                        "1 row has (y, m) (2024,12)",
                        "2 rows have (y, m) from (2025,9) to (2025,10)",
                        "1 row has (y, m) (2026,2)");
        define("(id int, v int" + more + ") partition by hash (id)", "with (modulus 2, remainder 0)");
        assertThat(gaps("id,v\n1,1\n3,1\n")).containsExactly("1 row has a hash of id that no partition holds");
    }

    @Test
    void theServerOrdersWhatOnlyItKnows() throws Exception {
        define("(m mood, v int) partition by range (m)", "from ('sad') to ('calm')");
        assertThat(gaps("m,v\nsad,1\nawed,1\ncalm,1\nglad,1\n")).containsExactly("3 rows have m from 'calm' to 'awed'");
        define("(at timestamp, v int) partition by range (date(at))", "from ('2025-01-01') to ('2025-02-01')");
        assertThat(gaps("at,v\n2025-01-01 10:00,1\n2025-02-03 10:00,1\n2025-02-01 10:00,1\n"))
                .containsExactly("2 rows have date(at) from 2025-02-01 to 2025-02-03");
        define("(at timestamptz, v int) partition by range (at)", "from ('2025-01-01Z') to ('2025-02-01Z')");
        assertThat(gaps("at,v\n2025-01-09 10:00Z,1\n2025-02-09 10:00:00.25Z,1\n0044-03-15 10:00Z BC,1\n"))
                .satisfiesExactly(
                        first -> assertThat(first).contains("0044-03-1", " BC"),
                        second -> assertThat(second).contains("2025-02-", ":00.25"));
    }
}
