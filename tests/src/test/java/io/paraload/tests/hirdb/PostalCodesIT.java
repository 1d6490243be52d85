package io.paraload.tests.hirdb;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.tests.fixtures.PublicData;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** The first 10,000 rows of Japan Post's KEN_ALL.CSV. */
class PostalCodesIT {
    @Test
    void loadIntoEightRdareasOnTwoBackEnds() throws Exception {
        Path file = PublicData.find("japan-post-ken-all-sjis/KEN_ALL_first10000.CSV");
        TestCluster cluster = TestCluster.japanese();
        TestTable table = new TestTable(cluster, """
                (CODE CHAR(5), OLD_ZIP CHAR(5), ZIP CHAR(7), KANA1 VARCHAR(20), KANA2 VARCHAR(60), KANA3 VARCHAR(120),
                 PREFECTURE NVARCHAR(4), CITY NVARCHAR(20), TOWN MVARCHAR(120),
                 F1 SMALLINT, F2 SMALLINT, F3 SMALLINT, F4 SMALLINT, F5 SMALLINT, F6 SMALLINT)
                FIX HASH HASH6 BY ZIP IN (RD1, RD2, RD3, RD4, RD5, RD6, RD7, RD8)""");
        cluster.write("ctl", "source \"" + file + "\"\n");
        assertThat(cluster.run("pdparaload", "-d", table.name(), "ctl")
                        .expect(0, "10000 rows loaded")
                        .output())
                .doesNotContain("cut to fit");
        assertThat(
                        table.value(
                                "concat_ws(' ', count(distinct zip), sum(zip::int), sum(f3), sum(length(town)), count(distinct tableoid))"))
                .isEqualTo("9444 6353851667 3109 38850 8");
        assertThat(cluster.query(
                        "FES1", "select prefecture || count(*) from " + table.sqlName() + " group by prefecture"))
                .containsExactlyInAnyOrder("北海道8201", "青森県1799");
        assertThat(table.value("max(city || town) filter (where zip = '0600010')"))
                .isEqualTo("札幌市中央区北十条西");
    }
}
