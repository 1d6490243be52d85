package io.paraload.tests.database;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.dictionary.Sql;
import io.paraload.protocol.message.Duplicates;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.OwnLoad;
import io.paraload.tests.fixtures.PlainServer;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A load of a user's own table changes no other, keeps no old row under -d, and rejects only what the server refuses. */
class OwnSafetyIT {
    private static final String PARTITIONS = """
            partition by range (id);
            create table t1 partition of t for values from (minvalue) to (100);
            create table t2 partition of t for values from (100) to (maxvalue);""";
    private static OwnDatabase database;

    /** Before version 17 a partition has no trace of its table's identity. */
    private static OwnDatabase older;

    private static String user;

    @BeforeAll
    static void makeDatabase() throws Exception {
        database = new OwnDatabase();
        older = new OwnDatabase(PlainServer.oldest());
        user = database.newUser();
    }

    private static OwnLoad replace(String table, String file) throws Exception {
        return database.load(table, file).with(load -> load.replace = true);
    }

    @ParameterizedTest
    @CsvSource({
        "cascade, select",
        "set null, select",
        "set default, insert",
        "no action deferrable initially deferred, select"
    })
    void referringRowsThatTheUserCannotSeeAreLeftAlone(String action, String right) throws Exception {
        database.reset("create table p (id int primary key); insert into p values (1);"
                + "create table c (id int references p on delete " + action
                + "); insert into c select 1 from generate_series(1, 1000);"
                + "set constraints all immediate; alter table c enable row level security; grant all on p to " + user
                + "; grant " + right
                + " on c to " + user);
        OwnLoad load = replace("p", "2\n").with(options -> options.user = user).expect(8, " c");
        assertThat(database.query("select count(id) from c")).containsExactly("1000");
        assertThat(database.rows("p")).containsExactly("(1)");
        database.execute("delete from c");
        load.expect(0);
        assertThat(database.rows("p")).containsExactly("(2)");
    }

