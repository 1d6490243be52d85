package io.paraload.tests.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.paraload.protocol.message.Duplicates;
import io.paraload.tests.fixtures.Loopback;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.OwnLoad;
import io.paraload.tests.fixtures.PostgresInstallation;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestTable;
import io.paraload.tests.fixtures.Tool;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What COPY loads, a load does too, however the table, the role and the way to the server are set up. */
class OwnSettingsIT {
    private static OwnDatabase database;

    @BeforeAll
    static void makeDatabase() throws Exception {
        database = new OwnDatabase();
    }

    @ParameterizedTest
    @ValueSource(strings = {"notice", "info"})
    void aTriggerMayTalkForEveryRow(String level) throws Exception {
        database.reset(
                "create table t (id int, v text); create function talk() returns trigger language plpgsql as $$ begin raise "
                        + level + " '%', repeat('row ', 500); return new; end $$;"
                        + "create trigger talk before insert on t for each row execute function talk()");
        Path file = Files.writeString(
                database.workspace.file(database.name + ".csv"), TestTable.lines(1, 150_000, "v".repeat(100)));
        database.run("t", "--input", file.toString()).expect(0); // The notices would not fit its heap.
        assertThat(database.query("select count(*) from t")).containsExactly("150000");
    }

    @Test
    void rightsToColumnsAreEnough() throws Exception {
        String user = database.newUser();
        database.reset(
                "create table t (id int primary key, v text, secret text default 's'); grant insert (id, v) on t to "
                        + user);
        OwnLoad load = database.load("t", "id,v\n1,a\n")
                .with(options -> options.user = user)
                .expect(0);
        load.with(options -> options.duplicates = Duplicates.DUPLICATES_UPDATE).expect(8, "needs UPDATE and SELECT");
        database.execute("update t set v = 'old'; grant select (id, v), update (v) on t to " + user);
        load.expect(0);
        assertThat(database.rows("t")).containsExactly("(1,a,s)");
    }

    @ParameterizedTest
    @ValueSource(strings = {"n int default count_up()", "n counted", "n int default 1 check (count_up() > 0)"})
    void aDefaultOrACheckMayWrite(String column) throws Exception {
        database.reset("""
                create table counter (n int); insert into counter values (0);
                create function count_up() returns int language sql as 'update counter set n = n + 1 returning n';
                create domain counted as int default count_up();
                create table t (id int, v text, %s)""".formatted(column));
        database.load("t", "id,v\n" + TestTable.lines(1, 2000, "v"))
                .with(options -> options.connections = 4)
                .with(options -> options.chunkBytes = 4096)
                .expect(0, "count_up(), which is volatile");
        assertThat(database.rows("counter")).containsExactly("(2000)");
    }

    @ParameterizedTest
    @ValueSource(strings = {"plpgsql as 'begin return inner_one($1); end'", "sql as 'select inner_one($1)'"})
    void anIndexFunctionMayNeedTheSearchPath(String body) throws Exception {
        database.reset("""
                create table t (id int);
                create function inner_one(int) returns int language sql immutable as 'select $1';
                create function outer_one(int) returns int immutable language sql as 'select $1';
                create index on t (outer_one(id));
                create or replace function outer_one(int) returns int immutable language %s""".formatted(body));
        String warning = body.startsWith("plpgsql") ? "Warning: ANALYZE" : ""; // The server inlines the other.
        database.load("t", "1\n").with(options -> options.connections = 1).expect(0, warning);
        database.load("t", "2\n").expect(0, warning);
        database.load("t", "3\n").with(options -> options.replace = true).expect(0);
        assertThat(database.rows("t")).containsExactly("(3)");
    }

