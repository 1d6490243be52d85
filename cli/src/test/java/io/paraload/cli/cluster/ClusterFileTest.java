package io.paraload.cli.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.paraload.dictionary.Server;
import io.paraload.format.TextEncoding;
import io.paraload.protocol.internal.ClientProperties;
import io.paraload.worker.WorkerSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClusterFileTest {
    /** Users have files like this one, so it must always open. */
    private static final String VERSION_1 = """
            {"version": 1, "encoding": "Shift_JIS",
             "kafka": {"bootstrapServers": "127.0.0.1:9", "topicPrefix": "paraload", "clientProperties": {"a": "b"}},
             "frontEnd": {"name": "FES1", "host": "127.0.0.1", "port": 1, "database": "d", "user": "u", "password": "secret"},
             "backEnds": [{"name": "BES1", "host": "127.0.0.1", "port": 2, "database": "d", "user": "u", "password": "secret",
               "worker": {"host": "127.0.0.1", "port": 0, "connections": 32,
                          "spoolDirectory": "spool/BES1", "dataDirectory": "servers/BES1"}}],
             "rdareas": [{"name": "RD1", "server": "BES1"}]}""";

    @TempDir
    Path directory;

    @Test
    void version1OpensAndIsWrittenBackPrivately() throws Exception {
        Cluster cluster = read(VERSION_1);
        assertThat(cluster.encoding()).isEqualTo(TextEncoding.SHIFT_JIS);
        assertThat(cluster.backEnd("BES1").worker().dataDirectory()).isEqualTo(directory.resolve("servers/BES1"));
        assertThat(cluster.toString()).doesNotContain("secret");
        Files.delete(Cluster.fileIn(directory));
        cluster.write();
        assertThat(Cluster.read(directory)).isEqualTo(cluster);
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(Cluster.fileIn(directory))))
                .isEqualTo("rw-------");
    }

    @Test
    void metricsStayOnLoopbackUnlessTheFileSaysOtherwise() throws Exception {
        assertThat(read(VERSION_1).backEnd("BES1").metrics()).isEqualTo(new MetricsAddress("127.0.0.1", 0));

        Cluster cluster = read(VERSION_1.replace(
                "\"connections\"", "\"metricsHost\": \"db1\", \"metricsPort\": 9400, \"connections\""));
        Files.delete(Cluster.fileIn(directory));
        cluster.write();
        assertThat(Cluster.read(directory).backEnd("BES1").metrics()).isEqualTo(new MetricsAddress("db1", 9400));
    }

    @Test
    void allMistakesAreToldAtOnce() {
        assertThatThrownBy(() -> read(VERSION_1
                        .replace("\"port\": 2", "\"prot\": 2")
                        .replace("\"server\": \"BES1\"", "\"server\": \"X\"")))
                .hasMessageContainingAll("backEnds[0].port is missing", "prot is not a setting", "names no back end");
    }

    @Test
    void onlyVersion1LetsRowsLeaveTheMachineWithoutTls() throws Exception {
        String remote = VERSION_1.replace("{\"host\": \"127.0.0.1\"", "{\"host\": \"db1\"");

        assertThat(read(remote).network().plainOffLoopback()).isTrue();
        assertThatThrownBy(() -> read(remote.replace("\"version\": 1", "\"version\": 2")))
                .hasMessageContaining("needs a tls section");
    }

    @Test
    void theShippedExampleOpensAndKeepsItsSettingsWhenItGrows() throws Exception {
        Cluster cluster = read(Files.readString(Path.of("../deploy/examples/cluster.json")));
        BackEnd first = cluster.backEnds().get(0);
        WorkerSettings worker = new WorkerSettings("NEW", "new", 0, 1, directory.resolve("spool"), null);

        cluster.add(new BackEnd(new Server("NEW", "new", 1, "d", "u", "p"), worker));

        Cluster grown = Cluster.read(directory);
        assertThat(grown.backEnds())
                .startsWith(first)
                .last()
                .extracting(BackEnd::worker)
                .isEqualTo(worker);
        assertThat(List.of(grown.kafka(), grown.network(), grown.frontEnd()))
                .containsExactly(cluster.kafka(), cluster.network(), cluster.frontEnd());
    }

    @Test
    void clientPropertiesThatWouldBreakLoadsAreRefusedByName() throws Exception {
        String refused = """
                "transactional.id": "t", "group.instance.id": "i", "group.protocol": "consumer", "session.timeout.ms": "45s\"""";
        assertThatThrownBy(() -> read(VERSION_1.replace("\"a\": \"b\"", refused)))
                .hasMessageContainingAll(
                        "kafka.clientProperties.transactional.id cannot be set",
                        "group.instance.id cannot be set",
                        "group.protocol must be classic",
                        "session.timeout.ms must be a number");

        String passedOver = "\"acks\": \"0\", \"client.id\": \"c\", \"session.timeout.ms\": \"45000\"";
        assertThat(ClientProperties.ignoredOf(read(VERSION_1.replace("\"a\": \"b\"", passedOver))
                        .kafka()
                        .clientProperties()))
                .containsExactly("acks", "client.id");
    }

    @Test
    void aNewerVersionIsRefused() {
        assertThatThrownBy(() -> read(VERSION_1.replace("\"version\": 1", "\"version\": 3")))
                .hasMessageContaining("newer release");
    }

    @Test
    void brokenJsonDoesNotShowThePassword() {
        assertThatThrownBy(() -> read(VERSION_1.replace("\"secret\"", "secret")))
                .hasMessageContaining("line 3")
                .hasMessageNotContaining("secret");
    }

    private Cluster read(String text) throws Exception {
        Files.writeString(Cluster.fileIn(directory), text);
        return Cluster.read(directory);
    }
}
