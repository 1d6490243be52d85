package io.paraload.tests.scale;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.paraload.cli.WorkerCommand;
import io.paraload.tests.fixtures.Cleanup;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A local cluster of three back ends, whose workers may read one directory. Only readers that a test starts may read URLs. */
final class SharingCluster {
    private static SharingCluster current;

    final TestCluster cluster;
    final Path shared;
    private final List<Run> readers = new ArrayList<>();

    private SharingCluster() throws Exception {
        shared = Files.createTempDirectory("paraload-shared");
        Cleanup.atExit(() -> Run.of("rm", "-rf", shared.toString()));
        cluster = TestCluster.made("--servers=3", "--rdareas=6", "--input-directory=" + shared);
        cluster.run("pdstart").expect(0);
    }

    static synchronized SharingCluster get() throws Exception {
        current = current != null ? current : new SharingCluster();
        return current;
    }

    Path write(String name, String text) throws IOException {
        return Files.writeString(shared.resolve(name), text);
    }

    ProcessBuilder reader(String... options) {
        ProcessBuilder program = cluster.command("pdworker", options);
        program.command().add("--reader");
        program.environment().put("PARALOAD_LOG", "info");
        return program;
    }

    /** Returns once it hears read tasks. */
    Run start(ProcessBuilder reader) throws Exception {
        Run run = new Run(reader);
        readers.add(run);
        await().atMost(Duration.ofMinutes(2))
                .until(() -> !run.process().isAlive() || run.outputSoFar().contains(WorkerCommand.READY));
        assertThat(run.outputSoFar()).contains(WorkerCommand.READY);
        return run;
    }

    void stopReaders() throws Exception {
        for (Run reader : readers) {
            reader.process().destroyForcibly();
            reader.end();
        }
        readers.clear();
    }

    /** Of a table whose column K is to hold each number from 1 on once. */
    static void assertHolds(TestTable table, long count) throws Exception {
        assertThat(table.value("count(*) || ' ' || count(distinct k) || ' ' || sum(k)"))
                .isEqualTo(count + " " + count + " " + count * (count + 1) / 2);
    }
}
