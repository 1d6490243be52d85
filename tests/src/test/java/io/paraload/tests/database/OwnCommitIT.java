package io.paraload.tests.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.paraload.coordinator.RdareaResult;
import io.paraload.protocol.message.Duplicates;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.OwnLoad;
import io.paraload.tests.fixtures.PlainServer;
import io.paraload.tests.fixtures.PostgresInstallation;
import io.paraload.tests.fixtures.Run;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The transactions of a load of a user's own database commit together. */
class OwnCommitIT {
    private static final String TABLE = """
            create table other (id int);
            create table t (id int, v text) partition by range (id);
            create table t1 partition of t for values from (minvalue) to (100);
            create table t2 partition of t for values from (100) to (200);
            create table t3 partition of t for values from (200) to (maxvalue);""";
    private static final String OLD_ROWS = "insert into t values (1, 'old'), (101, 'old'), (201, 'old');";
    private static final List<String> OLD = List.of("(1,old)", "(101,old)", "(201,old)");
    private static final String FILE = "2,new\n102,new\n202,new\n";
    private static final List<String> NEW = List.of("(2,new)", "(102,new)", "(202,new)");
    private static final String DECISION = "prepare transaction .*:commit:.*";
    private static final String PREPARED = "select gid from pg_prepared_xacts where database = current_database()";

    private static OwnDatabase database;

    /** Has room for three writers and a decision, and can be crashed. */
    private static PlainServer small;

    @BeforeAll
    static void makeDatabases() throws Exception {
        database = new OwnDatabase();
        small = new PlainServer(PostgresInstallation.bundled(), "max_prepared_transactions = 4");
    }

    @AfterAll
    static void stopServer() throws Exception {
        small.close();
    }

    /** Kills the command when it has sent that many matching statements, of which the last does not arrive. Returns that one. */
    private static String killAt(OwnDatabase target, String statement, int count, String... options) throws Exception {
        AtomicInteger seen = new AtomicInteger();
        Queue<String> stalled = new ConcurrentLinkedQueue<>();
        try (AlteringProxy proxy = new AlteringProxy(target.server, "nothing", "nothing")) {
            proxy.stalls = query -> query.matches(statement) && seen.incrementAndGet() >= count && stalled.add(query);
            ProcessBuilder command = target.command(
                    "t",
                    "--connections=3",
                    "--input",
                    Files.writeString(target.workspace.file(target.name + ".csv"), FILE)
                            .toString());
            command.command().set(2, target.url(target.name) + "?sslmode=disable&port=" + proxy.port());
            command.command().addAll(List.of(options));
            Run run = new Run(command);
            try {
                await().atMost(Duration.ofMinutes(1))
                        .until(() -> !stalled.isEmpty() || !run.process().isAlive());
                assertThat(run.process().isAlive()).as(run.outputSoFar()).isTrue();
            } finally {
                run.process().destroyForcibly().waitFor();
                run.end();
            }
        }
        await().atMost(Duration.ofMinutes(1))
                .until(() -> target.query(
                                "select 1 from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid() and backend_type = 'client backend'")
                        .isEmpty());
        return stalled.remove();
    }

    @ParameterizedTest
    @CsvSource({
        "prepare transaction .*, 1, false",
        "prepare transaction .*, 3, false",
        DECISION + ", 1, false",
        "commit prepared .*, 1, true",
        "commit prepared .*, 2, true",
        "commit prepared .*, 3, true",
        "rollback prepared .*:commit:.*, 1, true"
    })
    void killedAtAnyStageItLeavesAllOldRowsOrAllNew(String statement, int count, boolean decided) throws Exception {
        database.reset(TABLE + OLD_ROWS);
        killAt(database, statement, count, "-d");
        database.load("other", "1\n").expect(0, decided ? "all of its rows are now committed" : "");
        assertThat(database.query(PREPARED)).isEmpty();
        assertThat(database.rows("t")).isEqualTo(decided ? NEW : OLD);
    }

