package io.paraload.tests.hirdb;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Sql;
import io.paraload.tests.fixtures.Job;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.Slow;
import io.paraload.tests.fixtures.TestTable;
import java.sql.Connection;
import java.util.List;
import org.junit.jupiter.api.Test;

/** pdrorg's rorg, reld and ixor. */
@Slow(minutes = 1)
class ReorganizeIT {
    private static final String RANGES = " PARTITIONED BY K IN ((RD1) 5000, (RD2))";

    private static String ask(Job job, int part, String select) throws Exception {
        TestTable.Part place = job.table.parts().get(part);
        return String.join(",", job.cluster.query(place.server(), select.replace("$P", place.relation())));
    }

    private static long sizeOf(Job job, int part) throws Exception {
        return Long.parseLong(ask(job, part, "select pg_relation_size('$P')"));
    }

    /** Three rows are left in each partition, backwards and each on a page of its own. */
    private static void scatter(Job job) throws Exception {
        for (int part = 0; part < 2; part++) {
            TestTable.Part place = job.table.parts().get(part);
            job.cluster.execute(
                    place.server(),
                    "insert into " + place.relation() + " select k + " + part * 5000
                            + ", -k from generate_series(3000, 1, -1) k; delete from " + place.relation()
                            + " where k % 1000 > 0");
        }
    }

    @Test
    void aReorganizationOrdersAndPacksTheSameRowsAndLeavesAFileToReload() throws Exception {
        Job job = new Job("(K INT NOT NULL, V INT)" + RANGES + " PRIMARY CLUSTER KEY (K); CREATE INDEX $T_V ON $T (V);"
                + " CREATE TABLE $T_C (K INT, FOREIGN KEY (K) REFERENCES $T) IN RD1");
        scatter(job);
        job.cluster.execute("FES1", "insert into " + job.table.sqlName() + "_c values (1000)");
        List<String> rows = job.table.rows();
        long size = sizeOf(job, 0);
        job.run("pdrorg -r rd2 -c user -S -q 0", "unload part\nlobunld lobs").expect(0, "3 rows", "1 partition");
        assertThat(List.of(sizeOf(job, 0), sizeOf(job, 1))).containsExactly(size, 8192L);
        assertThat(ask(job, 1, "select k from $P order by ctid")).isEqualTo("6000,7000,8000");
        job.run("pdrorg -k rorg -b index," + job.table.name() + "_v", "unload bes1:one\nunload bes2:two")
                .expect(0, "KFPL00719-I");
        assertThat(ask(job, 1, "select k from $P order by ctid")).isEqualTo("8000,7000,6000");
        assertThat(sizeOf(job, 0)).isEqualTo(8192);
        assertThat(job.table.rows()).isEqualTo(rows);

        job.run("pdrorg -k reld", "unload part").expect(8, "no file has the rows of RD1");
        job.run("pdrorg -k reld", "unload one,two,part").expect(8, "repeats the rows");
        job.run("pdrorg -k reld -r RD1", "unload part").expect(8, "unloaded with -r RD1");
        job.cluster.execute("FES1", "update " + job.table.sqlName() + " set v = 0");
        job.run("pdrorg -k reld -r RD2", "unload part").expect(0);
        assertThat(job.table.value("sum(v)")).isEqualTo("-6000");
        job.run("pdrorg -k reld", "unload bes1:one\nunload bes2:two\noption job=A,1")
                .expect(0, "KFPL00719-I");
        assertThat(job.table.rows()).isEqualTo(rows);

        Job narrow = new Job("(K INT NOT NULL, V INT) IN ((RD1) K < 7000)");
        narrow.cluster.execute("FES1", "insert into " + narrow.table.sqlName() + " values (1, 1)");

        narrow.run("pdrorg -k reld", "unload one,two").expect(8, "tblname");
        new Job("(V INT, K INT) IN RD1")
                .run("pdrorg -k reld", "unload one,two\ntblname " + job.table.name())
                .expect(8, "the column K in another place");
        narrow.run("pdrorg -k reld", "unload one,two\ntblname " + job.table.name())
                .expect(8, "rejected");
        narrow.expectRows("(1,1)");
    }

