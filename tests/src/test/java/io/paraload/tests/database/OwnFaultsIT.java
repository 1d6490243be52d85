package io.paraload.tests.database;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.OwnLoad;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestTable;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** A load of a user's own database that is cut short stores every row once or none, and can be resumed. */
class OwnFaultsIT {
    private static final String TABLE = """
            create table t (id int, v text) partition by range (id);
            create table t1 partition of t for values from (minvalue) to (100);
            create table t2 partition of t for values from (100) to (maxvalue);""";
    private static final String WRITERS =
            "from pg_stat_activity where datname = current_database() and application_name like 'paraload:%'";
    private static OwnDatabase database;

    @BeforeAll
    static void makeDatabase() throws Exception {
        database = new OwnDatabase();
    }

    /** Returns when both writers are in their transactions, and the pipe is still open. */
    private static Run startFromPipe(String table) throws Exception {
        Run run = new Run(database.command(table, "-d", "--input", "-"));
        run.process().getOutputStream().write(TestTable.lines(1, 200_000, "new").getBytes(UTF_8));
        run.process().getOutputStream().flush();
        try {
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> database.query("select count(*) " + WRITERS + " having bool_or(query ilike 'copy%')")
                            .contains("2"));
        } catch (RuntimeException neverThere) {
            run.process().destroyForcibly();
            throw neverThere;
        }
        return run;
    }

    @Test
    void aKilledLoadLeavesTheRowsAndIndexesAsTheyWere() throws Exception {
        database.execute("create schema other; set search_path = other;" + TABLE
                + "create index on t (v); create unique index on t (id); insert into t values (1, 'old')");
        String indexes =
                "select pg_get_indexdef(indexrelid) || indisvalid from pg_index where indrelid::regclass::text like 'other.%' order by 1";
        List<String> before = database.query(indexes);
        Run run = startFromPipe("other.t");
        database.load("other.t1", "2,b\n").expect(8, "locked by another load");
        run.process().destroyForcibly().waitFor();
        run.end();
        assertThat(database.rows("other.t")).containsExactly("(1,old)");
        assertThat(database.query(indexes)).hasSize(6).isEqualTo(before);
        database.load("other.t", "2,b\n").expect(0);
    }

    @Test
    void aSignalRollsBackAndSaysSo() throws Exception {
        database.reset(TABLE + "insert into t values (1, 'old')");
        Run run = startFromPipe("t");
        run.process().toHandle().destroy();
        run.process().waitFor();
        run.end().expect(8, "cancelled by a signal", "the table is as it was");
        assertThat(database.rows("t")).containsExactly("(1,old)");
    }

    @Test
    void aServerThatIsLostInMidCopyIsNamed() throws Exception {
        database.reset(TABLE + "insert into t values (1, 'old')");
        Run run = startFromPipe("t");
        database.execute("select pg_terminate_backend(min(pid)) " + WRITERS);
        run.end().expect(8, " in " + database.name, "the table is as it was");
        assertThat(database.rows("t")).containsExactly("(1,old)");
    }

    @Test
    void aLostReplyToCommitIsLookedUpAndNothingIsLoadedTwice() throws Exception {
        database.reset("create table t (id int, v text)");
        try (AlteringProxy proxy = new AlteringProxy(database.server, "commit", null)) {
            OwnLoad load = database.load("t", "1,a\n1,a\n2,b\n").with(options -> options.port = proxy.port());
            load.run();
            assertThat(load.result.returnCode().value() == 0)
                    .as(load.said())
                    .isEqualTo(database.rows("t").size() == 3);
            load.with(options -> options.port = 0)
                    .with(options -> options.resume = true)
                    .expect(0);
        }
        assertThat(database.rows("t")).containsExactly("(1,a)", "(1,a)", "(2,b)");
    }

    @Test
    void resumeRefusesAFileOrTableThatHasChanged() throws Exception {
        database.reset(TABLE + "create unique index on t2 (id); insert into t values (200, 'old')");
        database.load("t", "1,a\n200,b\n").with(options -> options.each = true).expect(8, "duplicate key");
        database.execute("delete from t2");
        database.load("t", "2,a\n200,b\n")
                .with(options -> options.resume = true)
                .expect(8, "the input has changed");
        OwnLoad load = database.load("t", "1,a\n200,b\n").with(options -> options.resume = true);
        database.execute("delete from t1");
        load.expect(8, "t1 was given 1 rows, and now has 0");
        database.execute("insert into t values (1, 'a'); create table t3 partition of t default");
        load.expect(8, "the table has changed");
        database.execute("drop table t3");
        load.expect(0);
        assertThat(database.rows("t")).containsExactly("(1,a)", "(200,b)");
    }
}
