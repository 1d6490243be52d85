package io.paraload.tests.direct;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.dictionary.Sql;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.PostgresInstallation;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.nio.file.Files;
import java.sql.Connection;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code --db --path direct}: what it refuses, what it stores, and what is left when it is killed. */
class OwnDirectIT {
    private static final String OLD_ROW = "insert into t (k, v) values (0, 'old');";

    /** Lets a test hold the server at one stage. It claims to be immutable, so that an index may call it. */
    private static final String GATE = """
            create function gate(stage text) returns boolean immutable language plpgsql as $$
            begin
                perform pg_catalog.pg_advisory_xact_lock_shared(pg_catalog.hashtext(stage));
                return true;
            end $$;
            create function on_move() returns event_trigger language plpgsql as $$
            begin
                if current_query() like '%t2" set tablespace pg_default' then
                    perform public.gate(tg_event);
                end if;
            end $$;""";

    private static LoggingServer server;
    private static OwnDatabase database;

    @BeforeAll
    static void start() throws Exception {
        server = new LoggingServer(PostgresInstallation.bundled(), "logical");
        database = server.database;
        database.asSuperuser("create role other; grant other to " + database.name + " with inherit false");
    }

    @AfterAll
    static void stop() throws Exception {
        server.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            create publication p for table t | drop publication p | in the publication p | without --path direct
            create publication p for all tables with (publish = 'delete') | drop publication p | in the publication p | COPY
            select pg_create_logical_replication_slot('s', 'pgoutput') | select pg_drop_replication_slot('s') | slot s would miss | COPY
            alter table t set tablespace staging | select | lies in the staging tablespace | name another
            revoke all on tablespace staging from $U | grant create on tablespace staging to $U | may not move | GRANT CREATE ON TABLESPACE staging
            alter tablespace staging rename to s | alter tablespace s rename to staging | staging does not exist | CREATE TABLESPACE
            alter table t owner to other; grant all on t to $U | select | does not own t | log in as other
            create table f (k int references t) | select | a foreign key points at | drop that key
            alter table t add made date default now() | select | no field for made | add it to the file
            create table r as select 0 k; alter table r add unique (k); alter table t add foreign key (k) references r (k) | select | refers to r, whose rows this user may not lock | get SELECT and UPDATE
            create table r as select 0 k; alter table r add unique (k), enable row level security; grant all on r to $U; alter table t add foreign key (k) references r (k) | select | because of row security | COPY
            alter table t set unlogged | select | not a plain heap table | COPY
            create domain d as text check (value <> 'b'); alter table t alter v type d | select | the domain of v | COPY
            alter table t alter v type tsvector using v::tsvector | select | v is of type tsvector | COPY
            create trigger g before insert on t execute function suppress_redundant_updates_trigger() | select | has a trigger | COPY
            """)
    void anObstacleIsNamedWithItsRemedy(String change, String undoing, String cause, String remedy) throws Exception {
        database.reset("create table t (k int primary key, v text);" + OLD_ROW);
        database.asSuperuser(change.replace("$U", database.name));
        try {
            server.loadDirect("t", "k,v\n1,a\n", "-d").expect(8, "--path direct is not safe here", cause, remedy);
            assertThat(server.query("select k from t")).containsExactly("0");
        } finally {
            database.asSuperuser(undoing.replace("$U", database.name));
        }
    }

    @Test
    void allObstaclesAreNamedAtOnce() throws Exception {
        database.reset("create table t (k int, v text);" + OLD_ROW);
        database.workspace.write("swapped.csv", "v,k\na,1\n");
        database.run("t", "--input", "swapped.csv", "--path=direct")
                .expect(8, "name it with --staging-tablespace", "not in the order of", "give -d");
        assertThat(database.rows("t")).containsExactly("(0,old)");
    }

    @Test
    void itIsNeverChosenUnasked() throws Exception {
        database.reset("create table t (k int, v text)");
        database.workspace.write("one.csv", "1,a\n");
        database.run("t", "--input", "one.csv", "-d", "-l", "a").expect(0, "path=copy");
        database.run("t", "--input", "one.csv", "--staging-tablespace=staging").expect(8, "needs --path direct");
    }

    @Test
    void atMinimalNoTablespaceIsNeededButABackupIs() throws Exception {
        OwnDatabase unlogged = new OwnDatabase();
        unlogged.reset("create table t (k int primary key, gone int, v text, more date); alter table t drop gone");
        unlogged.workspace.write("some.csv", "k,v\n1,a\nx,b\n3,\n");
        unlogged.run("t", "--input", "some.csv", "--path=direct", "-l", "a")
                .expect(8, "-l a was given", "leave out -l a");
        unlogged.run("t", "--input", "some.csv", "--path=direct")
                .expect(4, "path=direct", "rejected=1", "A backup is due");
        assertThat(unlogged.rows("t")).containsExactly("(1,a,)", "(3,,)");
    }

    @Test
    void manyNotANumbersNeedNoServer() throws Exception {
        database.reset("create table t (f float8, r real)");
        server.loadDirect("t", "NaN,-inf\n+Infinity,nan\n".repeat(500)).expect(0, "path=direct");
        assertThat(database.query("select distinct float8send(f) || float4send(r) from t order by 1"))
                .isEqualTo(
                        database.query(
                                "select float8send(f::float8) || float4send(r::real) from (values ('NaN', '-inf'), ('inf', 'NaN')) v (f, r) order by 1"));
    }

    /** Nothing in it could be moved out of the row, so the server would store it as it is too. */
    @Test
    void aLongRowOfShortValuesNeedsNoToast() throws Exception {
        String columns = IntStream.range(0, 400)
                .mapToObj(i -> "c" + i + (i % 2 == 0 ? " float8" : " numeric"))
                .collect(joining(", "));
        database.reset("create table t (" + columns + "); create table e (like t); insert into e values ("
                + "1.5, ".repeat(399) + "2)");
        server.loadDirect("t", ("1.5,".repeat(399) + "2\n").repeat(9)).expect(0, "path=direct");
        String tuple = "select distinct t_data || int4send(lp_len) from heap_page_items(get_raw_page('%s', 0))";
        assertThat(server.query(tuple.formatted("t"))).isEqualTo(server.query(tuple.formatted("e")));
        assertThat(server.query("select distinct t_field3 from heap_page_items(get_raw_page('t', 0))"))
                .as("the command that wrote it")
                .containsExactly("0");
    }

    @Test
    void aRowCommittedJustBeforeTheLockIsNotErased() throws Exception {
        database.reset("create table t (k int, v text)");
        try (Connection writer = database.connect()) {
            writer.setAutoCommit(false);
            Sql.execute(writer, OLD_ROW);
            Run load = new Run(server.directLoad(
                    "t", database.workspace.write("one.csv", "1,a\n").toString()));
            server.await("select 1 from pg_locks where not granted and relation = 't'::regclass");
            writer.commit();
            load.end().expect(8, "added to others");
        }
        assertThat(database.rows("t")).containsExactly("(0,old)");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            check (k < 9)                      | t_k_check
            foreign key (k) references known   | t_k_fkey
            unique (v)                         | (v)=(a)
            exclude using hash (v with =)      | t_v_excl
            """)
    void aRowThatBreaksAConstraintFailsTheLoad(String constraint, String named) throws Exception {
        database.reset(
                "create table known (k int primary key); insert into known values (1); create table t (k int, v text, "
                        + constraint + ")");
        server.loadDirect("t", "1,old\n").expect(0, "path=direct");
        server.loadDirect("t", "1,a\n9,a\n", "-d").expect(8, named);
        assertThat(database.rows("t")).containsExactly("(1,old)");
        assertThat(server.query("select oid from pg_largeobject_metadata where oid >= '4220000000'"))
                .isEmpty();
    }

