package io.paraload.tests.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import io.paraload.cli.Ports;
import io.paraload.protocol.message.Relation;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.StreamOpen;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import io.paraload.protocol.queue.KafkaAdmin;
import io.paraload.protocol.queue.KafkaSettings;
import io.paraload.protocol.queue.KafkaTaskQueue;
import io.paraload.protocol.queue.TaskQueue;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Strangers and users without rights are refused, and the cluster goes on serving. */
class SecurityIT {
    private static final byte OPEN = 1;
    private static final byte HEARTBEAT = 5;

    private TestCluster cluster;
    private TestTable table;

    @BeforeEach
    void connect() throws Exception {
        cluster = TestCluster.shared();
        table = new TestTable(cluster, "(K INTEGER) FIX HASH HASH6 BY K IN (RD1, RD2)");
        cluster.write("rows", "1\n");
        cluster.write("ctl", "source rows\n");
    }

    /** Else the shared cluster would go on asking other tests for passwords. */
    @AfterEach
    void forgetUsers() throws Exception {
        cluster.execute("FES1", "delete from _paraload.users");
    }

    @Test
    void aWrongTokenAndAnOversizedFrameLeaveARunningLoadAlone() throws Exception {
        Run load = table.loadFromPipe("-d");
        String session =
                "select split_part(application_name, ':', 2) from pg_stat_activity where application_name like 'paraload:%'";
        cluster.awaitRow("BES1", session);
        byte[] guess = StreamOpen.newBuilder()
                .setTask(TaskId.newBuilder()
                        .setLoadId(cluster.query("BES1", session).get(0))
                        .setRdarea("RD1")
                        .setAttempt(1))
                .setToken(ByteString.copyFrom(new byte[32]))
                .build()
                .toByteArray();

        assertRefused(guess.length, guess, "a wrong token");
        assertRefused(Integer.MAX_VALUE, new byte[0], "is over the limit");

        load.process().getOutputStream().write("1\n".getBytes(UTF_8));
        load.end().expect(0, "1 row loaded");
    }

