package io.paraload.tests.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.paraload.cli.cluster.Cluster;
import io.paraload.dictionary.Installer;
import io.paraload.dictionary.Sql;
import io.paraload.protocol.Network;
import io.paraload.protocol.Timeouts;
import io.paraload.protocol.message.StorePath;
import io.paraload.protocol.stream.RowReceiver;
import io.paraload.protocol.stream.RowSender;
import io.paraload.protocol.stream.Tls;
import io.paraload.tests.fixtures.AppendingExit;
import io.paraload.tests.fixtures.Distribution;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.Slow;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A coordinator and three back ends on hosts of their own, with TLS on every connection. */
@Slow(minutes = 8)
class NetworkIT {
    private Lab lab;
    private TestCluster cluster;

    @BeforeEach
    void connect() throws Exception {
        lab = Lab.shared();
        cluster = lab.client();
    }

    private TestTable table(int slot) throws Exception {
        return new TestTable(cluster, "(K INTEGER, V TEXT) " + Lab.placement(slot, 3));
    }

    private static void assertHolds(TestTable table, long count) throws Exception {
        assertThat(table.value("count(*) || ' ' || count(distinct k) || ' ' || sum(k)"))
                .isEqualTo(count + " " + count + " " + count * (count + 1) / 2);
    }

    @Test
    void aLoadRidesOutAShortPartition() throws Exception {
        lab.requireNamespaces();
        TestTable table = table(0);
        Run load = table.loadFromPipe("-d");
        OutputStream input = load.process().getOutputStream();
        input.write(TestTable.lines(1, 100_000, "before").getBytes(UTF_8));

        lab.hosts().setConnected("client", false);
        try {
            input.write(TestTable.lines(100_001, 200_000, "during").getBytes(UTF_8));
            input.close();
            assertThat(load.process().waitFor(2, TimeUnit.SECONDS)).isFalse();
        } finally {
            lab.hosts().setConnected("client", true);
        }

        load.end().expect(0, "200000 rows loaded", "path=direct");
        assertHolds(table, 200_000);
    }

    @Test
    void afterALongPartitionTheLostTaskIsReadAgain() throws Exception {
        lab.requireNamespaces();
        HeldLoad load =
                new HeldLoad(lab, 0, new HeldLoad.Kind(HeldLoad.Stage.STORING, StorePath.STORE_PATH_DIRECT, true));
        load.start();

        lab.hosts().setConnected("worker1", false);
        try {
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> load.command().run().outputSoFar().contains("reading the input again for RD1"));
        } finally {
            lab.hosts().setConnected("worker1", true);
        }
        load.release();