    @Test
    void theDecisionAndTheReceiptsOutlastACrashOfTheServer() throws Exception {
        OwnDatabase crashing = new OwnDatabase(small);
        crashing.reset(TABLE);
        killAt(crashing, "commit prepared .*", 2);
        small.crashAndRestart();
        assertThat(crashing.query("select id from _paraload.table_loads")).isEmpty();
        OwnLoad load = crashing.load("t", FILE)
                .with(options -> options.resume = true)
                .expect(0, "all of its rows are now committed");
        assertThat(load.result.rdareas())
                .extracting(RdareaResult::state)
                .containsOnly(RdareaResult.State.LOADED_EARLIER);
        assertThat(crashing.rows("t")).isEqualTo(NEW);
        assertThat(crashing.query("select number from _paraload.table_loads order by 1"))
                .hasSize(2)
                .doesNotHaveDuplicates();
    }

    @Test
    void aUserWhoCannotFinishADecidedLoadMayNotLoadThatTable() throws Exception {
        String user = database.newUser();
        database.reset(TABLE + "grant all on all tables in schema public to " + user);
        killAt(database, "commit prepared .*", 1);
        database.load("t", FILE).with(options -> options.user = user).expect(8, "decided, but not yet committed");
        database.load("other", "1\n").with(options -> options.user = user).expect(0, "are left, and hold their locks");
        database.run("t", "--input", "/dev/null", "--dry-run").expect(0, "now committed");
        assertThat(database.rows("t")).isEqualTo(NEW);
    }

    @ParameterizedTest
    @ValueSource(strings = {DECISION, "commit prepared .*:1:1:db'", "prepare transaction .*:1:1:db'"})
    void aLostReplyLeavesAllOldRowsOrAllNewAndTheCodeSaysWhich(String statement) throws Exception {
        database.reset(TABLE + OLD_ROWS);
        try (AlteringProxy proxy = new AlteringProxy(database.server, statement, null)) {
            OwnLoad load = database.load("t", FILE)
                    .with(options -> options.port = proxy.port())
                    .with(options -> options.replace = true)
                    .run();
            assertThat(database.query(PREPARED)).as(load.said()).isEmpty();
            assertThat(database.rows("t"))
                    .as(load.said())
                    .isEqualTo(load.result.returnCode().value() == 0 ? NEW : OLD);
        }
    }

    @Test
    void aFailedTaskLeavesNoPreparedTransaction() throws Exception {
        database.reset(TABLE + OLD_ROWS + "create unique index on t3 (id)");
        database.load("t", FILE + "201,again\n").expect(8, "duplicate key");
        assertThat(database.query(PREPARED)).isEmpty();
        assertThat(database.rows("t")).isEqualTo(OLD);
    }

    @Test
    void writersAreAsManyAsCanBePrepared() throws Exception {
        OwnDatabase tight = new OwnDatabase(small);
        tight.reset("create table t (id int, v text)");
        OwnLoad load =
                tight.load("t", FILE).with(options -> options.connections = 8).expect(0);
        assertThat(load.said()).doesNotContain("back to back");
        assertThat(tight.query("select count(*) from _paraload.receipts")).containsExactly("3");
    }

    @Test
    void anUpsertWithNowhereToStageRowsUsesOneTransaction() throws Exception {
        String user = database.newUser();
        database.reset(
                TABLE + "alter table t add primary key (id); grant all on all tables in schema public to " + user);
        database.load("t", FILE)
                .with(options -> options.user = user)
                .with(options -> options.duplicates = Duplicates.DUPLICATES_UPDATE)
                .expect(0, "One connection", "needs CREATE");
        assertThat(database.rows("t")).isEqualTo(NEW);
    }

    @Test
    void withoutPreparedTransactionsDeferredChecksComeFirstAndResumeFinishesAFailedCommit() throws Exception {
        try (PlainServer stock = new PlainServer(PostgresInstallation.oldest(), "")) {
            OwnDatabase plain = new OwnDatabase(stock);
            plain.reset(TABLE + "alter table t2 add unique (id) deferrable initially deferred");
            plain.load("t", FILE + "102,again\n")
                    .expect(8, "back to back", "max_prepared_transactions", "duplicate key");
            assertThat(plain.rows("t")).isEmpty();

            plain.execute("""
                    create function refuse() returns trigger language plpgsql as $$ begin raise 'no commit'; end $$;
                    create function defer() returns trigger language plpgsql as $$ begin set constraints all deferred; return new; end $$;
                    create trigger defer before insert on _paraload.receipts for each row execute function defer();
                    create constraint trigger refuse after insert on _paraload.receipts deferrable initially deferred
                        for each row when (new.rdarea = 'connection 2') execute function refuse()""");
            OwnLoad load =
                    plain.load("t", "1,a\n2,\0\n100,b\n101,\0\nx,c\n").expect(8, "the commit of t2", "no commit");
            assertThat(load.result.rdareas())
                    .extracting(RdareaResult::state)
                    .containsExactly(
                            RdareaResult.State.COMMITTED, RdareaResult.State.FAILED, RdareaResult.State.COMMITTED);
            assertThat(plain.rows("t")).containsExactly("(1,a)");
            load.with(options -> options.resume = true)
                    .with(options -> options.connections = 1)
                    .expect(8, "no commit");
            plain.execute("drop function refuse cascade");
            load.expect(4).expect(4);
            assertThat(plain.rows("t")).containsExactly("(1,a)", "(100,b)");
            assertThat(load.rejects()).isEqualTo("2,\0\nx,c\n101,\0\n");
        }
    }