    private void assertRefused(int length, byte[] body, String logged) throws Exception {
        String address;
        try (KafkaAdmin admin = KafkaAdmin.connect(cluster.description().kafka())) {
            address = admin.workerAddresses("BES1").stream()
                    .filter(Ports::isListening)
                    .findFirst()
                    .orElseThrow();
        }
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), Integer.parseInt(address.split(":", 2)[1]))) {
            socket.getOutputStream()
                    .write(ByteBuffer.allocate(9 + body.length)
                            .putInt(length)
                            .put(OPEN)
                            .putInt(0)
                            .put(body)
                            .array());
            assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                    .matches("[\0" + (char) HEARTBEAT + "]*");
        }
        await().untilAsserted(() -> assertThat(cluster.directory().resolve("log/worker-BES1.log"))
                .content()
                .contains(logged));
    }

    @Test
    void kafkaNeedsItsLogin() throws Exception {
        KafkaSettings right = cluster.description().kafka();
        Map<String, String> guess = new HashMap<>(right.clientProperties());
        guess.compute("sasl.jaas.config", (key, login) -> login.replace("password=\"", "password=\"x"));

        try (KafkaAdmin admin =
                KafkaAdmin.connect(new KafkaSettings(right.bootstrapServers(), right.topicPrefix(), guess))) {
            assertThatThrownBy(() -> admin.workerAddresses("BES1")).hasMessageContaining("Authentication failed");
        }
    }

    @Test
    void aTaskCannotNameATableThatPddefDidNotMake() throws Exception {
        BlockingQueue<Result> results = new LinkedBlockingQueue<>();
        String loadId = UUID.randomUUID().toString();
        try (TaskQueue.CoordinatorEnd queue =
                new KafkaTaskQueue(cluster.description().kafka()).coordinate(loadId, results::add, failure -> {})) {
            queue.publish(Task.newBuilder()
                    .setId(TaskId.newBuilder().setLoadId(loadId))
                    .setServer("BES1")
                    .addPartitions(Relation.newBuilder().setSchema("_paraload").setName("receipts"))
                    .build());

            assertThat(results.poll(1, TimeUnit.MINUTES).getFailed().getCause())
                    .contains("only the tables that pddef made");
        }
    }

    @Test
    void aLoadHasTheRightsOfItsUser() throws Exception {
        String name = "PARALOAD." + table.name();
        as("anyone/anything", "pdload", name, "ctl").expect(0);
        assertThat(cluster.pddef(
                                "GRANT CONNECT TO CLERK IDENTIFIED BY \"s3cret!\"; GRANT CONNECT TO X IDENTIFIED s3cret;")
                        .expect(4, "1 failed")
                        .output())
                .doesNotContainIgnoringCase("s3cret");
        String clerk = "clerk/\"s3cret!\"";

        as("anyone/anything", "pdload", name, "ctl").expect(8, "KFPL90007-E", "does not let ANYONE in");
        as("clerk/wrong", "pdload", name, "ctl").expect(8, "does not let CLERK in");
        as(clerk, "pdparaload", name, "ctl").expect(8, "lacks permission to INSERT");
        as(clerk, "pdsql", "-c", "table " + table.sqlName()).expect(8, "permission denied");
        define(clerk, "GRANT ALL ON " + name + " TO CLERK; DROP TABLE " + name + ";")
                .expect(4, "2 failed", "CLERK may not");
        cluster.pddef("GRANT INSERT, SELECT ON " + name + " TO CLERK;").expect(0);
        as(clerk, "pdparaload", "-d", "--path=direct", name, "ctl").expect(8, "lacks permission to DELETE");
        as(clerk, "pdparaload", name, "ctl").expect(0);
        as(clerk, "pdsql", "--csv", "-c", "table " + table.sqlName()).expect(0, "1\n1\n");
        as(clerk, "pdsql", "--csv", "-c", "select count(umoptions) from pg_user_mappings")
                .expect(0, "0");

        cluster.pddef("GRANT DELETE ON " + name + " TO CLERK;").expect(0);
        Run prompted = new Run(cluster.command("pdload", "-u", "clerk", "-d", name, "ctl"));
        prompted.process().getOutputStream().write("s3cret!\n".getBytes(UTF_8));
        prompted.end().expect(0, "path=direct");

        define(clerk, "CREATE TABLE OWN (K INTEGER) IN RD1;").expect(0);
        as(clerk, "pdload", "-d", "OWN", "ctl").expect(0);
        as(clerk, "pdsql", "--csv", "-c", "table own").expect(0, "1");
        assertDefinitionsNeedRights(clerk, name);
        cluster.pddef("REVOKE CONNECT FROM CLERK;").expect(0);
        as(clerk, "pdload", "OWN", "ctl").expect(8, "does not let CLERK in");
    }

    /** The clerk may select from that table, and not update it. */
    private void assertDefinitionsNeedRights(String clerk, String table) throws Exception {
        cluster.pddef("CREATE TABLE SECRET (K INT); REVOKE RDAREA RD80 FROM PUBLIC;")
                .expect(0);
        define(
                        clerk,
                        "CREATE VIEW V AS SELECT K FROM " + table + "; CREATE VIEW W AS SELECT K FROM PARALOAD.SECRET;"
                                + " CREATE TABLE FAR (K INT) IN RD80; GRANT DBA TO CLERK;")
                .expect(
                        4,
                        "4 statements, 3 failed",
                        "lacks permission to SELECT",
                        "may not use the RDAREA RD80",
                        "who has DBA");
        as(clerk, "pdsql", "-c", "update v set k = k").expect(8, "permission denied");
        cluster.pddef("GRANT CONNECT TO GUEST IDENTIFIED BY G;").expect(0);
        define(clerk, "GRANT SELECT ON V TO GUEST;").expect(0);
        as(clerk, "pdsql", "--csv", "-c", "table v").expect(0, "1");
        as("guest/g", "pdsql", "-c", "table clerk.v").expect(8, "permission denied");
        cluster.write("objects", "-t PARALOAD.SECRET\n");
        as(clerk, "pddefrev", "-f", "objects", "-o", "out").expect(8, "may not export");
        as(clerk, "pdhold", "-r", "RD80").expect(8, "may not");

        cluster.pddef("GRANT RDAREA RD80 TO PUBLIC; GRANT DBA TO CLERK;").expect(0);
        Run prompted = new Run(cluster.command("pdexp", "-u", "clerk", "-e", "out", "-f", "objects"));
        prompted.process().getOutputStream().write("s3cret!\n".getBytes(UTF_8));
        prompted.end().expect(0, "Exported 1 definition");
        cluster.pddef("REVOKE DBA FROM CLERK; REVOKE SCHEMA FROM CLERK;").expect(0);
        define(clerk, "DROP VIEW V; CREATE SCHEMA;").expect(4, "may not have a schema");
    }

    private Run.Ending define(String user, String statements) throws Exception {
        cluster.write("input", statements);
        return as(user, "pddef", "-R");
    }

    private Run.Ending as(String user, String command, String... arguments) throws Exception {
        ProcessBuilder program = cluster.command(command, arguments);
        program.environment().put("PDUSER", user);
        return new Run(
                        command.equals("pddef")
                                ? program.redirectInput(cluster.file("input").toFile())
                                : program)
                .end();
    }
}
