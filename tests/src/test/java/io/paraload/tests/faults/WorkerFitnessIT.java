package io.paraload.tests.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.paraload.cli.cluster.Cluster;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.RdareaResult;
import io.paraload.coordinator.Recovery;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Servers;
import io.paraload.dictionary.Sql;
import io.paraload.protocol.queue.KafkaSettings;
import io.paraload.protocol.queue.KafkaTaskQueue;
import io.paraload.tests.fixtures.Distribution;
import io.paraload.tests.fixtures.Loopback;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import io.paraload.worker.Worker;
import io.paraload.worker.WorkerSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** Only a worker that can store in the right database takes tasks. The cluster's broker checks ACLs. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class WorkerFitnessIT {
    private static final int ROWS = 400;
    private static final String PLACEMENT =
            "(K INTEGER, V TEXT) FIX HASH HASH6 BY K IN (RD1, RD3, RD5, RD7, RD9, RD11, RD2)";

    private static TestCluster cluster;
    private static TestTable table;
    private static KafkaSettings kafka;
    private static Server bes1;

    // Each has the table, with its first rows.
    private static Server clone;
    private static Server copy;
    private static Server standby;

    private ExtraWorkers workers;

    @BeforeAll
    static void makeClusterAndCopies() throws Exception {
        cluster = new TestCluster(Files.createTempDirectory("paraload-test"), Distribution.TREE, List.of());
        cluster.run("pdinit", "--rdareas=12", "--wal-level=replica").expect(0);
        Path broker = cluster.directory().resolve("kafka/server.properties");
        Files.writeString(
                broker,
                Files.readString(broker).replace(" user_paraload=", " user_loader=\"loader\" user_paraload=") + """
                authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer
                super.users=User:paraload
                """);
        cluster.run("pdstart").expect(0);
        kafka = cluster.description().kafka();
        bes1 = cluster.description().backEnd("BES1").server();
        table = new TestTable(cluster, PLACEMENT);
        assertLoads("first");

        stop(cluster.process("worker-BES1"));
        try (Connection connection = at(bes1.port(), "template1").connect()) {
            Sql.execute(connection, "create database clone template " + bes1.database());
        }
        clone = at(bes1.port(), "clone");
        control("stop", cluster.directory().resolve("servers/BES1"), 0);
        for (String name : List.of("copy", "standby")) {
            Run.of(
                            "cp",
                            "-a",
                            cluster.directory().resolve("servers/BES1").toString(),
                            cluster.file(name).toString())
                    .expect(0);
        }
        Files.createFile(cluster.file("standby/standby.signal"));
        copy = at(Loopback.freePort(), bes1.database());
        standby = at(Loopback.freePort(), bes1.database());
        control("start", cluster.file("copy"), copy.port());
        control("start", cluster.file("standby"), standby.port());
        cluster.run("pdstart").expect(0);
    }

    private static void stop(ProcessHandle process) {
        process.destroy();
        await().atMost(Duration.ofMinutes(1)).until(() -> !process.isAlive());
    }

    private static Server at(int port, String database) {
        return new Server("BES1", bes1.host(), port, database, bes1.user(), bes1.password());
    }

    private static void control(String action, Path data, int port) throws Exception {
        new Run(cluster.postgres()
                        .program(
                                "pg_ctl", action, "--pgdata=" + data, "--log=" + data + ".log", "--options=-p " + port))
                .end()
                .expect(0);
    }

    @AfterAll
    static void removeCluster() throws Exception {
        try {
            for (String name : List.of("copy", "standby")) {
                if (Files.exists(cluster.file(name + "/postmaster.pid"))) {
                    control("stop", cluster.file(name), 0);
                }
            }
        } finally {
            cluster.remove();
        }
    }

    @BeforeEach
    void prepare() {
        workers = new ExtraWorkers(cluster);
    }

    @AfterEach
    void stopWorkers() throws Exception {
        workers.stop();
    }

    private static void assertLoads(String text) throws Exception {
        assertThat(table.replace(TestTable.lines(1, ROWS, text)).failure()).isNull();
        assertHolds(text);
    }

    private static void assertHolds(String text) throws Exception {
        assertThat(table.value("concat_ws(' ', count(*), count(distinct k), min(v), max(v))"))
                .isEqualTo(ROWS + " " + ROWS + " " + text + " " + text);
    }

    private static List<String> query(Server server, String sql) throws Exception {
        try (Connection connection = server.connect()) {
            return TestCluster.query(connection, sql);
        }
    }

    private static void assertUnchanged(Server server) throws Exception {
        String prepared = "select gid from pg_prepared_xacts where database = current_database()";
        await().atMost(Duration.ofMinutes(1))
                .until(() -> query(server, prepared).isEmpty());
        assertThat(query(server, "select distinct v from " + table.parent())).containsExactly("first");
        assertThat(query(server, "select prefix from _paraload.fences")).isEmpty();
    }

    private static Run.Ending loadFromPipe(TestCluster host, String text) throws Exception {
        host.write("pipe.ctl", "source /dev/stdin\n");
        Run load = new Run(host.command("pdparaload", "-d", "--verify", table.name(), "pipe.ctl"));
        load.process().getOutputStream().write(TestTable.lines(1, ROWS, text).getBytes(UTF_8));
        return load.end();
    }

    @Test
    void workersOnOtherDatabasesTakeNoTaskAndPdlsNamesThem() throws Exception {
        List<Future<Worker>> starting = new ArrayList<>();
        for (Server server : List.of(
                clone, copy, standby, cluster.description().backEnd("BES2").server())) {
            starting.add(TestTable.inBackground(() -> workers.start(server)));
        }
        List<Worker> strays = new ArrayList<>();
        for (Future<Worker> worker : starting) {
            strays.add(worker.get());
        }
        Run.Ending listing =
                cluster.run("pdls").expect(8, "is a standby", "is not the one that the command knows as BES1");

        // A pipe allows no second try.
        loadFromPipe(cluster, "second").expect(0);

        assertHolds("second");
        for (Worker stray : strays) {
            listing.expect(8, "the worker of BES1 at " + stray.address() + " cannot store");
            assertThat(stray.counters().rows()).isZero();
        }
        assertThat(listing.output()).containsPattern("worker +BES1 +\\S+ +up");
        for (Server server : List.of(clone, copy, standby)) {
            assertUnchanged(server);
        }
    }

    @Test
    void aHostThatKnowsTheCloneLoadsNothingThoughItsWorkerAgrees() throws Exception {
        assertLoads("before");
        TestCluster host = workers.host(clone, kafka);
        Path file = Cluster.fileIn(host.directory());
        Files.writeString(file, Files.readString(file).replaceFirst("\\{", "{\"timeouts\": {\"answerSeconds\": 5},"));
        String address = workers.launch(host);

        Future<Run.Ending> listing = TestTable.inBackground(() -> host.run("pdls"));
        loadFromPipe(host, "wrong").expect(8, "no worker of BES1 took its tasks", "cannot store", "is not the one");

        listing.get()
                .expect(8, address + " cannot store: the database clone", "the front end reads as BES1", "run pdstart");
        assertHolds("before");
        assertUnchanged(clone);
    }

    @Test
    void whatAnOldWorkerPreparesOnACopyIsLoadedAgainElsewhere() throws Exception {
        Worker old = workers.startOld(copy);
        cluster.run("pdls").expect(0, old.address() + " runs an earlier release");

        assertLoads("again");
        assertThat(old.counters().rows()).isPositive();
        assertUnchanged(copy);

        loadFromPipe(cluster, "lost")
                .expect(8, old.address(), "prepared in another database", "the table is as it was");
        assertHolds("again");
        assertUnchanged(copy);
    }

    /** Under a name that the cluster's own workers do not know, so that they leave it to us. */
    @Test
    void recoveryEndsNothingOnAnotherDatabase() throws Exception {
        String load = UUID.randomUUID().toString();
        String definition = UUID.randomUUID().toString();
        cluster.execute("BES1", """
                begin; insert into _paraload.receipts values ('%1$s', 'RD1', 1, 1); prepare transaction 'paraload:%1$s:0:1';
                begin; create table defined (); prepare transaction 'paraload-definition:%2$s:GHOST'""".formatted(load, definition));
        cluster.execute("FES1", """
                create server "GHOST" foreign data wrapper postgres_fdw options (host '%s', port '%d', dbname '%s');
                create user mapping for public server "GHOST" options (user '%s', password '%s');
                insert into _paraload.loads (id, owner, table_name, servers, state) values ('%s', 'O', 'T', '{GHOST}', 'COMMITTING');
                insert into _paraload.pending_definitions values ('%s', '{GHOST}', true)""".formatted(
                        bes1.host(), bes1.port(), bes1.database(), bes1.user(), bes1.password(), load, definition));

        assertThat(settleOn(clone)).hasSize(2);
        assertThat(settleOn(copy)).hasSize(2);
        // While the front end cannot reach its own, only its address can vouch for a server.
        cluster.execute("FES1", "alter user mapping for public server \"GHOST\" options (set password 'wrong')");
        assertThat(settleOn(copy)).hasSize(2);
        assertThat(settleOn(bes1)).isEmpty();

        assertThat(cluster.query(
                        "BES1",
                        "select rdarea from _paraload.receipts where load_id = '" + load
                                + "' and to_regclass('defined') is not null"))
                .containsExactly("RD1");
        assertUnchanged(clone);
        assertUnchanged(copy);
    }

    @Test
    void whatIsStillPreparedOfAnEndedLoadFollowsItsRecord() throws Exception {
        Map<String, String> loads = new HashMap<>();
        for (String state : List.of("COMMITTED", "ABORTED")) {
            String id = UUID.randomUUID().toString();
            loads.put(state, id);
            cluster.execute(
                    "BES2",
                    "begin; insert into _paraload.receipts values ('%1$s', 'LEFT', 1, 1); prepare transaction 'paraload:%1$s:0:1'"
                            .formatted(id));
            cluster.execute("FES1", """
                    insert into _paraload.loads (id, owner, table_name, servers, state, ended_at, transactions)
                    values ('%1$s', 'O', 'T', '{BES2}', '%2$s', now(), '{paraload:%1$s:0:1}')""".formatted(id, state));
        }
        cluster.execute("BES2", "begin; prepare transaction 'paraload:not:of:ours'");

        try (Dictionary dictionary = Dictionary.open(cluster.description().servers())) {
            Recovery.settleLeftovers(dictionary, "BES2");
        }

        assertThat(cluster.query("BES2", "select load_id from _paraload.receipts where rdarea = 'LEFT'"))
                .containsExactly(loads.get("COMMITTED"));
        assertThat(cluster.query("BES2", "select gid from pg_prepared_xacts")).containsExactly("paraload:not:of:ours");
        cluster.execute("BES2", "rollback prepared 'paraload:not:of:ours'");
    }

    private static List<String> settleOn(Server server) throws Exception {
        Server ghost =
                new Server("GHOST", server.host(), server.port(), server.database(), server.user(), server.password());
        try (Dictionary dictionary =
                Dictionary.open(new Servers(cluster.description().frontEnd(), List.of(ghost)))) {
            return Recovery.settleOrphans(dictionary);
        }
    }

    @Test
    void aWorkerWithAStalePasswordStandsAsideAndComesBack() throws Exception {
        cluster.execute("BES1", "create role second superuser login password 'old secret'");
        TestCluster host = workers.host(
                new Server("BES1", bes1.host(), bes1.port(), bes1.database(), "second", "old secret"), kafka);
        String address = workers.launch(host);

        Future<LoadResult> load;
        try (Connection holder = cluster.begin("BES1", "lock _paraload.receipts in share mode")) {
            load = TestTable.inBackground(() -> table.replace(TestTable.lines(1, ROWS, "moved")));
            String ofSecond = " from pg_stat_activity where usename = 'second' and wait_event_type = 'Lock'";
            cluster.awaitRow("BES1", "select 1" + ofSecond);
            cluster.execute("BES1", "alter role second password 'new secret'");
            cluster.execute("BES1", "select pg_terminate_backend(pid)" + ofSecond);
            holder.rollback();
        }
        assertThat(load.get().failure()).isNull();
        assertThat(load.get().rdareas()).anyMatch(rdarea -> rdarea.lastAttempt().number() > 1);
        assertHolds("moved");
        assertThat(cluster.run("pdls")
                        .expect(8, address + " cannot store", "password authentication failed")
                        .output())
                .doesNotContain("secret");

        Path file = Cluster.fileIn(host.directory());
        Files.writeString(file, Files.readString(file).replace("old secret", "new secret"));
        await().atMost(Duration.ofMinutes(1))
                .untilAsserted(() -> assertThat(table.replace("1,a\n").rdareas())
                        .anyMatch(rdarea -> rdarea.state() == RdareaResult.State.COMMITTED
                                && rdarea.lastAttempt().worker().equals(address)));
    }

    @Test
    void readWriteAndDescribeAreAllThatKafkaMustGrant() throws Exception {
        KafkaSettings loader = with(
                "sasl.jaas.config",
                "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"loader\" password=\"loader\";");
        assertThatThrownBy(() -> join(loader))
                .hasMessageContainingAll("paraload.tasks.BES1", "grant it Read, Write and Describe");
        grant(ResourceType.TOPIC, "paraload.", AclOperation.READ, AclOperation.WRITE, AclOperation.DESCRIBE);
        await().atMost(Duration.ofMinutes(1))
                .untilAsserted(() -> assertThatThrownBy(() -> join(loader))
                        .hasMessageContaining("Not authorized to access group: paraload.workers.BES1"));
        grant(ResourceType.GROUP, "paraload.workers.", AclOperation.READ, AclOperation.DESCRIBE);

        TestCluster host = workers.host(bes1, loader);
        String address = workers.launch(host);
        host.run("pdls").expect(0, address);
        loadFromPipe(host, "granted").expect(0);
        assertHolds("granted");
    }

    @Test
    void theSessionTimeoutOfTheClientPropertiesReachesTheBroker() {
        assertThatThrownBy(() -> join(with("session.timeout.ms", "900")))
                .hasMessageContainingAll("group.min.session.timeout.ms", "Set session.timeout.ms");
    }

    private static KafkaSettings with(String property, String value) {
        Map<String, String> properties = new HashMap<>(kafka.clientProperties());
        properties.put(property, value);
        return new KafkaSettings(kafka.bootstrapServers(), kafka.topicPrefix(), properties);
    }

    private static void join(KafkaSettings settings) throws Exception {
        Worker.start(
                        new WorkerSettings("BES1", Loopback.HOST, 0, 1, cluster.file("spool"), null),
                        bes1.dataSource(),
                        new KafkaTaskQueue(settings))
                .close();
    }

    private static void grant(ResourceType type, String prefix, AclOperation... operations) throws Exception {
        Map<String, Object> config = new HashMap<>(kafka.clientProperties());
        config.put("bootstrap.servers", kafka.bootstrapServers());
        try (Admin admin = Admin.create(config)) {
            admin.createAcls(Stream.of(operations)
                            .map(operation -> new AclBinding(
                                    new ResourcePattern(type, prefix, PatternType.PREFIXED),
                                    new AccessControlEntry("User:loader", "*", operation, AclPermissionType.ALLOW)))
                            .toList())
                    .all()
                    .get();
        }
    }

    @Test
    @Order(Integer.MAX_VALUE)
    void aStandbyThatTakesOverIsServedByTheRunningWorker() throws Exception {
        assertLoads("before");
        control("stop", cluster.directory().resolve("servers/BES1"), 0);
        assertThat(table.replace("1,a\n").failure()).hasMessageContaining("cannot be reached");
        control("restart", cluster.file("standby"), bes1.port());
        control("promote", cluster.file("standby"), 0);

        assertLoads("after");
        cluster.run("pdls").expect(0);
    }
}
