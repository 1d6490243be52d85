package io.paraload.tests.database;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.paraload.api.LoadException;
import io.paraload.api.LoadResult;
import io.paraload.api.Loader;
import io.paraload.dictionary.Sql;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import java.io.ByteArrayInputStream;
import java.sql.Connection;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Replacing a table's rows while others read it. */
class KeepReadersIT {
    private static final String CONTENTS = "select count(*) || ' ' || string_agg(distinct v, ',') from t";
    private static final String OLD_ROWS = "; insert into t select n, 'old' from generate_series(1, 1000) n";
    private static final String PARTITIONS = """
             partition by hash (id);
            create table a partition of t for values with (modulus 3, remainder 0);
            create table b partition of t for values with (modulus 3, remainder 1);
            create table c partition of t for values with (modulus 3, remainder 2)""";

    private static OwnDatabase database;

    @BeforeAll
    static void create() throws Exception {
        database = new OwnDatabase();
    }

    private static Loader.Builder replacing(String rows) {
        return Loader.builder()
                .database(database.url(database.name))
                .table("t")
                .input(new ByteArrayInputStream(("id,v\n" + rows).getBytes(UTF_8)))
                .rejectsFile(database.workspace.file(database.name + ".rejects"))
                .connections(3)
                .lockWait(Duration.ofSeconds(5))
                .replace(true)
                .keepReaders(true);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "(id int, v text)",
                "(id int primary key, v text); create index on t (v)",
                "(id int, v text)" + PARTITIONS,
                "(id int primary key, v text references words)" + PARTITIONS,
                "(id int primary key, v text, number serial)" + PARTITIONS,
                "(id int primary key, v text); create table r (id int references t deferrable)"
            })
    void aReaderSeesAllOfTheOldRowsAndThenAllOfTheNew(String table) throws Exception {
        database.reset(
                "create table words (v text primary key); insert into words values ('old'), ('new'); create table t "
                        + table + OLD_ROWS + (table.contains("table r") ? "; insert into r values (7)" : ""));
        try (Connection snapshot = database.connect();
                Connection reader = database.connect()) {
            // Its lock would hold up a TRUNCATE.
            Sql.execute(snapshot, "begin isolation level repeatable read; select count(*) from t");
            Sql.execute(reader, "set lock_timeout = 1");
            Set<String> seen = new LinkedHashSet<>(TestCluster.query(reader, CONTENTS));
            FutureTask<LoadResult> load =
                    new FutureTask<>(replacing(TestTable.lines(1, 3000, "new")).build()::run);
            new Thread(load).start();
            while (!load.isDone()) {
                seen.addAll(TestCluster.query(reader, CONTENTS));
            }
            assertThat(load.get().rowsLoaded()).isEqualTo(3000);
            seen.addAll(TestCluster.query(reader, CONTENTS));
            assertThat(seen).containsExactly("1000 old", "3000 new");
            assertThat(TestCluster.query(snapshot, CONTENTS)).containsExactly("1000 old");
            assertThat(TestCluster.query(snapshot, "select count(distinct xmax::text) from t"))
                    .as("the transactions that deleted them")
                    .containsExactly("1");
        }
    }

    @Test
    void aRowThatIsCommittedWhileTheLoadWaitsIsReplacedToo() throws Exception {
        database.reset("create table t (id int, v text)" + OLD_ROWS);
        FutureTask<LoadResult> load = new FutureTask<>(
                replacing("1,new\n").lockWait(Duration.ofMinutes(1)).build()::run);
        try (Connection writer = database.connect()) {
            Sql.execute(writer, "begin; insert into t values (0, 'late')");
            new Thread(load).start();
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> !database.query(
                                    "select 1 from pg_locks where not granted and relation = 't'::regclass")
                            .isEmpty());
            assertThat(database.query(CONTENTS)).containsExactly("1000 old");
            Sql.execute(writer, "commit");
        }
        load.get();
        assertThat(database.query(CONTENTS)).containsExactly("1 new");
    }

    @Test
    void aLoadThatFailsLeavesTheOldRows() throws Exception {
        database.reset("create table t (id int primary key, v text)" + PARTITIONS + OLD_ROWS);
        expectFailure(replacing("1,new\n2,new\n2,again\n"), "duplicate key");
        expectFailure(replacing("1,new\nx,new\n").maxErrors(0), "--max-errors");
        expectFailure(replacing(""), "has no rows");

        database.execute("create table r (id int references t on delete cascade); insert into r values (7)");
        expectFailure(replacing("7,new\n"), "still refer");
        assertThat(database.rows("r")).containsExactly("(7)");

        String user = database.newUser();
        database.execute("drop table r; grant select, insert, truncate on t to " + user);
        expectFailure(replacing("7,new\n").database(database.url(user)), "lacks DELETE");
    }

    private static void expectFailure(Loader.Builder load, String phrase) throws Exception {
        assertThatThrownBy(load.build()::run).isInstanceOf(LoadException.class).hasMessageContaining(phrase);
        assertThat(database.query(CONTENTS)).containsExactly("1000 old");
    }
}
