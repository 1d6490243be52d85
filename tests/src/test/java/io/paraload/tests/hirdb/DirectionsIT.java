package io.paraload.tests.hirdb;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.tests.fixtures.Job;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.Slow;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What pdload's options and statements do to rows, indexes and the course of a load. */
@Slow(minutes = 3)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class DirectionsIT {
    private static final String RANGED = " PARTITIONED BY K IN ((RD1) 10, (RD2))";
    private static Run hanging;

    /** The shortest exectime is a minute, which passes while the other tests run. They keep out of its RDAREA. */
    @BeforeAll
    static void startALoadThatHangs() throws Exception {
        Job job = new Job("(K INT) IN RD80");
        hanging = new Run(job.cluster.command(
                "pdload",
                job.table.name(),
                job.cluster
                        .write("hangs.ctl", "source /dev/stdin\noption exectime=1")
                        .toString()));
    }

    @AfterAll
    static void endThatLoad() throws Exception {
        hanging.end();
    }

    @Test
    void theExamplesOfHirdbsManualRun() throws Exception {
        Job job = new Job("(C1 INT, C2 CHAR(8), C3 INT) IN RD1; CREATE INDEX $T_I ON $T (C1)")
                .text("in", "1,ABCDEFG,99999,\n2,a,-1,\n3,XYZ,100,\n")
                .text("cols", "C1\nC2\nC3\n*skipdata*\n");
        String index = "\nindex " + job.table.name() + "_I /usr/index_inf1\n";
        job.run("pdload -c cols", "source in error=err1" + index + "sort /usr/sortwork,8192\n")
                .expect(0, "3 rows loaded");
        job.text("in", "4,b,1\n")
                .run(
                        "pdload -o -y -l a -n 16,div,8 -X 300 -q 0",
                        "source fes1:in error=err1 errwork=0" + index
                                + "sort bes1 /usr/sortwork\nidxwork /tmp\nconstraint pending=no ref_pending=no\noption bloblimit=1\n")
                .expect(0);
        assertThat(job.table.value("count(*)")).isEqualTo("4");
        job.run("pdload", "source in\nindex OTHER /usr/idx").expect(8, "OTHER, which is no index");
    }

    @Test
    void allMistakesAreToldTogetherAndNothingIsLoaded() throws Exception {
        Job job = new Job("(K INT)" + RANGED).text("in", "1\n").text("cols", "K,type=char(1)\n");
        job.run(
                        "pdparaload -c cols",
                        "source RD1 in\nindex I f\noption job=J nowait=yes spacelvl=2\nsrc_work .\nmtguide use\n")
                .expect(
                        8,
                        "line 1, column 8: an RDAREA's name in source is not allowed in pdparaload",
                        "line 2, column 1: the index statement",
                        "line 3, column 8: job",
                        "column 14: nowait",
                        "column 25: spacelvl takes",
                        "line 4",
                        "line 5, column 1: the mtguide statement is not supported",
                        "cols, line 1, column 3: type=");
        job.run("pdload -d", "source in errdata=bad\noption dataerr=rollback srcendian=big nowait=yes")
                .expect(8, "with -d", "with errdata", "KFPL25002-E", "needs -i s");
        job.expectRows();
    }

    @Test
    void eCommitsTheRowsBeforeTheFirstBadOneAndDataerrNone() throws Exception {
        Job job = new Job("(K INT, N INT)" + Job.HASHED)
                .text("in", TestTable.lines(1, 5000, "1") + "5001,x\n" + TestTable.lines(5002, 9000, "1") + "y,1\n");
        job.run("pdparaload -e", "source in error=err\noption dataerr")
                .expect(8, "line=5001", "the table is as it was");
        job.expectRows();
        assertThat(job.read("err") + job.read("err_RD1") + job.read("err_RD2")).hasLineCount(1);
        assertThat(job.read("err")).isEmpty();
        job.run("pdparaload -e --chunk-bytes 1000", "source in error=err errdata=unused")
                .expect(4, "line=5001", "5000 rows loaded");
        assertThat(job.cluster.file("err")).doesNotExist();
        Path ofRdarea = job.cluster.file(Files.exists(job.cluster.file("err_RD1")) ? "err_RD1" : "err_RD2");
        assertThat(ofRdarea).content().hasLineCount(1);
        assertThat(job.cluster.file("unused")).doesNotExist();
        job.text("in", job.read("in").replace('x', '1').replace("y", "9001"))
                .run("pdparaload -e -r 5001", "source in error=err")
                .expect(0);
        assertThat(ofRdarea).doesNotExist();
        assertThat(job.table.value("count(*) || ' ' || count(distinct k)")).isEqualTo("9001 9001");
    }

    @Test
    void theAdviceAfterBadRowsLoadsEachRowOnce() throws Exception {
        Job job =
                new Job("(K INT, N INT)" + RANGED).text("in", "1,1\n2,1\n3,1\n").text("more", "4,1\n20,x\n6,x");
        job.run("pdload -e", "source in,more").expect(4, "file=more, line=2", "-r 5 and");
        job.run("pdparaload -r 5", "source in,more errdata=bad").expect(4);
        job.text("fixed", (job.read("bad_RD1") + job.read("bad_RD2")).replace('x', '1'))
                .run("pdload", "source fixed")
                .expect(0);
        assertThat(job.table.value("string_agg(k::text, ' ' order by k)")).isEqualTo("1 2 3 4 6 20");
    }

    @Test
    void eachRdareasRowsMustFollowTheClusterKey() throws Exception {
        // In Shift JIS 亜 comes before 一, and in Unicode after.
        Job job = new Job(TestCluster.japanese(), "(K INT, V NVARCHAR(2))" + RANGED + " CLUSTER KEY (V, K DESC)")
                .text("in", "1,亜\n20,一\n2,一\n3,一\n1,一\n4,亜\n");
        job.run("pdload --chunk-bytes 8", "source in error=err").expect(4, "4 rows loaded");
        assertThat(job.read("err")).hasLineCount(2).contains("KFPL31007-E file=in, line=4", "line=6");
        job.run("pdparaload -d -x", "source in").expect(0, "6 rows loaded");
        job.run("pdrorg -k unld -W dat", "unload out").expect(0);
        job.run("pdparaload -d", "source out").expect(0, "6 rows loaded");
    }

    @Test
    void optionsChangeWhatBecomesOfValues() throws Exception {
        Job job = new Job(
                        TestCluster.japanese(),
                        "(K INT, V VARCHAR(3) DEFAULT 'def', F SMALLFLT, N NVARCHAR(2), M MVARCHAR(4), W INT NOT NULL WITH DEFAULT)"
                                + RANGED)
                .text("in", "1,\"\",1e99,あ  ,あ　,\n2,,-1e-99,,,\n");
        job.run("pdparaload -z -F", "source in\noption spacelvl=1 null_string=null")
                .expect(0);
        job.expectRows("(1,\"\",3.4028235e+38,あ　,\"あ  \",0)", "(2,,-1.1754944e-38,,,0)");
        job.text("in", "3,abcd,1,,abcde,1\n4,,1,,,1\n")
                .run("pdload -d", "source in error=err errdata=bad\noption cutdtmsg=on null_string=default")
                .expect(4, "2 rows loaded", "2 values cut");
        assertThat(job.read("err")).hasLineCount(2).contains("KFPL31090-W file=in, line=1, column=V", "column=M");
        assertThat(job.read("bad")).isEmpty();
        job.run("pdload -d", "source in error=err errdata=bad\noption lengover=err")
                .expect(4, "KFPL31090-E");
        assertThat(job.read("bad")).isEqualTo("3,abcd,1,,abcde,1\n");
        job.expectRows("(4,def,1,,,1)");
    }

    @ParameterizedTest
    @ValueSource(strings = {"direct", "copy"})
    void freeSpaceIsChangedForOneLoad(String path) throws Exception {
        Job job = new Job("(K INT, V CHAR(50)) IN RD1; CREATE INDEX $T_I ON $T (K)")
                .text("in", TestTable.lines(1, 20_000, "v"));
        String sizes = "pg_relation_size(indrelid) || ' ' || pg_relation_size(indexrelid)";
        job.run("pdload -d --path " + path, "source in\noption tblfree = (60, 10) idxfree=70")
                .expect(0);
        String[] loose = job.ofIndexes(sizes).get(0).split(" ", -1);
        job.run("pdload -d --path " + path, "source in").expect(0);
        String[] tight = job.ofIndexes(sizes).get(0).split(" ", -1);
        assertThat(Long.parseLong(loose[0])).isGreaterThan(2 * Long.parseLong(tight[0]));
        assertThat(Long.parseLong(loose[1])).isGreaterThan(2 * Long.parseLong(tight[1]));
    }

    @Test
    void indexesAreLeftPendingButUniqueOnesStayEnforced() throws Exception {
        Job job = new Job("(K INT, N INT)" + Job.HASHED + " PRIMARY KEY (K); CREATE INDEX $T_I ON $T (N)")
                .text("in", TestTable.lines(1, 100, "1"));
        job.run("pdparaload -ix", "source in").expect(0, "are still built", "pdrorg");
        assertThat(job.ofIndexes("indisunique::text")).containsExactly("true");
        job.run("pdparaload -i n", "source in").expect(8, "duplicate key");
        job.run("pdrorg -k ixmk", "index " + job.table.name() + "_I /usr/file").expect(0);
        assertThat(job.ofIndexes("indisunique::text")).containsExactly("false", "true");
        job.run("pdparaload -d -i n", "source in").expect(0);
        job.text("in", "100,2\n101,2\n101,3\n")
                .run("pdparaload -i s", "source in")
                .expect(4, "KFPL31008-E", "1 row loaded", "left pending");
        List<String> before = job.ofIndexes("c.oid");
        job.run("pdrorg -k ixrc", "idxname name=*").expect(0);
        assertThat(job.ofIndexes("c.oid")).hasSameSizeAs(before).hasSize(2).doesNotContainAnyElementsOf(before);
        job.table.verify();
    }

    @Test
    void nowaitLetsAReaderStay() throws Exception {
        Job job = new Job("(K INT) IN RD1").text("in", "1\n");
        job.run("pdload", "source in").expect(0);
        try (Connection reader = job.cluster.begin("BES1", "select from " + job.table.relation(0))) {
            job.text("in", "2\n")
                    .run("pdload -d -i s --lock-wait 1", "source in")
                    .expect(8, "KFPA11770-E");
            job.run("pdload -d -i s --lock-wait 1", "source in\noption nowait=yes")
                    .expect(0);
            assertThat(TestCluster.query(reader, "select k from " + job.table.relation(0)))
                    .containsExactly("2");
        }
    }

    @Test
    void oneRdareaIsLoadedAloneAndRedoneFromItsControlFile() throws Exception {
        Job job = new Job("(K INT)" + RANGED + " PRIMARY KEY (K)").text("in", "1\n20\n");
        job.run("pdload -d", "source RD1 bes1:in").expect(4, "KFPL31009-E", "storage condition of RD1");
        job.text("in", "2\n21\n")
                .run("pdload -d", "source \"RD2\" in\noption divermsg=off")
                .expect(0, "skipped=1");
        job.expectRows("(1)", "(21)");
        Path redo = job.cluster.file("LOD_CTL_PARALOAD_" + job.table.name() + "_RD2");
        job.text("in", "3\n21\n22\n")
                .run("pdparaload --commit each", "source in error=err\noption spacelvl=0")
                .expect(8, redo.toString());
        job.cluster.run("pdload", "-d", job.table.name(), redo.toString()).expect(0);
        job.expectRows("(1)", "(3)", "(21)", "(22)");
        job.run("pdparaload -d", "source in").expect(0);
        assertThat(redo).doesNotExist();
    }

    @Test
    void aJobGoesOnFromItsLastSynchronizationPoint() throws Exception {
        Job job = new Job("(K INT, N INT)" + Job.HASHED + " PRIMARY KEY (K)");
        job.table.replace("0,0\n");
        String rest = TestTable.lines(15_001, 25_000, "1") + "y,1\n";
        job.text("in", "k,n\nx,1\n" + TestTable.lines(1, 15_000, "1")).text("more", rest + "7,1\n");
        String control = "source in,more error=err errdata=bad\noption job=J1,1";
        job.run("pdload -d -r 2", control).expect(8, "committed up to line 20001", "duplicate key");
        assertThat(job.table.value("count(*)")).isEqualTo("19999");
        job.run("pdload", "source in").expect(8, "the job J1 has loaded 20001 lines");
        job.text("more", rest.replace("15001,1", "15001,2"))
                .run("pdload -d -r 2", control)
                .expect(8, "are not those");
        job.text("more", rest)
                .run("pdload -r 2", control.replace("source", "source RD1"))
                .expect(8, "RDAREA was another");
        job.run("pdload -d -r 2", control).expect(4, "KFPL00810-I", "file=more, line=10001");
        assertThat(job.table.value("count(*) || ' ' || min(k)")).isEqualTo("25000 1");
        assertThat(job.read("bad")).isEqualTo("x,1\ny,1\n");
        job.text("more", rest + "7,1\n").run("pdload -d -r 2", control).expect(8);
        job.run("pdload -d -r 3", "source in\noption job=,,CLR").expect(0, "15000 rows loaded");
    }

    @Test
    void srcWorkDividesTheInputAndLoadsNothing() throws Exception {
        Job job = new Job("(K INT, N INT)" + RANGED).text("whole", "1,1\r\n20,2\r\n3,x\r\n4,4");
        job.run("pdload", "source whole\nsrc_work .").expect(4, "line=3", "3 rows divided");
        assertThat(job.read("whole_RD1")).isEqualTo("1,1\r\n4,4");
        assertThat(job.read("whole_RD2")).isEqualTo("20,2\r\n");
        job.expectRows();
    }

    @Test
    void progressIsToldAtItsIntervalUnlessItIsSuppressed() throws Exception {
        Job job = new Job("(K INT, N INT)" + RANGED).text("in", TestTable.lines(1, 45_000, "1"));
        assertThat(job.run("pdparaload -m 2", "source in")
                        .expect(0)
                        .output()
                        .lines()
                        .filter(line -> line.endsWith("rows read")))
                .containsExactly("KFPL00706-I 20000 rows read", "KFPL00706-I 40000 rows read");
        assertThat(job.run("pdparaload -m 1,lvl2", "source in").expect(0).output())
                .isEmpty();
        try (Stream<Path> files = Files.list(job.cluster.file("."))) {
            assertThat(files.filter(file -> file.getFileName().toString().startsWith("PDLOAD-"))
                            .findFirst()
                            .orElseThrow())
                    .content()
                    .contains("45000 rows loaded");
        }
    }

    @Test
    @Order(Integer.MAX_VALUE)
    void exectimeEndsALoadThatHangs() throws Exception {
        assertThat(hanging.process().waitFor(3, TimeUnit.MINUTES)).isTrue();
        hanging.end().expect(8, "exectime of 1 min");
    }
}
