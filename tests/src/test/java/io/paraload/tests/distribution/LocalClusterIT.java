package io.paraload.tests.distribution;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.paraload.cli.cluster.Cluster;
import io.paraload.dictionary.Server;
import io.paraload.tests.fixtures.Distribution;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A cluster's life, from the tarball, for a user who is not root. */
class LocalClusterIT {
    private TestCluster cluster;

    /** A process of the cluster's user that has nothing to do with the cluster. */
    private Process bystander;

    @BeforeEach
    void unpack() throws Exception {
        Path home = Files.createTempDirectory("paraload test ");
        Distribution.unpackTarball(home);
        List<String> asUser = Distribution.handOver(home);
        cluster = new TestCluster(home, home, asUser);
        bystander = new ProcessBuilder(
                        Stream.concat(asUser.stream(), Stream.of("cat")).toList())
                .start();
    }

    @AfterEach
    void remove() throws Exception {
        if (bystander != null) {
            bystander.destroy();
            cluster.remove();
        }
    }

    @Test
    void dataSurvivesAStopAndSecretsStayPrivate() throws Exception {
        cluster.run("pdls").expect(8, "there is no cluster", "pdinit");
        cluster.run("pdinit", "--servers=0", "--encoding=latin1").expect(8, "--servers takes", "--encoding takes");
        Files.writeString(cluster.file("first"), """
                create rdarea RDMAST for masterdirectory file name "/area/mast" initial 10 segments;
                create rdarea RDDIC for datadictionary server name dic page 4096 characters file name "/area/dic" initial 90 segments;
                create rdarea RD1 for user used by PUBLIC server name bes1 file name "/area/rd1" initial 2000 segments;
                create rdarea RD2 for user used by SHOP server name bes1 file name "/area/rd2" initial 2000 segments;
                create rdarea "旧 lob" for LOB used by PUBLIC server name bes1 file name "/area/lob" initial 20 segments;
                """);
        cluster.run("pdinit", "-d", "first", "--encoding=EUC-JP", "--wal-level=replica")
                .expect(0, "Skipped: RDMAST", "RD2 is for all users");
        assertThat(cluster.run("pdinit")
                        .expect(8, "already a cluster", "pdstart")
                        .output())
                .doesNotContain("delete");
        assertThat(cluster.run("pdstart").expect(0).output()).doesNotContain("more slowly");
        cluster.run("pdstart").expect(0, "already up");
        cluster.run("pdls").expect(0, "RD1 RD2", "EUC-JP");
        cluster.run("pdhold", "-r", "RDMAST,RDDIC,RDDICT", "-b").expect(4, "RDDIC is now HOLD(BU)", "no RDAREA RDDICT");
        cluster.run("pdrels", "-r", "RDMAST,RDDIC").expect(0, "RDMAST is now OPEN");
        assertThat(cluster.query("FES1", "select name from _paraload.schemas")).isEmpty();
        cluster.pddef("CREATE TABLE T (K INT, V MVARCHAR(4)) FIX HASH HASH6 BY K IN (RD1, RD2);")
                .expect(0);
        cluster.write("rows", "1,東京\n2,丂\n");
        cluster.write("ctl", "source rows\n");
        cluster.run("pdparaload", "T", "ctl").expect(0, "path=direct", "was logged");
        assertPrivateAndDurable();
        assertGrowsWhileItRuns();
        List<ProcessHandle> processes = processes();
        assertStopsOnlyItsOwn(processes);
        Run.of("rm", "-r", cluster.directory().resolve("kafka/data").toString()).expect(0);
        cluster.run("pdparaload", "-d", "T", "ctl").expect(8, "run pdstart");
        Files.writeString(
                cluster.directory().resolve("servers/BES2/postgresql.auto.conf"),
                "max_prepared_transactions = 0\n",
                StandardOpenOption.APPEND);
        cluster.run("pdstart").expect(0, "Kafka's data was gone");
        cluster.pddef("CREATE TABLE V (K INT) FIX HASH BY K IN (RD1, RD3); ALTER TABLE V ADD J INT; DROP TABLE U;")
                .expect(4, "BES2 has max_prepared_transactions = 0", "3 statements, 1 failed");
        assertThat(cluster.query("BES2", "select obj_description(oid) from pg_class where relkind = 'p'"))
                .containsExactly("PARALOAD.V");
        cluster.run("pddbls", "-r", "\"旧 lob\"").expect(8, "no RDAREA");
        cluster.run("pdsql", "--csv", "-c", "select * from t order by k").expect(0, "1,東京\n2,丂\n");
        cluster.run("pdparaload", "T", "ctl").expect(0, "2 rows loaded");

        // This time under a running broker and workers, and with the broker's settings.
        Run.of("rm", "-r", cluster.directory().resolve("kafka").toString()).expect(0);
        cluster.run("pdstart").expect(0, "Kafka's data was gone");
        cluster.run("pdparaload", "T", "ctl").expect(0, "2 rows loaded");
        assertThat(cluster.query("FES1", "select count(*) from paraload.t")).containsExactly("6");
        assertThat(bystander.isAlive()).isTrue();
    }