    /** Enough for other threads to convert, and then for the pages to end early. */
    @ParameterizedTest
    @ValueSource(ints = {0, 8000})
    void manyThreadsKeepTheOrderOfTheFile(int wideCount) throws Exception {
        database.reset("create table t (k int primary key, v text)");
        String wide = "wide ".repeat(1000);
        String rows = TestTable.lines(1, 200_000, "v").replace("77,v\n", "77x,v\n")
                + TestTable.lines(300_001, 300_000 + wideCount, wide)
                + TestTable.lines(400_001, 500_000, "v");
        server.loadDirect("t", rows, "--chunk-bytes=20000", "--rejects=bad.csv")
                .expect(4, "path=direct", "rejected=2000");
        assertThat(Files.readAllLines(database.workspace.file("bad.csv")))
                .isEqualTo(rows.lines().filter(line -> line.contains("x")).toList());
        assertThat(server.query("select count(*) || ' ' || count(*) filter (where v = '" + wide + "') from t"))
                .containsExactly(298_000 + wideCount + " " + wideCount);
        assertThat(
                        server.query(
                                "select k from (select k, lag(k) over (order by ctid) as before from t where k <= 200000) r where before > k"))
                .isEmpty();
        try (Connection connection = server.connect(server.plain)) {
            LoggingServer.verify(connection, "public");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "pages, server",
        "pages, command",
        "ddl_command_start, server",
        "ddl_command_end, server",
        "ddl_command_end, command",
        "index, server",
        "index, command",
        "check, server",
        "check, command"
    })
    void aKillLeavesTheOldRowsAndNoStrayFile(String stage, String victim) throws Exception {
        database.reset(GATE + """
                create table t (k int primary key, v text) partition by range (k);
                create table t1 partition of t for values from (minvalue) to (100);
                create table t2 partition of t for values from (100) to (maxvalue);
                create index on t2 (gate(left('index' || v, 5)));
                alter table t2 add check (gate(left('check' || v, 5)));
                create table later (k int);""" + OLD_ROW);
        database.asSuperuser("create event trigger a on ddl_command_start execute function on_move();"
                + "create event trigger b on ddl_command_end execute function on_move()");
        try (Connection gate = server.connect(server.plain)) {
            Sql.execute(gate, "select pg_advisory_lock(hashtext('" + stage + "'))");
            Run load = new Run(server.directLoad("t", "-", "-d", "--connections=2"));
            load.process()
                    .getOutputStream()
                    .write(TestTable.lines(1, 200_000, "value").getBytes(UTF_8));
            load.process().getOutputStream().flush();
            if (stage.equals("pages")) {
                server.await("""
                        select 1 from pg_tablespace s, pg_database d, pg_ls_dir('pg_tblspc/' || s.oid) version,
                             concat_ws('/', 'pg_tblspc', s.oid, version, d.oid) place, pg_ls_dir(place) file
                        where spcname = 'staging' and datname = current_database() and (pg_stat_file(place || '/' || file)).size > 100000""");
            } else {
                load.process().getOutputStream().close();
                server.await("select 1 from pg_locks where locktype = 'advisory' and not granted");
                server.await("select 1 from pg_prepared_xacts");
            }
            if (victim.equals("server")) {
                server.plain.crashAndRestart();
            }
            load.process().destroyForcibly().waitFor();
        }
        server.await(
                "select 1 where not exists (select from pg_stat_activity where usename = '" + database.name + "')");
        database.asSuperuser("drop event trigger a, b");

        server.loadDirect("later", "1\n").expect(0);
        assertThat(database.rows("t")).containsExactly("(0,old)");
        try (Connection connection = server.connect(server.plain)) {
            assertThat(LoggingServer.strayFiles(connection)).isEmpty();
            LoggingServer.verify(connection, "public");
        }
    }

