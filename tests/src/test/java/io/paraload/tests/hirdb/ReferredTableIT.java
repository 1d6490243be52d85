package io.paraload.tests.hirdb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.RdareaResult;
import io.paraload.protocol.message.StorePath;
import io.paraload.tests.fixtures.Job;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.Slow;
import io.paraload.tests.fixtures.TestTable;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Replacing the rows of a cluster's table that others refer to. */
@Slow(minutes = 1)
class ReferredTableIT {
    private static final String RANGED = " PARTITIONED BY K IN ((RD1) 10, (RD2))";
    private static final String MASTER = "(K INT PRIMARY KEY, N INT)" + RANGED;

    private static TestTable referringTo(Job master) throws Exception {
        return new TestTable(master.cluster, "(M INT REFERENCES " + master.table.name() + ") IN RD3");
    }

    @Test
    void theKeysThatAreReferredToMustComeBack() throws Exception {
        Job master = new Job("(K INT, C CHAR(2), N INT, PRIMARY KEY (C, K))" + RANGED);
        TestTable child = new TestTable(
                master.cluster,
                "(J INT, X INT, Y CHAR(2)) FIX HASH HASH6 BY J IN (RD3, RD4) CONSTRAINT F FOREIGN KEY (Y, X) REFERENCES "
                        + master.table.name() + " ON DELETE CASCADE");
        master.table.replace("1,a,0\n2,a,0\n1,b,0\n20,b,0\n");
        assertThat(child.replace("1,1,a\n2,20,b\n3,2,\n4,,b\n5,20,b\n").rowsLoaded())
                .isEqualTo(5);
        String versions = "string_agg(j || ' ' || ctid, ',' order by j)";
        String before = child.value(versions);

        TestTable.assertLoaded(master.table.replace("20,b,1\n1,a ,1\n3,c,1\n"), 3, StorePath.STORE_PATH_DIRECT);
        assertThat(master.table
                        .load("1,b,2\n2,a,2\n20,b,2\n", true, StorePath.STORE_PATH_COPY)
                        .failure())
                .hasMessageContainingAll("foreign key F of", "lack the key (\"a \",1);");
        master.text("in", "1,a,3\n20,b,x\n")
                .run("pdparaload -d", "source in errdata=kept.bad")
                .expect(8, "lack the key (\"b \",20)", "the table is as it was");
        assertThat(master.read("kept.bad_RD2")).isEqualTo("20,b,x\n");
        master.expectRows("(20,\"b \",1)", "(1,\"a \",1)", "(3,\"c \",1)");
        assertThat(child.value(versions)).isEqualTo(before);
    }

    @Test
    void eachRdareaAnswersForItsOwnKeys() throws Exception {
        Job master = new Job(MASTER);
        master.table.replace("1,0\n2,0\n20,0\n");
        referringTo(master).replace("1\n");
        referringTo(master).replace("20\n");
        List<RdareaResult> results = master.table
                .load(
                        master.cluster.write("in", "1,1\n21,1\n"),
                        true,
                        StorePath.STORE_PATH_AUTO,
                        new LoadRequest.Committing(true, false))
                .rdareas();
        assertThat(results)
                .extracting(RdareaResult::state)
                .containsExactly(RdareaResult.State.COMMITTED, RdareaResult.State.FAILED);
        master.expectRows("(1,1)", "(20,0)");
        master.text("in", "20,2\n").run("pdload -d", "source RD2 in").expect(0);
        master.expectRows("(1,1)", "(20,2)");
    }

    @Test
    void aLoadOfOneRdareaKeepsWhatTheOthersReferTo() throws Exception {
        Job tree = new Job("(K INT PRIMARY KEY, UP INT REFERENCES $T)" + RANGED);
        tree.table.replace("1,\n2,3\n3,\n20,1\n");
        tree.text("in", "2,\n").run("pdload -d", "source RD1 in").expect(8, "lack the key (1);");
        tree.text("in", "1,20\n").run("pdload -d", "source RD1 in").expect(0);
        tree.expectRows("(1,20)", "(20,1)");
        assertThat(tree.table.replace("5,\n").failure()).isNull();
    }

    @Test
    void aJobCommitsNothingUntilAllKeysAreBack() throws Exception {
        Job master = new Job(MASTER);
        master.table.replace("1,0\n10005,0\n");
        referringTo(master).replace("10005\n");
        master.text("in", TestTable.lines(1, 10_004, "1"))
                .run("pdload -d", "source in\noption job=J,1")
                .expect(8, "lack the key (10005)");
        master.expectRows("(1,0)", "(10005,0)");
        master.text("in", TestTable.lines(1, 10_005, "1"))
                .run("pdload -d", "source in\noption job=J,1")
                .expect(0, "commits only at its end", "10005 rows loaded");
    }

    @Test
    void aLoadIsKeptOutAndAClientsNewRowIsSeen() throws Exception {
        Job master = new Job(MASTER);
        master.table.replace("1,0\n2,0\n");
        TestTable child = referringTo(master);
        Run load = master.table.loadFromPipe("-d");
        master.cluster.awaitRow(
                "FES1",
                "select 1 from _paraload.loads where ended_at is null and table_name = '" + master.table.name() + "'");
        assertThat(child.append("2\n").failure()).hasMessageContaining("another load is replacing the rows");
        master.cluster.execute("FES1", "insert into " + child.sqlName() + " values (2)");
        load.process().getOutputStream().write("1,1\n".getBytes(UTF_8));
        load.end().expect(8, "lack the key (2)");
        master.expectRows("(1,0)", "(2,0)");
    }
}