        load.end().expect(0, "nothing heard for " + Lab.SILENCE_SECONDS + " s");
        assertThat(load.isLoaded()).isTrue();
        lab.awaitClean();
    }

    @Test
    void anAddedWorkerTakesTasksAndFinishesThemWhenItIsStopped() throws Exception {
        TestTable table = new TestTable(cluster, "(K INTEGER, V TEXT) FIX HASH HASH6 BY K IN (RD1, RD4)");
        Lab.Part added = lab.startSpareWorker();
        String address = added.awaitReady();
        Run load = table.loadFromPipe("-d", "--report=r.json");
        cluster.awaitRow(
                "BES1", "select 1 from pg_stat_activity where application_name like 'paraload:%' having count(*) = 2");

        added.terminate();
        await().atMost(Duration.ofMinutes(1))
                .until(() -> !cluster.run("pdls").output().contains(address));
        load.process().getOutputStream().write(TestTable.lines(1, 1000, "v").getBytes(UTF_8));

        load.end().expect(0);
        assertHolds(table, 1000);
        assertThat(cluster.file("r.json")).content().containsOnlyOnce(address);
        assertThat(added.run().end().output()).endsWith("pdworker: stopped\n");
    }

    @Test
    void twentyLoadsRunAtOnce() throws Exception {
        List<TestTable> tables = new ArrayList<>();
        List<Run> loads = new ArrayList<>();
        for (int slot = 0; slot < 20; slot++) {
            tables.add(table(slot));
            loads.add(tables.get(slot).loadFromPipe("-d"));
            cluster.awaitRow("FES1", "select 1 from _paraload.loads where ended_at is null having count(*) > " + slot);
        }

        List<Future<Run.Ending>> endings = new ArrayList<>();
        for (Run load : loads) {
            byte[] rows = TestTable.lines(1, 50_000 + endings.size(), "v").getBytes(UTF_8);
            endings.add(TestTable.inBackground(() -> {
                load.process().getOutputStream().write(rows);
                return load.end();
            }));
        }

        for (int slot = 0; slot < 20; slot++) {
            endings.get(slot).get().expect(0);
            assertHolds(tables.get(slot), 50_000 + slot);
        }
    }

    @Test
    void aWrongCertificateIsRefusedByEitherEnd() throws Exception {
        String address = lab.part("worker1").awaitReady();
        int port = Integer.parseInt(address.split(":", 2)[1]);
        Path other = cluster.file("other");
        Run.of(Distribution.TREE.resolve("deploy/make-certificates").toString(), other.toString(), "stranger")
                .expect(0);
        Tls ours = cluster.description().network().tls();
        Tls theirs =
                new Tls(ours.caFile(), other.resolve("stranger/certificate.pem"), other.resolve("stranger/key.pem"));
        Tls distrustful = new Tls(other.resolve("ca.pem"), ours.certificateFile(), ours.keyFile());

        assertThatThrownBy(() -> probe(theirs, port)).hasMessageContaining("TLS failed");
        assertThatThrownBy(() -> probe(distrustful, port)).hasMessageContaining("TLS failed");
        assertThatThrownBy(() -> probe(null, port)).isInstanceOf(IOException.class);

        probe(ours, port);
        TestTable.assertLoaded(table(0).replace("1,a\n"), 1, StorePath.STORE_PATH_DIRECT);
    }

    private void probe(Tls tls, int port) throws IOException {
        try (RowSender sender = new RowSender(new Network(Timeouts.DEFAULT, tls, true))) {
            sender.probe(lab.hosts().address("worker1"), port);
        }
    }

    @Test
    void aWorkerMustHaveTheCertificateOfItsHost() throws Exception {
        Tls fromElsewhere = cluster.description().network().tls();
        Network network = new Network(Timeouts.DEFAULT, fromElsewhere, false);

        try (RowReceiver worker = RowReceiver.listen("127.0.0.1", 0, network, (open, replies) -> Optional.empty());
                RowSender sender = new RowSender(network)) {
            assertThatThrownBy(() -> sender.probe("127.0.0.1", worker.port()))
                    .hasMessageContainingAll("TLS failed", "127.0.0.1");
        }
    }

    @Test
    void pdlsSaysHowToMendEachMistake() throws Exception {
        cluster.run("pdls").expect(0, "TLS");
        Path directory = Files.createDirectory(cluster.file("mistaken"));
        String right = Files.readString(Cluster.fileIn(cluster.directory()));
        Files.writeString(
                Cluster.fileIn(directory),
                right.replace(cluster.description().backEnd("BES2").server().password(), "wrong")
                        .replace("username=\\\"paraload", "username=\\\"nobody"));
        ProcessBuilder pdls = cluster.command("pdls");
        pdls.environment().put("PDDIR", directory.toString());

        new Run(pdls)
                .end()
                .expect(
                        8,
                        "BES2 refuses the login",
                        "kafka.clientProperties",
                        "cannot read " + directory.resolve("ca.pem"));
    }

    @Test
    void aWorkerReadsAFileOnItsHostOnlyFromItsInputDirectory() throws Exception {
        TestTable table = table(0);
        Path directory = Files.createDirectories(cluster.file("worker2/input"));
        Path file = Files.writeString(directory.resolve("rows"), TestTable.lines(1, 900_000, "from afar"));
        cluster.write("far.ctl", "source BES2:" + file + "\n");
        cluster.run("pdparaload", "-d", table.name(), "far.ctl").expect(0);
        assertHolds(table, 900_000);
        Path outside = cluster.write("outside", "1,a\n");
        for (Path other : List.of(
                outside,
                directory.resolve("../../outside"),
                Files.createSymbolicLink(directory.resolve("link"), outside))) {
            cluster.write("far.ctl", "source BES2:" + other + "\n");
            cluster.run("pdparaload", "-d", table.name(), "far.ctl").expect(8, "on BES2", "inputDirectories");
        }
        assertHolds(table, 900_000);
    }

    @Test
    void aFileThatChangesWhileAWorkerReadsItFailsTheLoad() throws Exception {
        TestTable table = table(0);
        table.replace("1,old\n");
        // Longer than what is asked for ahead.
        Path file = Files.writeString(
                Files.createDirectories(cluster.file("worker2/input")).resolve("growing"),
                TestTable.lines(1, 12_000, "v".repeat(1000)));
        Files.writeString(Path.of(file + ".late"), "0,late\n");
        cluster.write("far.ctl", "source BES2:" + file + "\n" + AppendingExit.at(1, file));

        cluster.run("pdparaload", "-d", table.name(), "far.ctl")
                .expect(8, file + ": on BES2, it changed during the load", "let its writer finish");
        assertThat(table.rows()).containsExactly("(1,old)");
    }

    @Test
    void pdlsFindsARootCertificateThatTheFrontEndLacks() throws Exception {
        TestTable table = table(0);
        Path description = Cluster.fileIn(cluster.directory());
        String right = Files.readString(description);
        Path onFrontEnd = cluster.file("fes1/data/ca.pem");
        // Commands run beside that file, and a server in its data directory.
        String path = "/proc/self/cwd/ca.pem";
        try {
            Files.writeString(description, right.replaceAll("(\"sslRootCertificate\": \")[^\"]*", "$1" + path));
            cluster.run("pdstart").expect(0);
            String[] query = {"--csv", "-c", "select count(*) from " + table.name()};
            cluster.run("pdsql", query).expect(8, path, "pdls says what to do");
            cluster.run("pdls").expect(8, "FES1 cannot reach BES3", path, "at that path on the host of FES1");

            Files.copy(cluster.file("ca.pem"), onFrontEnd);
            cluster.run("pdls").expect(0);
            cluster.run("pdsql", query).expect(0, "0\n");
        } finally {
            Files.deleteIfExists(onFrontEnd);
            Files.writeString(description, right);
            Cluster restored = cluster.description();
            Installer.install(restored.servers(), restored.encoding(), restored.rdareas());
        }
    }

    @Test
    void aWorkersHealthCheckFailsWhileItsServerRefusesIt() throws Exception {
        for (String host : List.of("worker1", "worker2", "worker3")) {
            lab.checkHealth(host).expect(0, "up");
        }
        Path rules = cluster.file("bes3/data/pg_hba.conf");
        String admitting = Files.readString(rules);
        try (Connection kept = cluster.connect("BES3")) {
            try {
                Files.writeString(rules, "hostssl all all all reject\n");
                Sql.execute(kept, "select pg_reload_conf()");
                await().atMost(Duration.ofMinutes(1)).untilAsserted(() -> {
                    Sql.execute(
                            kept,
                            "select pg_terminate_backend(pid) from pg_stat_activity"
                                    + " where backend_type = 'client backend' and pid <> pg_backend_pid()");
                    lab.checkHealth("worker3").expect(1, "its server does not answer");
                });
            } finally {
                Files.writeString(rules, admitting);
                Sql.execute(kept, "select pg_reload_conf()");
            }
        }
        await().atMost(Duration.ofMinutes(1))
                .untilAsserted(() -> lab.checkHealth("worker3").expect(0));
        lab.awaitAllUp();
    }
}
