package io.paraload.tests.hirdb;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.coordinator.internal.HostName;
import io.paraload.tests.fixtures.Job;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.Slow;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What HiRDB's manual says that a load takes, and where it puts what it rejects. */
@Slow(minutes = 1)
class LoadRulesIT {
    private static final String RANGED = " PARTITIONED BY K IN ((RD1) 10, (RD2))";

    @Test
    void aRepeatedUniqueClusterKeyIsOneRejectUnlessXIsGiven() throws Exception {
        Job job = new Job("(K INT, C CHAR(2), N INT)" + RANGED + " UNIQUE CLUSTER KEY (K, C)")
                .text("in", "1,a,1\n20,a,2\n1,a ,3\n1,b,x\n1,b,5\n20,a,6\ny,a,7\n");
        job.run("pdparaload --chunk-bytes 8", "source in error=key.err errdata=key.bad")
                .expect(4, "read=7, rejected=4");
        assertThat(job.read("key.err_RD1")).hasLineCount(2).contains("KFPL31008-E file=in, line=3", "line=4");
        assertThat(job.read("key.bad_RD1")).isEqualTo("1,a ,3\n1,b,x\n");
        assertThat(job.read("key.bad_RD2")).isEqualTo("20,a,6\n");
        assertThat(job.read("key.bad")).isEqualTo("y,a,7\n");
        job.run("pdload -d -x", "source in").expect(8, "duplicate");
        job.expectRows("(1,\"a \",1)", "(1,\"b \",5)", "(20,\"a \",2)");
    }

    @Test
    void aResumedLoadReportsTheRejectsOfItsOwnRdareasOnly() throws Exception {
        Job job = new Job("(K INT, N INT CHECK (N < 9))" + RANGED + " CLUSTER KEY (K)")
                .text("in", "2,1\n1,1\n30,9\n20,1\n");
        String load = "pdparaload --commit each --rejects each.csv";
        job.run(load, "source in error=each.err").expect(8);
        assertThat(job.read("each.csv")).isEqualTo("1,1\n");
        for (String server : new String[] {"BES1", "BES2"}) {
            job.cluster.execute(server, "alter table " + job.table.parent() + " drop constraint check_1");
        }
        job.run(load + " --resume", "source in error=each.err").expect(4, "rejected=2");
        assertThat(job.read("each.csv")).isEqualTo("1,1\n20,1\n");
        assertThat(job.read("each.err_RD1")).contains("line=2");
        assertThat(job.read("each.err_RD2")).contains("line=4");
    }

    @Test
    void aBareMAndThisHostsNameAreTaken() throws Exception {
        Job job = new Job("(K INT)" + RANGED).text("in", "1\n20\n");
        job.run("pdparaload -m", "source " + HostName.local() + ":" + job.cluster.file("in"))
                .expect(0, "2 rows loaded");
        job.expectRows("(1)", "(20)");
    }

    @Test
    void theFileOfLvl2IsNamedAfterServerTimeAndProcess() throws Exception {
        Job job = new Job("(K INT)" + RANGED).text("in", "1\n").text("ctl", "source in");
        Path directory = Files.createDirectory(job.cluster.file("lvl2"));
        ProcessBuilder command = job.cluster.command("pdload", "-m,lvl2", job.table.name(), "ctl");
        command.environment().put("TMPDIR", directory.toString());
        Run load = new Run(command);
        assertThat(load.end().expect(0).output()).isEmpty();
        try (Stream<Path> files = Files.list(directory)) {
            assertThat(files.filter(file -> file.getFileName()
                            .toString()
                            .matches("PDLOAD-FES1-\\d{14}" + load.process().pid())))
                    .singleElement()
                    .satisfies(file -> assertThat(file).content().contains("1 row loaded"));
        }
        // Below a file, since Netty creates a temporary directory that is only missing.
        command.environment().put("TMPDIR", job.cluster.file("in/below").toString());
        new Run(command).end().expect(0, "are not kept");
        job.expectRows("(1)", "(1)");
    }
}