    @Test
    void aRolesTimeLimitsDoNotApply() throws Exception {
        OwnDatabase hasty = new OwnDatabase();
        hasty.execute("""
                create table t (id int, v text) partition by range (id);
                create table t1 partition of t for values from (minvalue) to (400000);
                create table t2 partition of t default;
                create unique index on t2 (id); insert into t values (400000, 'old')""");
        String limits = "alter role " + hasty.name + " set statement_timeout = 5; alter role " + hasty.name
                + " set transaction_timeout = 500; alter role " + hasty.name
                + " set idle_session_timeout = 500; alter role "
                + hasty.name + " set default_transaction_isolation = serializable";
        String file = Files.writeString(hasty.workspace.file(hasty.name + ".csv"), TestTable.lines(1, 400_000, "new"))
                .toString();
        hasty.asSuperuser(limits);
        hasty.run("t", "--input", file, "--commit=each").expect(8, "duplicate key");
        hasty.asSuperuser("delete from t2");
        hasty.run("t", "--input", file, "--resume").expect(0);
        hasty.asSuperuser("alter role " + hasty.name + " reset all");
        assertThat(hasty.query("select count(*) from t")).containsExactly("400000");
    }

    @Test
    void replacingKeepsEveryPropertyOfAnIndex() throws Exception {
        database.reset("""
                create table t (id int, old_name text, w text not null);
                create index plain on t (id) with (fillfactor = 70);
                create index sampled on t (lower(w)); alter index sampled alter column 1 set statistics 5000;
                create index renamed on t (old_name); alter table t rename old_name to v;
                create index described on t (w); comment on index described is 'why';
                create index ordering on t (id, w); alter table t cluster on ordering;
                create unique index naming on t (w); alter table t replica identity using index naming;
                create index extended on t (w, id); alter index extended depends on extension plpgsql""");
        String properties = """
                select concat_ws(' ', pg_get_indexdef(indexrelid), indisclustered, indisreplident, obj_description(indexrelid),
                    array(select (attname, attstattarget)::text from pg_attribute where attrelid = indexrelid order by attnum),
                    (select count(*) from pg_depend where objid = indexrelid))
                from pg_index where indrelid = 't'::regclass order by 1""";
        List<String> before = database.query(properties);
        List<String> plain = database.query("select 'plain'::regclass::oid");
        database.load("t", "1,a,b\n").with(options -> options.replace = true).expect(0);
        assertThat(database.query(properties)).isEqualTo(before);
        assertThat(database.query("select 'plain'::regclass::oid"))
                .as("an index with nothing to lose is still built after the rows")
                .isNotEqualTo(plain);
    }

    @ParameterizedTest
    @ValueSource(strings = {"session", "transaction", "statement"})
    void aPoolerIsRefusedByNameUnlessItKeepsSessions(String mode) throws Exception {
        Path pgbouncer = Tool.PGBOUNCER.require();
        database.reset("create table t (id int)");
        int port = Loopback.freePort();
        Path users = Files.writeString(
                database.workspace.file("pgbouncer.users"),
                '"' + database.name + "\" \"" + OwnDatabase.PASSWORD + "\"\n");
        Path settings = Files.writeString(database.workspace.file("pgbouncer.ini"), """
                [databases]
                * = host=%s port=%d
                [pgbouncer]
                listen_addr = 127.0.0.1
                listen_port = %d
                unix_socket_dir =
                auth_type = scram-sha-256
                auth_file = %s
                pool_mode = %s
                """.formatted(
                        database.server.host(), database.server.port(), port, users, mode));
        Run pooler = new Run(PostgresInstallation.notAsRoot(pgbouncer, settings.toString()));
        try {
            await().ignoreExceptionsInstanceOf(IOException.class).until(() -> {
                new Socket(InetAddress.getLoopbackAddress(), port).close();
                return true;
            });
            ProcessBuilder load = database.command(
                    "t",
                    "--connections=2",
                    "--input",
                    Files.writeString(database.workspace.file("pooled.csv"), "1\n")
                            .toString());
            load.command().set(2, database.url(database.name) + "?port=" + port);
            for (int i = 0; i < 2; i++) {
                if (mode.equals("session")) {
                    new Run(load).end().expect(0);
                } else {
                    new Run(load).end().expect(8, "PgBouncer", "session mode");
                }
            }
        } finally {
            pooler.process().destroyForcibly();
            pooler.end();
        }
        assertThat(database.rows("t")).hasSize(mode.equals("session") ? 2 : 0);
    }
}
