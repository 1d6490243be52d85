package io.paraload.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.coordinator.Recovery;
import io.paraload.dictionary.Dictionary;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.nio.file.Files;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** --commit each, and --resume, which must never load a row twice. */
class ResumeIT {
    private TestCluster cluster;
    private TestTable table;

    /** The second of three RDAREAs fails on a key that is already there. Each has a bad row, and one row fits none. */
    @BeforeEach
    void loadPartly() throws Exception {
        cluster = TestCluster.shared();
        table = new TestTable(
                cluster, "(K INTEGER, N INTEGER) IN ((RD1) K <= 10, (RD2) K <= 20, (RD3) K <= 30) PRIMARY KEY (K)");
        table.replace("11,0\n");
        cluster.write("rows", "1,1\n2,x\n11,1\n12,x\n21,1\n22,x\n99,1\n");
        cluster.write("ctl", "source rows error=e errdata=" + table.name() + "\n");

        load("--commit=each").expect(8, "RD2 on BES2", "2 rows were committed in 2 of 3 RDAREAs", "--resume");

        assertThat(table.rows()).containsExactly("(1,1)", "(11,0)", "(21,1)");
        cluster.execute("FES1", "delete from " + table.sqlName() + " where k = 11");
    }

    private Run.Ending load(String option) throws Exception {
        return cluster.run("pdload", option, table.name(), "ctl");
    }

    @Test
    void onlyWhatIsMissingIsLoadedAndEachRejectIsSavedOnce() throws Exception {
        cluster.run("pdls", "-d", "load", "--last=1").expect(0, table.name(), "partial");

        load("--resume").expect(4, "1 row loaded", "read=7, rejected=4, skipped=2", "loaded earlier");
        load("--resume").expect(4, "0 rows loaded", "committed 3 of 3");

        assertThat(table.rows()).containsExactly("(1,1)", "(11,1)", "(21,1)");
        assertThat(cluster.file(table.name())).content().isEqualTo("2,x\n22,x\n99,1\n");
        assertThat(cluster.file(table.name() + "_RD2")).content().isEqualTo("12,x\n");
    }

    @Test
    void aChangedFileOrOptionIsRefused() throws Exception {
        String rows = Files.readString(cluster.file("rows"));
        cluster.write("rows", rows + "3,1\n");
        load("--resume").expect(8, "the input has changed", "bytes");
        cluster.write("rows", rows.replace("11,1", "13,1"));
        load("--resume").expect(8, "the input has changed", "as it was");
        cluster.write("rows", rows);
        cluster.run("pdload", "--resume", "-d", table.name(), "ctl").expect(8, "other options");
        load("--commit=all").expect(8, "duplicate key");
        assertThat(table.rows()).containsExactly("(1,1)", "(21,1)");

        load("--resume").expect(4, "1 row loaded");
    }

    @Test
    void aChangedTableIsRefused() throws Exception {
        cluster.execute("FES1", "update " + table.sqlName() + " set n = 2 where k = 21");
        load("--resume").expect(8, "the table has changed: RD3");

        cluster.pddef("DROP TABLE $T; CREATE TABLE $T (K INTEGER, N INTEGER) IN RD1;".replace("$T", table.name()))
                .expect(0);
        load("--resume").expect(8, "dropped and defined again");
    }

    @Test
    void oldRecordsGoWithTheirReceiptsAndAreNotResumed() throws Exception {
        String id = cluster.query("FES1", "select id from _paraload.loads order by number desc")
                .get(0);
        new TestTable(cluster, "(K INTEGER) IN RD1").replace("1\n");

        try (Dictionary dictionary = Dictionary.open(cluster.description().servers())) {
            Recovery.forgetOldLoads(dictionary, 1);
        }

        assertThat(cluster.query("FES1", "select count(*) from _paraload.loads"))
                .containsExactly("1");
        assertThat(cluster.query("BES1", "select 1 from _paraload.receipts where load_id = '" + id + "'"))
                .isEmpty();
        load("--resume").expect(8, "there is no earlier load");
    }
}