    /** Leaves what a crash and a reboot would: files that name a process which is now another. */
    private void assertStopsOnlyItsOwn(List<ProcessHandle> processes) throws Exception {
        Path lock = cluster.directory().resolve("servers/BES1/postmaster.pid");
        String reused = Files.readString(lock).replaceFirst("\\d+", Long.toString(bystander.pid()));
        cluster.run("pdstop").expect(0, "is stopped");
        await().until(() -> processes.stream().noneMatch(ProcessHandle::isAlive));
        writePidFiles();
        cluster.run("pdstop").expect(0, "was not running");
        assertThat(bystander.isAlive()).isTrue();

        writePidFiles();
        writeAsOwner(lock, reused);
        writeAsOwner(cluster.directory().resolve("servers/FES1/postmaster.pid"), "");
    }

    private void writePidFiles() throws IOException {
        for (String name : List.of("kafka", "FES1", "BES1", "worker-BES1")) {
            writeAsOwner(cluster.directory().resolve("run/" + name + ".pid"), bystander.pid() + "\n");
        }
    }

    private void writeAsOwner(Path file, String text) throws IOException {
        Files.setOwner(Files.writeString(file, text), Files.getOwner(cluster.directory()));
    }

    private void assertGrowsWhileItRuns() throws Exception {
        cluster.write("more", """
                create rdarea RD3 for user used by PUBLIC server name bes9;
                create rdarea RD3 for user used by PUBLIC server name bes2 /* the new one */
                  page 8192 characters storage control segment 100 pages file name "/area/rd3" initial 2000 segments;
                remove rdarea "旧 lob";
                """);
        cluster.run("pdmod", "--add-server", "bes2", "-a", "more")
                .expect(8, "line 1, column 55: there is no back end BES9", "Made the RDAREA RD3 on BES2");
        cluster.run("pdmod", "-a", "more").expect(8, "already an RDAREA RD3");
        cluster.run("pdls").expect(0, "RD3");
        cluster.pddef("CREATE TABLE U (K INT, V MVARCHAR(4)) PARTITIONED BY K IN ((RD1) 1, (RD3));")
                .expect(0);
        cluster.run("pdparaload", "U", "ctl").expect(0, "BES2", "path=direct", "was logged");
        cluster.run("pdsql", "--csv", "-c", "select v from u where k = 2").expect(0, "丂");
    }

    private List<ProcessHandle> processes() throws IOException {
        return List.of(
                cluster.process("kafka"),
                cluster.process("FES1"),
                cluster.process("BES1"),
                cluster.process("worker-BES1"));
    }

    private void assertPrivateAndDurable() throws Exception {
        Cluster description = cluster.description();
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(cluster.directory())))
                .isEqualTo("rwx------");
        String settings = "select reset_val from pg_settings"
                + " where name in ('fsync', 'synchronous_commit', 'full_page_writes', 'listen_addresses')";
        assertThat(cluster.query("BES1", settings)).containsExactlyInAnyOrder("on", "on", "on", "127.0.0.1");
        Server front = description.frontEnd();
        assertThatThrownBy(
                        new Server("FES1", front.host(), front.port(), front.database(), front.user(), "guess")
                                ::connect)
                .hasMessageContaining("password authentication failed");

        StringBuilder visible = new StringBuilder();
        processes()
                .forEach(process -> visible.append(process.info().commandLine().orElseThrow()));
        try (Stream<Path> files = Files.walk(cluster.directory())) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".log")).toList()) {
                visible.append(Files.readString(file, ISO_8859_1));
            }
        }
        String kafkaPassword =
                description.kafka().clientProperties().get("sasl.jaas.config").replaceAll(".*password=\"|\";", "");
        assertThat(visible.toString())
                .contains("t2_p1") // So the tasks in Kafka's own files were searched too.
                .doesNotContain(
                        front.password(), description.backEnd("BES1").server().password(), kafkaPassword);
    }
}
