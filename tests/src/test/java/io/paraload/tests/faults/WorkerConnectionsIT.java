package io.paraload.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.paraload.cli.Ports;
import io.paraload.dictionary.Server;
import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.TypeKind;
import io.paraload.protocol.message.Relation;
import io.paraload.protocol.message.StorePath;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import io.paraload.tests.fixtures.Loopback;
import io.paraload.tests.fixtures.PostgresInstallation;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import io.paraload.tests.fixtures.Tool;
import io.paraload.worker.store.BackEnd;
import io.paraload.worker.store.SpoolFiles;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** How many connections a worker holds, how they are set up, and how it watches them. */
class WorkerConnectionsIT {
    private static final Column COLUMN_K = new Column("k", ColumnType.of(TypeKind.INTEGER), false, null);
    private static final Duration SILENCE = Duration.ofSeconds(2);

    private final List<String> losses = new CopyOnWriteArrayList<>();
    private TestCluster cluster;
    private Server bes1;

    @BeforeEach
    void connect() throws Exception {
        cluster = TestCluster.shared();
        bes1 = cluster.description().backEnd("BES1").server();
    }

    private Server login(String role, String options) throws Exception {
        cluster.execute("BES1", "create role " + role + " login password 'p' " + options);
        return new Server("BES1", bes1.host(), bes1.port(), bes1.database(), role, "p");
    }

    private BackEnd backEnd(Server login, int connections) {
        return new BackEnd(
                login.dataSource(),
                connections,
                new SpoolFiles(cluster.file(".")),
                cluster.directory().resolve("servers/BES1"),
                Runnable::run,
                SILENCE);
    }

    private int sessionCount(String role) throws Exception {
        return cluster.query("BES1", "select pid from pg_stat_activity where usename = '" + role + "'")
                .size();
    }

    @Test
    void anIdleWorkerGivesUpAllButOneConnection() throws Exception {
        try (BackEnd backEnd = backEnd(login("idler", ""), 32)) {
            List<BackEnd.Lease> leases = new ArrayList<>();
            while (leases.size() < 12) {
                leases.add(backEnd.lease());
            }
            for (BackEnd.Lease lease : leases) {
                lease.keep();
                lease.close();
            }
            assertThat(sessionCount("idler")).isGreaterThanOrEqualTo(12);

            await().atMost(Duration.ofMinutes(1))
                    .during(Duration.ofSeconds(1))
                    .pollInSameThread()
                    .until(() -> {
                        backEnd.checkLeases();
                        return sessionCount("idler") == 1;
                    });
        }
    }

    @Test
    void aRolesTimeLimitsAndLaxCommitsReachNeitherATaskNorItsFileNote() throws Exception {
        Server login = login("hasty", "superuser");
        List<String> limits = List.of(
                "statement_timeout",
                "idle_in_transaction_session_timeout",
                "idle_session_timeout",
                "transaction_timeout",
                "lock_timeout");
        for (String limit : limits) {
            cluster.execute("BES1", "alter role hasty set " + limit + " = '9s'");
        }
        cluster.execute("BES1", "alter role hasty set synchronous_commit = off");
        TestTable table = new TestTable(cluster, "(K INTEGER) IN RD1");
        Task task = Task.newBuilder()
                .setId(TaskId.newBuilder().setLoadId(UUID.randomUUID().toString()))
                .setPath(StorePath.STORE_PATH_DIRECT)
                .addPartitions(Relation.newBuilder()
                        .setSchema("_paraload_data")
                        .setName(table.relation(0).split("\\.", 2)[1]))
                .build();
        cluster.execute("BES1", """
                create function tell_settings() returns trigger language plpgsql as $$ begin
                    raise 'settings: %%', (select string_agg(current_setting(name), ' ') from unnest('{synchronous_commit,%s}'::text[]) name);
                end $$""".formatted(String.join(",", limits)));
        // The note is inserted on a spare connection, and deleted on the task's own.
        for (String event : List.of("insert", "delete")) {
            cluster.execute(
                    "BES1",
                    "create or replace trigger tell before " + event + " on _paraload.direct_files"
                            + " for each row when (session_user = 'hasty') execute function tell_settings()");
            try (BackEnd backEnd = backEnd(login, 1);
                    BackEnd.Lease lease = backEnd.lease()) {
                assertThatThrownBy(() -> lease.begin(task, List.of(COLUMN_K)))
                        .hasMessageContaining("settings: on 0 0 0 0 0");
            } finally {
                cluster.execute("BES1", "drop trigger tell on _paraload.direct_files");
            }
        }
    }

    @Test
    void aTaskThatHasTheLastConnectionOfItsLoginIsNotGivenUp() throws Exception {
        try (BackEnd backEnd = backEnd(login("limited", "connection limit 1"), 1)) {
            backEnd.allowSlowConnections();
            assertWatches(backEnd, "limited");
        }
    }

    @Test
    void aTaskBehindPgBouncerIsNotGivenUp() throws Exception {
        Path pgbouncer = Tool.PGBOUNCER.require();
        login("pooled", "");
        int port = Loopback.freePort();
        Path settings = cluster.write("pgbouncer.ini", """
                [databases]
                pooled = host=127.0.0.1 port=%d dbname=%s user=pooled password=p
                [pgbouncer]
                listen_addr = 127.0.0.1
                listen_port = %d
                unix_socket_dir =
                auth_type = any
                ignore_startup_parameters = extra_float_digits
                """.formatted(bes1.port(), bes1.database(), port));
        Run pooler = new Run(PostgresInstallation.notAsRoot(pgbouncer, settings.toString()));
        try {
            await().atMost(Duration.ofMinutes(1)).until(() -> Ports.isListening(Loopback.HOST + ":" + port));
            try (BackEnd backEnd = backEnd(new Server("BES1", Loopback.HOST, port, "pooled", "pooled", "p"), 1)) {
                assertWatches(backEnd, "pooled");
            }
        } finally {
            pooler.process().destroyForcibly();
            pooler.end();
        }
    }

    /** The task outlasts the silence, and the end of its session is still noticed. */
    private void assertWatches(BackEnd backEnd, String role) throws Exception {
        try (BackEnd.Lease lease = backEnd.lease(losses::add)) {
            await().atMost(Duration.ofMinutes(1))
                    .during(SILENCE.plusSeconds(1))
                    .pollInSameThread()
                    .until(() -> {
                        backEnd.checkLeases();
                        return losses.isEmpty();
                    });
            cluster.execute(
                    "BES1",
                    "select pg_terminate_backend(pid, 60000) from pg_stat_activity where usename = '" + role + "'");
            await().atMost(Duration.ofMinutes(1)).pollInSameThread().until(() -> {
                backEnd.checkLeases();
                return !losses.isEmpty();
            });
            assertThat(losses).containsOnly("its session on the server was ended");
            lease.cancel();
        }
    }

    @Test
    void aConnectionToAnotherServerThanTheTaskNamesIsNotLent() {
        try (BackEnd backEnd = backEnd(bes1, 1)) {
            assertThatThrownBy(() -> backEnd.lease(
                            Task.newBuilder().setServerIdentity("another").build(), losses::add))
                    .hasMessageContaining("restarted or failed over")
                    .matches(BackEnd::isDisconnection);
        }
    }
}
