package io.paraload.tests.faults;

import static io.paraload.tests.fixtures.TestTable.lines;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.dictionary.Server;
import io.paraload.protocol.message.StorePath;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import io.paraload.tests.fixtures.Tool;
import io.paraload.worker.store.BackEnd;
import io.paraload.worker.store.SpoolFiles;
import java.io.OutputStream;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** After SIGKILL at any stage, the table holds exactly its old rows, or, once the load is decided, exactly its new. */
class CrashIT {
    private static final int NEW_ROWS = 60_000;

    /** Each but the second is held open by a lock that the load needs in order to go on. */
    enum Stage {
        TRUNCATED,
        WRITING_PAGES,
        INDEXED,
        PREPARED,
        DECIDED
    }

    @ParameterizedTest
    @EnumSource
    void theWorkerIsKilled(Stage stage) throws Exception {
        crash(TestCluster.shared(), "worker-BES1", stage);
    }

    @ParameterizedTest
    @EnumSource
    void theServerIsKilled(Stage stage) throws Exception {
        crash(TestCluster.shared(), "BES1", stage);
    }

    @ParameterizedTest
    @EnumSource(names = {"WRITING_PAGES", "DECIDED"})
    void postgresql15IsKilled(Stage stage) throws Exception {
        Tool.POSTGRESQL_15.require();
        crash(TestCluster.japanese(), "BES1", stage);
    }

    @ParameterizedTest
    @EnumSource(names = {"WRITING_PAGES", "DECIDED"})
    void theCoordinatorIsKilled(Stage stage) throws Exception {
        crash(TestCluster.shared(), "pdload", stage);
    }

    @Test
    void committedPagesSurviveTheServersDeath() throws Exception {
        TestCluster cluster = TestCluster.shared();
        TestTable table = tableWithOldRows(cluster);
        TestTable.assertLoaded(table.replace(lines(1, NEW_ROWS, "new")), NEW_ROWS, StorePath.STORE_PATH_DIRECT);
        cluster.kill("BES1");
        cluster.run("pdstart").expect(0);
        assertHolds(table, true);
        // At once, while the worker's pool still holds connections to the server that died.
        TestTable.assertLoaded(table.replace("1,again\n"), 1, StorePath.STORE_PATH_DIRECT);
    }

    private static TestTable tableWithOldRows(TestCluster cluster) throws Exception {
        TestTable table =
                new TestTable(cluster, "(K INTEGER, V CHAR(100)) FIX HASH HASH6 BY K IN (RD1, RD2) PRIMARY KEY (K)");
        TestTable.assertLoaded(table.replace(lines(1, 100, "old")), 100, StorePath.STORE_PATH_DIRECT);
        return table;
    }

    private static void crash(TestCluster cluster, String victim, Stage stage) throws Exception {
        TestTable table = tableWithOldRows(cluster);
        String gate = stage == Stage.TRUNCATED ? "_paraload.direct_files" : "_paraload.receipts";
        boolean gated = stage == Stage.TRUNCATED || stage == Stage.INDEXED;
        Run load;
        try (Connection holder = cluster.begin("BES1", gated ? "lock " + gate + " in share mode" : "select")) {
            load = table.loadFromPipe("-d");
            if (stage == Stage.TRUNCATED) {
                cluster.awaitLockWaiter("BES1", gate);
                kill(cluster, victim, load);
            } else {
                feedAndKill(cluster, victim, stage, load);
            }
            holder.abort(Runnable::run);
        }
        Run.Ending ending = load.end();
        cluster.run("pdstart").expect(0);
        boolean decided = stage.compareTo(Stage.PREPARED) >= 0;
        if (!decided && !victim.equals("pdload")) {
            ending.expect(8, "BES1", "the table is as it was");
        }
        assertHolds(table, decided);
        assertStrayPagesGo(cluster);
        assertThat(cluster.query("BES1", "select gid from pg_prepared_xacts")).isEmpty();
        assertThat(cluster.query("BES2", "select gid from pg_prepared_xacts")).isEmpty();
    }

    private static void feedAndKill(TestCluster cluster, String victim, Stage stage, Run load) throws Exception {
        OutputStream input = load.process().getOutputStream();
        input.write(lines(1, NEW_ROWS, "new" + " ".repeat(40)).getBytes(UTF_8));
        input.flush();
        String withPages = "select path from _paraload.direct_files where (pg_stat_file(path, true)).size > 0";
        cluster.awaitRow("BES1", withPages + " and pg_xact_status(xid) = 'in progress'");
        if (stage == Stage.WRITING_PAGES) {
            kill(cluster, victim, load);
        } else if (stage == Stage.INDEXED) {
            input.close();
            cluster.awaitLockWaiter("BES1", "_paraload.receipts");
            kill(cluster, victim, load);
        } else {
            killAroundTheDecision(cluster, victim, stage, load);
        }
    }

    private static void killAroundTheDecision(TestCluster cluster, String victim, Stage stage, Run load)
            throws Exception {
        try (Connection decision = cluster.begin("FES1", "lock _paraload.loads in share mode")) {
            load.process().getOutputStream().close();
            cluster.awaitLockWaiter("FES1", "_paraload.loads");
            if (stage == Stage.PREPARED) {
                kill(cluster, victim, load);
                decision.commit();
                return;
            }
            // Stopped, the worker hears nothing, so BES2 commits while BES1 stays prepared.
            String worker = Long.toString(cluster.process("worker-BES1").pid());
            Run.signal("STOP", worker);
            try {
                decision.commit();
                cluster.awaitRow("BES2", "select 1 where not exists (select from pg_prepared_xacts)");
                kill(cluster, victim, load);
            } finally {
                Run.signal("CONT", worker);
            }
        }
    }

    private static void kill(TestCluster cluster, String victim, Run load) throws Exception {
        if (victim.equals("pdload")) {
            load.process().toHandle().destroyForcibly();
        } else {
            cluster.kill(victim);
        }
    }

    private static void assertStrayPagesGo(TestCluster cluster) throws Exception {
        Path data = cluster.directory().resolve("servers/BES1");
        List<String> noted = cluster.query("BES1", "select path from _paraload.direct_files");
        Server server = cluster.description().backEnd("BES1").server();
        try (BackEnd sweeper = new BackEnd(server.dataSource(), 1, new SpoolFiles(data), data, Runnable::run)) {
            sweeper.sweep();
        }
        assertThat(noted).allMatch(path -> data.resolve(path).toFile().length() == 0);
    }

    private static void assertHolds(TestTable table, boolean newRows) throws Exception {
        assertThat(table.value("concat_ws(' ', count(*), count(distinct k), min(v)::text, max(v)::text)"))
                .isEqualTo(newRows ? "60000 60000 new new" : "100 100 old old");
        table.verify();
    }
}