    @ParameterizedTest
    @CsvSource({"t, deferrable, false", "t, deferrable initially deferred, true", "t1, deferrable, true"})
    void aDeferrableKeyLetsRowsBeReplacedThatComeBack(String table, String deferral, boolean oldest) throws Exception {
        OwnDatabase own = oldest ? older : database;
        own.reset("create table known (k int primary key); insert into known values (0), (1);"
                + "create table t (id int primary key, n int references known " + deferral + ") " + PARTITIONS
                + "create table c (id int references t " + deferral + ");"
                + "insert into t values (1, 0), (2, 0), (200, 0); insert into c values (1), (200), (null)");
        List<String> versions = own.query("select xmin || ' ' || ctid from c");
        String last = table.equals("t") ? "200,0\n" : "";
        own.load(table, "1,9\n2,1\n" + last).with(load -> load.replace = true).expect(8, "c_id_fkey");
        assertThat(own.rows("t")).containsExactly("(1,0)", "(2,0)", "(200,0)");
        OwnLoad kept = own.load(table, TestTable.lines(10, 99, "9") + "4,1\n1,1\n" + last)
                .with(load -> load.replace = true)
                .expect(4);
        assertThat(kept.rejects()).isEqualTo(TestTable.lines(10, 99, "9"));
        assertThat(own.rows("t")).containsExactly("(1,1)", "(4,1)", "(200,0)");
        assertThat(own.query("select xmin || ' ' || ctid from c")).isEqualTo(versions);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "on delete cascade deferrable", "on delete restrict deferrable"})
    void aKeyThatActsAtOnceRulesOutReplacing(String rule) throws Exception {
        database.reset("create table p (id int primary key, n int); insert into p values (1, 0);"
                + "create table waits (id int references p deferrable); create table c (id int references p " + rule
                + "); insert into c values (1); insert into waits values (1)");
        replace("p", "1,1\n").expect(8, "rows of c still refer");
        assertThat(database.rows("p")).containsExactly("(1,0)");
        assertThat(database.rows("c")).containsExactly("(1)");
    }

    @Test
    void withoutTheServersCountsReplacingIsRefused() throws Exception {
        String blind = database.newUser();
        database.reset("create table p (id int primary key); insert into p values (1);"
                + "create table c (id int references p on delete cascade); insert into c values (1); grant all on p to "
                + blind);
        database.asSuperuser("alter role " + blind + " set track_counts = off");
        replace("p", "2\n").with(options -> options.user = blind).expect(8, "track_counts");
        assertThat(database.rows("c")).containsExactly("(1)");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void replacingAPartitionLeavesItsSiblings(boolean seesOnlyThePartition) throws Exception {
        database.reset("create table t (id int primary key, up int references t on delete cascade) " + PARTITIONS
                + "insert into t values (1, null), (2, 1), (200, 1); grant all on t1 to " + user);
        OwnLoad load =
                replace("t1", "3,4\n4,\n").with(options -> options.user = seesOnlyThePartition ? user : database.name);
        load.expect(8, "still refer");
        assertThat(database.rows("t")).containsExactly("(1,)", "(2,1)", "(200,1)");
        database.execute("update t2 set up = null");
        load.expect(0);
        assertThat(database.rows("t")).containsExactly("(3,4)", "(4,)", "(200,)");
    }

    @Test
    void aKeyToOnePartitionIsSeenFromTheTable() throws Exception {
        database.reset("create table t (id int) " + PARTITIONS + "alter table t1 add primary key (id);"
                + "create table c (id int references t1 on delete cascade); insert into t values (1), (200); insert into c values (1);"
                + "grant all on t to " + user);
        OwnLoad load = replace("t", "2\n").with(options -> options.user = user).expect(8, "rows of c");
        database.execute("delete from c");
        load.expect(0);
        assertThat(database.rows("t")).containsExactly("(2)");
    }

    @Test
    void aKeyMayHaveAnotherEqualityThanItsColumns() throws Exception {
        database.reset("create table k (code char(5) primary key); insert into k values ('AB');"
                + "create table r (code text references k on delete cascade, n int check (n > 0))");
        OwnLoad load =
                database.load("r", "AB   ,1\n".repeat(100) + "AB   ,-1\n").expect(4, "check constraint");
        assertThat(load.rejects()).isEqualTo("AB   ,-1\n");
        replace("k", "CD\n").expect(8, "rows of r");
        assertThat(database.query("select count(*) from r")).containsExactly("100");
    }

    @Test
    void aRowThatTheServerTakesIsNotRejected() throws Exception {
        String replica = database.newUser();
        database.reset(
                "create table k (code text primary key); create table r (code text references k, n int check (n > 0));"
                        + "grant all on k, r to " + replica);
        database.asSuperuser("alter role " + replica + " set session_replication_role = replica");
        OwnLoad load = database.load("r", "AB,1\n".repeat(100) + "AB,-1\n")
                .with(options -> options.user = replica)
                .expect(4);
        assertThat(load.rejects()).isEqualTo("AB,-1\n");
        assertThat(database.query("select count(*) from r")).containsExactly("100");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "create rule soft as on delete to p do instead update p set v = 'gone' where id = old.id",
                "create rule copy as on delete to p do also insert into c values (null)",
                "create trigger keep before delete on p for each row execute function keep()"
            })
    void anInterceptedDeleteFailsTheLoad(String interception) throws Exception {
        database.reset("create table p (id int primary key, v text); create table c (id int references p);"
                + "create function keep() returns trigger language plpgsql as 'begin return null; end';"
                + interception);
        replace("p", "1,old\n").expect(0);
        replace("p", "2,new\n").expect(8, "-d cannot empty");
        assertThat(database.rows("p")).containsExactly("(1,old)");
        assertThat(database.rows("c")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"'', 2", "check (id > 0), ''", "primary key references t, 1"})
    void anOlderSnapshotSeesWhatTheManualSays(String constraint, String seen) throws Exception {
        database.reset("create table t (id int " + constraint + "); insert into t values (1)");
        try (Connection reader = database.connect()) {
            Sql.execute(reader, "begin isolation level repeatable read; select 1");
            replace("t", "2\n").expect(0);
            assertThat(String.join("", TestCluster.query(reader, "select id from t")))
                    .isEqualTo(seen);
        }
    }

    @Test
    void aKeyThatIsNotEnforcedLetsTheRowsBeDeleted() throws Exception {
        database.reset(
                "create table p (id int primary key); create table c (id int references p not enforced); insert into p values (1)");
        replace("p", "2\n").expect(0);
        assertThat(database.rows("p")).containsExactly("(2)");
    }

    @ParameterizedTest
    @ValueSource(strings = {"cascade", "set null"})
    void anUpsertChangesNoRowThatRefersToItsRows(String action) throws Exception {
        database.reset(
                "create table p (id int primary key, code text unique, v text); insert into p values (1, 'a', 'old'), (2, 'b', 'old');"
                        + "create table c (code text references p (code) on update " + action
                        + "); insert into c values ('a')");
        database.load("p", "1,x,new\n")
                .with(load -> load.duplicates = Duplicates.DUPLICATES_UPDATE)
                .expect(8, "rows of c");
        database.load("p", "1,a,new\n2,y,new\n")
                .with(load -> load.duplicates = Duplicates.DUPLICATES_UPDATE)
                .expect(0);
        assertThat(database.rows("p")).containsExactly("(1,a,new)", "(2,y,new)");
        assertThat(database.rows("c")).containsExactly("(a)");
    }

    @Test
    void rowsThatATriggerDropsFromAnUpsertAreSkipped() throws Exception {
        database.reset("""
                create table t (id int primary key, v text);
                create function f() returns trigger language plpgsql as $$ begin return case when new.v <> 'drop' then new end; end $$;
                create trigger f before insert on t for each row execute function f()""");
        OwnLoad load = database.load("t", "1,keep\n1,drop\n2,drop\n3,keep\n")
                .with(options -> options.duplicates = Duplicates.DUPLICATES_UPDATE)
                .expect(0);
        assertThat(database.rows("t")).containsExactly("(1,keep)", "(3,keep)");
        assertThat(load.result.rowsLoaded()).isEqualTo(2);
        assertThat(load.result.input().rowsSkipped()).isEqualTo(2);
    }

    @Test
    void aRowThatWaitsForALaterOneNeverReplacesALaterOne() throws Exception {
        database.reset("create table t (id int primary key, up int references t, v text)");
        database.load("t", "1,2,first\n1,,last\n2,,other\n3,4,waits\n4,,late\n")
                .with(options -> options.duplicates = Duplicates.DUPLICATES_UPDATE)
                .expect(4, "line=1");
        assertThat(database.rows("t")).containsExactly("(1,,last)", "(2,,other)", "(3,4,waits)", "(4,,late)");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            serial                                                       | t  | 2 3           | 4
            int generated always as identity                             | t1 | 1 2           | 3
            int generated by default as identity (increment -1)          | t  | -1 -2         | -3
            int generated by default as identity (start 5 increment 10)  | t  | 5 31          | 35
            int generated by default as identity (start 1000)            | t  | 7             | 1000
            int generated by default as identity (maxvalue 500)          | t  | 7 900         | 8
            bigserial                                                    | t  | 5000000000    | 5000000001""")
    void aSequenceEndsJustPastTheLoadedIds(String type, String table, String ids, String next) throws Exception {
        for (OwnDatabase where : List.of(database, older)) {
            where.reset("create table t (id " + type + ") " + PARTITIONS
                    + "insert into t overriding system value values (2147483647), (-2147483647)");
            where.load(table, ids.replace(' ', '\n') + "\n").expect(0);
            assertThat(where.query("select nextval(pg_get_serial_sequence('t', 'id'))"))
                    .containsExactly(next);
        }
    }

    @Test
    void aDomainsSequenceIsMovedAndThePrintedStatementNeverMovesItBack() throws Exception {
        database.reset(
                "create sequence s; create domain numbered as bigint default nextval('s'); create table t (id numbered);"
                        + "grant insert on t to " + user);
        database.load("t", "40\n").expect(0);
        assertThat(database.query("select nextval('s') || ' ' || setval('s', 1000)"))
                .containsExactly("41 1000");
        String said = database.load("t", "50\n")
                .with(load -> load.user = user)
                .expect(0, "was not moved")
                .said();
        database.execute(said.substring(said.indexOf("select setval"))
                .lines()
                .findFirst()
                .orElseThrow());
        assertThat(database.query("select nextval('s') > 1000")).containsExactly("t");
    }

    @Test
    void aSequenceInUseNeverGivesANumberTwice() throws Exception {
        database.reset("create table t (id bigserial)");
        AtomicBoolean loading = new AtomicBoolean(true);
        FutureTask<List<Long>> drawn = new FutureTask<>(() -> {
            List<Long> numbers = new ArrayList<>();
            try (Connection connection = database.connect()) {
                while (loading.get()) {
                    numbers.addAll(Sql.query(
                            connection,
                            "select nextval('t_id_seq') from generate_series(1, 20)",
                            row -> row.getLong(1)));
                }
            }
            return numbers;
        });
        new Thread(drawn).start();
        try {
            for (int ahead : new int[] {0, 5_000, 20_000, 50_000, 300_000}) {
                String id = database.query("select last_value + " + ahead + " from t_id_seq")
                        .get(0);
                database.load("t", id + "\n").expect(0);
                assertThat(database.query("select nextval('t_id_seq') > " + id)).containsExactly("t");
            }
        } finally {
            loading.set(false);
        }
        List<Long> numbers = drawn.get();
        assertThat(numbers.equals(numbers.stream().distinct().sorted().toList()))
                .isTrue();
    }
}