    /** Its files are in no catalog, and have numbers among those of the load that crashed. */
    @Test
    void anotherTransactionsFilesSurviveTheCleanUp() throws Exception {
        database.reset("create table t (k int, v text); create table later (k int)");
        String backup = database.newUser();
        database.asSuperuser("grant pg_read_all_data to " + backup);
        Run load = new Run(server.directLoad("t", "-"));
        load.process()
                .getOutputStream()
                .write(TestTable.lines(1, 200_000, "value").getBytes(UTF_8));
        load.process().getOutputStream().flush();
        server.await("select 1 from pg_largeobject_metadata where oid >= '4220000000'");
        try (Connection dump = database.connectAs(backup)) {
            assertThat(TestCluster.query(
                            dump, "select lo_get(oid) from pg_largeobject_metadata where oid >= '4220000000'"))
                    .hasSize(1);
        }
        database.execute(
                "begin; create table theirs as select generate_series(1, 1000) k; prepare transaction 'theirs'");
        database.execute("create table committed as select generate_series(1, 1000) k");
        server.plain.crashAndRestart();
        load.process().destroyForcibly().waitFor();

        server.loadDirect("later", "1\n").expect(0);
        database.execute("commit prepared 'theirs'");
        server.loadDirect("later", "1\n", "-d").expect(0);
        server.plain.crashAndRestart();
        assertThat(database.query("select count(*) from theirs join committed using (k)"))
                .containsExactly("1000");
        try (Connection connection = server.connect(server.plain)) {
            assertThat(LoggingServer.strayFiles(connection)).isEmpty();
        }
    }
}