    private static String foreignServer(String name, OwnDatabase far, String host) {
        return """
                create server %s foreign data wrapper postgres_fdw options (host '%s', port '%d', dbname '%s');
                create user mapping for current_user server %1$s options (user '%4$s', password '%s');
                """.formatted(name, host, far.server.port(), far.name, OwnDatabase.PASSWORD);
    }

    /** Its t2 and t3 are tables of another server, reached through those foreign servers. */
    private static OwnDatabase sharded(OwnDatabase far, String serverOfT3, String tableOfT3) throws Exception {
        OwnDatabase near = new OwnDatabase();
        near.asSuperuser(
                "create extension postgres_fdw; grant usage on foreign data wrapper postgres_fdw to " + near.name);
        near.execute(foreignServer("far", far, far.server.host())
                + foreignServer("far2", far, "localhost")
                + TABLE.replace("create table t2", "create foreign table t2")
                        .replace("create table t3", "create foreign table t3")
                        .replace("to (200)", "to (200) server far")
                        .replace(
                                "to (maxvalue)",
                                "to (maxvalue) server " + serverOfT3 + " options (table_name '" + tableOfT3 + "')"));
        return near;
    }

    private static OwnDatabase far(String tables) throws Exception {
        OwnDatabase far = new OwnDatabase(PlainServer.second());
        far.execute(tables);
        return far;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void recoveryReachesForeignServers(boolean decided) throws Exception {
        OwnDatabase far = far("create table t2 (id int, v text); create table t3 (id int, v text)");
        OwnDatabase near = sharded(far, "far2", "t3");
        near.execute(OLD_ROWS);
        String decision = killAt(near, DECISION, 1, "-d");
        assertThat(far.query(PREPARED)).hasSize(2);
        if (decided) {
            near.execute("begin; " + decision); // It arrives after all.
            near.load("other", "1\n").expect(0, "now committed");
        } else {
            near.load("t", "").expect(0, "now rolled back");
        }
        assertThat(far.query(PREPARED)).isEmpty();
        assertThat(near.query(PREPARED)).isEmpty();
        assertThat(near.rows("t")).isEqualTo(decided ? NEW : OLD);
    }

    @ParameterizedTest
    @ValueSource(strings = {"far", "far2"})
    void aCheckThatAForeignServerDefersChangesNothing(String serverOfT3) throws Exception {
        OwnDatabase far = far(
                "create table t2 (id bigint unique deferrable initially deferred, v text); create table t3 (id int, v text)");
        OwnDatabase near = sharded(far, serverOfT3, "t3");
        near.execute(OLD_ROWS);
        near.load("t", FILE + "102,again\n")
                .with(options -> options.replace = true)
                .expect(8, serverOfT3.equals("far") ? "duplicate key" : "defers a check");
        assertThat(near.rows("t")).isEqualTo(OLD);
    }

    @ParameterizedTest
    @ValueSource(strings = {"far", "far2"})
    void twoPartitionsOntoOneTableDoNotWaitForEachOther(String serverOfT3) throws Exception {
        OwnDatabase far = far("create table t2 (id int primary key, v text); insert into t2 values (101, 'old')");
        OwnLoad load = sharded(far, serverOfT3, "t2").load("t", FILE).with(options -> options.replace = true);
        if (serverOfT3.equals("far")) {
            load.expect(0, "several partitions point to t2");
            assertThat(far.rows("t2")).containsExactly("(102,new)", "(202,new)");
        } else {
            load.expect(8, "through different servers");
            assertThat(far.rows("t2")).containsExactly("(101,old)");
        }
    }
}