    @Test
    void neitherAWriterNorAKillCostsARow() throws Exception {
        Job job = new Job("(K INT, V INT)" + RANGES + " INSERT ONLY").text("ctl", "unload out");
        scatter(job);
        TestTable.Part second = job.table.parts().get(1);
        for (boolean kills : List.of(true, false)) {
            try (Connection writer =
                    job.cluster.begin("BES2", "insert into " + second.relation() + " values (9000, 1)")) {
                Run run = new Run(job.cluster.command("pdrorg", "-t", job.table.name(), "ctl"));
                job.cluster.awaitLockWaiter("BES2", second.relation());
                if (kills) {
                    run.process().destroyForcibly().waitFor();
                }
                writer.commit();
                assertThat(run.end().code()).isEqualTo(kills ? 137 : 0);
            }
        }
        assertThat(job.table.value("count(*) || ' ' || sum(v)")).isEqualTo("8 -11998");
        assertThat(sizeOf(job, 1)).isEqualTo(8192);
        try (Connection client = job.cluster.begin("FES1", "insert into " + job.table.sqlName() + " values (1, 1)")) {
            Run run = new Run(job.cluster.command("pdrorg", "-t", job.table.name(), "ctl"));
            job.cluster.awaitLockWaiter("FES1", job.table.sqlName());
            Sql.execute(client, "insert into " + job.table.sqlName() + " values (9001, 1); commit");
            run.end().expect(0, "10 rows unloaded");
        }
    }

    @Test
    void freeSpaceIsSetForOneRunAndIndexesArePacked() throws Exception {
        Job job = new Job("(K INT, V INT) IN RD1 PCTFREE=0; CREATE INDEX $T_V ON $T (V DESC)");
        job.cluster.execute(
                "BES1", "insert into " + job.table.relation(0) + " select k, k from generate_series(1, 3000) k");
        long size = sizeOf(job, 0);
        job.run("pdrorg", "unload out\noption tblfree=80 idxfree=80 unldenq=nowait spacelvl=0 exectime=9")
                .expect(0);
        assertThat(sizeOf(job, 0)).isGreaterThan(4 * size);
        assertThat(ask(job, 0, "select reloptions from pg_class where oid = '$P'::regclass"))
                .isEqualTo("{fillfactor=100}");
        assertThat(job.ofIndexes("reloptions is null")).containsExactly("t");
        long loose =
                Long.parseLong(job.ofIndexes("pg_relation_size(indexrelid)").get(0));
        try (Dictionary load = Dictionary.open(job.cluster.description().servers())) {
            assertThat(load.locks().tryShareRdareas(List.of("RD1")))
                    .as("as a pdload of another table does")
                    .isEmpty();
            job.run("pdrorg -k ixor", "idxname name=*\noption idxfree=5").expect(0);
        }
        assertThat(Long.parseLong(job.ofIndexes("pg_relation_size(indexrelid)").get(0)))
                .isLessThan(loose / 3);
        job.table.verify();
        job.run("pdrorg -k unld -W dat -b index", "unload out").expect(0);
        assertThat(job.read("out")).startsWith("3000,3000\n2999,2999\n");
        job.run("pdrorg -b primary", "unload out").expect(8, "has no primary key");
    }

    @Test
    void theDictionaryIsReorganizedAndTheRestIsRefusedByName() throws Exception {
        Job job = new Job("(K INT) IN RD1");
        String file = "select pg_relation_filenode('_paraload.columns')";
        List<String> before = job.cluster.query("FES1", file);
        job.run("pdrorg -c dic", "unload out").expect(0, "tables of the dictionary");
        assertThat(job.cluster.query("FES1", file)).isNotEqualTo(before);
        job.run("pdrorg -f easymt -q 1 -W dat -b size", "").expect(8, "-f (tapes", "-q 1", "need -k unld", "-b takes");
        job.run("pdrorg", "unlduoc a\nmtguide use\noption spacelvl=1 dataerr=rollback\nreport file=a")
                .expect(
                        8,
                        "unlduoc statement",
                        "tapes",
                        "spacelvl=1",
                        "line 3, column 19: the operand dataerr",
                        "report statement");
    }
}
