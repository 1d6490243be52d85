package io.paraload.tests.hirdb;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.tests.fixtures.Job;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.Slow;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** -e stores nothing after a row that only the server refuses. */
@Slow(minutes = 1)
class StopAtRefusedRowIT {
    private static final String KEYED = "(K INT PRIMARY KEY, V CHAR(1) CHECK (V <> 'z'))" + Job.HASHED;
    private static final String SPAN = "count(*) || ' ' || max(k)";

    @Test
    void everyRdareaStopsAtTheFirstDuplicate() throws Exception {
        Job job = new Job(KEYED)
                .text(
                        "in",
                        TestTable.lines(1, 3000, "a") + "7,b\n" + TestTable.lines(3001, 6000, "a")
                                + "8,b\nx,c\n9000,a\n");
        job.run("pdparaload -d -i s -e --chunk-bytes 1000", "source in error=err")
                .expect(4, "3000 rows loaded", "read=3001, rejected=1", "line=3001", "-r 3001");
        assertThat(job.table.value(SPAN)).isEqualTo("3000 3000");

        job.run("pdload -i s -e -r 3002", "source in error=err").expect(4, "-r 6002");
        assertThat(job.read("err")).hasLineCount(1).contains("line=6002");
        assertThat(job.table.value(SPAN)).isEqualTo("6000 6000");
        job.table.verify();
    }

    @Test
    void anInputThatCanBeReadOnlyOnceStopsThereToo() throws Exception {
        Job job = new Job(KEYED).text("first", "1,a\n").text("last", "9,a\n").text("piped", "2,a\n3,z\n4,a\n2,a\n");
        Run.of("mkfifo", job.cluster.file("stop.pipe").toString()).expect(0);
        Future<Run.Ending> load =
                TestTable.inBackground(() -> job.run("pdload -i s -e", "source first,stop.pipe,last"));
        ProcessBuilder writer = new ProcessBuilder("sh", "-c", "cat piped > stop.pipe");
        new Run(writer.directory(job.cluster.file("").toFile())).end().expect(0);
        load.get(5, TimeUnit.MINUTES).expect(4, "file=stop.pipe, line=2");
        job.expectRows("(1,a)", "(2,a)");

        job.text("in", TestTable.lines(3, 10_500, "a") + "1,b\n" + TestTable.lines(10_501, 21_000, "a"))
                .run("pdload -i s -e", "source in\noption job=E,1")
                .expect(4, "-r 10499");
        assertThat(job.table.value(SPAN)).isEqualTo("10500 10500");
    }

    @Test
    void soDoesALoadOfAnExistingDatabase() throws Exception {
        OwnDatabase database = new OwnDatabase();
        database.execute("create table t (k int primary key)");
        TestCluster cluster = TestCluster.shared();
        cluster.write("in.csv", "k\n1\n2\n1\n3\n");
        cluster.run("pdload", "-i", "s", "-e", "--db", database.url(database.name), "--input", "in.csv", "t")
                .expect(4, "line=4");
        assertThat(database.rows("t")).containsExactly("(1)", "(2)");
    }
}
