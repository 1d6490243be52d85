package io.paraload.tests.distribution;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.paraload.tests.fixtures.Job;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import io.paraload.tests.fixtures.Tool;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** A load from a pipe, which the test holds open until it has seen the progress. */
class ProgressIT {
    @Test
    void aTerminalGetsABarThatLeavesNoTrace() throws Exception {
        Tool.SCRIPT.require();
        TestCluster cluster = TestCluster.shared();
        TestTable table = new TestTable(cluster, "(K INTEGER, V VARCHAR(9))" + Job.HASHED);
        Run.of("mkfifo", cluster.file("progress.pipe").toString()).expect(0);
        cluster.write("progress.ctl", "source progress.pipe\n");
        ProcessBuilder command = cluster.command("pdload");
        command.environment()
                .putAll(Map.of(
                        "TERM",
                        "xterm",
                        "SHELL",
                        "/bin/sh",
                        "PDLOAD",
                        command.command().get(0)));
        Run load = new Run(command.command(
                "script", "-qec", "\"$PDLOAD\" " + table.name() + " progress.ctl < /dev/null", "/dev/null"));

        // Opened for reading too, so that this does not wait for a load that has failed.
        try (FileChannel pipe =
                FileChannel.open(cluster.file("progress.pipe"), StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            TestTable.inBackground(() -> pipe.write(UTF_8.encode("bad,key\n" + TestTable.lines(1, 120_000, "abc"))))
                    .get(1, TimeUnit.MINUTES);
            await().atMost(Duration.ofMinutes(1))
                    .untilAsserted(() -> assertThat(load.outputSoFar())
                            .containsPattern("reading +\\[[-#]+] 1.\\d MB, \\S+ rows/s, \\S+ so far, 1 rejected"));
        }

        String output = load.end().expect(4, "120000 rows loaded").output();
        String onScreen = output.replaceAll("[^\n]*\r\033\\[K", "");
        assertThat(onScreen).startsWith("KFPL00702-I").doesNotContain("\033", "rows/s", "KFPL00706-I");
    }

    @Test
    void aLogGetsPlainLinesAtTheInterval() throws Exception {
        OwnDatabase database = new OwnDatabase();
        database.execute("create table t (k int, v text)");
        database.workspace.write("progress.csv", TestTable.lines(1, 25_000, "abc"));
        ProcessBuilder command = database.command("-m", "1", "t", "--input=progress.csv");
        command.environment().put("TERM", "xterm");

        assertThat(new Run(command)
                        .end()
                        .expect(0, "KFPL00706-I 10000 rows read\nKFPL00706-I 20000 rows read\n")
                        .output())
                .doesNotContain("\r", "\033");
    }
}
