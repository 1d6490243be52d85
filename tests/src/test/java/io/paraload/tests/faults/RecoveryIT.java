package io.paraload.tests.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.paraload.coordinator.Recovery;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Servers;
import io.paraload.dictionary.Sql;
import io.paraload.format.TextEncoding;
import io.paraload.protocol.message.Relation;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import io.paraload.worker.store.BackEnd;
import io.paraload.worker.store.SpoolFiles;
import java.io.InputStream;
import java.sql.Connection;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Fences, cancelling, and the records that version 1 of the dictionary left. */
class RecoveryIT {
    private TestCluster cluster;

    @BeforeEach
    void connect() throws Exception {
        cluster = TestCluster.shared();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void pdcancelRollsALoadBackThoughItsCommandBeFrozen(boolean frozen) throws Exception {
        TestTable table = new TestTable(cluster, "(K INTEGER) FIX HASH HASH6 BY K IN (RD1, RD2)");
        table.replace("1\n");
        Run load = table.loadFromPipe("-d");
        cluster.awaitRow("BES1", "select 1 from pg_stat_activity where application_name like 'paraload:%'");
        String pid = Long.toString(load.process().pid());
        String listed = cluster.run("pdls", "-d", "load", "--last=0")
                .expect(0, "running", pid + "@")
                .output();
        int number = Integer.parseInt(listed.lines().toList().get(1).strip().split(" ", 2)[0]);
        Run.signal(frozen ? "STOP" : "CONT", pid).expect(0);

        cluster.run("pdcancel", "" + number).expect(0, "is cancelled");

        assertThat(table.rows()).containsExactly("(1)");
        assertThat(table.append("2\n").failure()).isNull();
        if (frozen) {
            Run.signal("CONT", pid).expect(0);
        }
        load.process().getOutputStream().close();
        load.end().expect(8, frozen ? "as it was" : "cancelled with pdcancel");
        cluster.run("pdcancel", "" + (number + 1)).expect(8, "can no longer be cancelled");
        assertThat(table.rows()).containsExactly("(1)", "(2)");
    }

    @Test
    void aWorkerThatWakesAfterItsLoadHasEndedCanBeginNothing() throws Exception {
        TestTable table = new TestTable(cluster, "(K INTEGER) IN RD1 PRIMARY KEY (K)");
        assertThat(table.replace("1\n1\n").failure()).isNotNull();
        String loadId = cluster.query("FES1", "select id from _paraload.loads order by number desc")
                .get(0);
        Task late = Task.newBuilder()
                .setId(TaskId.newBuilder().setLoadId(loadId).setRdarea("RD1").setAttempt(1))
                .addPartitions(Relation.newBuilder()
                        .setSchema("_paraload_data")
                        .setName(table.relation(0).split("\\.", 2)[1]))
                .build();
        Server server = cluster.description().backEnd("BES1").server();

        try (BackEnd backEnd =
                        new BackEnd(server.dataSource(), 1, new SpoolFiles(cluster.file(".")), null, Runnable::run);
                BackEnd.Lease lease = backEnd.lease()) {
            assertThatThrownBy(() -> lease.begin(late, List.of())).hasMessageContaining("was abandoned");
        }
    }

    @Test
    void aVersion1DictionaryOpensWholeAndItsDecidedLoadCommits() throws Exception {
        Server front = scratchDatabase(cluster.description().frontEnd(), "dictionary-1.sql");
        Server back = scratchDatabase(cluster.description().backEnd("BES1").server(), "back-end-1.sql");
        String decided = UUID.randomUUID().toString();
        try (Connection frontEnd = front.connect();
                Connection backEnd = back.connect()) {
            Sql.execute(frontEnd, """
                    insert into _paraload.dictionary values (1, 'SHIFT_JIS');
                    insert into _paraload.rdareas (name, server) values ('RD1', 'BES1');
                    insert into _paraload.loads (id, owner, table_name, servers, state, ended_at, rows_loaded, rows_rejected)
                    values (gen_random_uuid(), 'O', 'T', '{BES1}', 'COMMITTED', now(), 7, 1),
                           ('%s', 'O', 'T', '{BES1}', 'COMMITTING', null, 1, 0),
                           (gen_random_uuid(), 'O', 'T', '{BES1}', 'RUNNING', null, null, null)""".formatted(decided));
            Sql.execute(
                    backEnd,
                    "begin; insert into _paraload.receipts values ('%1$s', 'RD1', 1, 1); prepare transaction 'paraload:%1$s:0:1'"
                            .formatted(decided));

            try (Dictionary dictionary = Dictionary.open(new Servers(front, List.of(back)))) {
                assertThat(Recovery.settleOrphans(dictionary)).isEmpty();
                Recovery.forgetOldLoads(dictionary, 1);

                assertThat(dictionary.encoding()).isEqualTo(TextEncoding.SHIFT_JIS);
                assertThat(dictionary.rdareas()).containsExactly(new Rdarea("RD1", "BES1"));
                assertThat(dictionary.history().recent(9))
                        .map(load -> load.state() + " " + load.totals().rowsLoaded())
                        .containsExactly("COMMITTED 7", "COMMITTED 1", "ABORTED 0");
            }
            assertThat(TestCluster.query(backEnd, "select load_id from _paraload.receipts"))
                    .containsExactly(decided);
        }
    }

    private Server scratchDatabase(Server on, String script) throws Exception {
        cluster.execute(on.name(), "create database version_1");
        Server scratch = new Server(on.name(), on.host(), on.port(), "version_1", on.user(), on.password());
        try (Connection connection = scratch.connect();
                InputStream in = Dictionary.class.getResourceAsStream(script)) {
            Sql.execute(connection, new String(in.readAllBytes(), UTF_8));
        }
        return scratch;
    }
}
