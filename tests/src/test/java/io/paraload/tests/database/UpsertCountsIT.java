package io.paraload.tests.database;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.protocol.message.Duplicates;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.OwnLoad;
import java.util.Random;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An upsert has inserted as many rows as the table has gained, and updated the rest of those that it loaded. */
class UpsertCountsIT {
    private static final String KEYED = "(id int primary key, v int check (v >= 0))";
    private static final String PARTITIONS = """
             partition by range (id);
            create table a partition of t for values from (minvalue) to (100); create table b partition of t default""";
    private static final String TRIGGER = """
            ; create function f() returns trigger language plpgsql as $$
            begin
                new.id = new.id % 150;
                return case when new.v <> 5 then new end;
            end $$;
            create trigger f before insert on t for each row execute function f();
            create trigger same before update on t for each row execute function suppress_redundant_updates_trigger()""";

    private static OwnDatabase database;

    @BeforeAll
    static void create() throws Exception {
        database = new OwnDatabase();
    }

    private static long rowCount() throws Exception {
        return Long.parseLong(database.query("select count(*) from t").get(0));
    }

    private static OwnLoad upsert(String text) throws Exception {
        return database.load("t", text).with(load -> load.duplicates = Duplicates.DUPLICATES_UPDATE);
    }

    private static void expectCounts(OwnLoad load) throws Exception {
        long before = rowCount();
        load.run();
        assertThat(load.result.failure()).isNull();
        assertThat(load.result.rowsUpdated()).hasValue(load.result.rowsLoaded() - (rowCount() - before));
        assertThat(load.result.rowsUpdated().orElseThrow()).isPositive().isLessThan(load.result.rowsLoaded());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                KEYED,
                KEYED + PARTITIONS,
                KEYED + TRIGGER,
                "(id int primary key, v int) partition by hash (id); create table a partition of t for values with (modulus 1, remainder 0)"
                        + TRIGGER,
                "(id int primary key, v int check (v >= 0), number serial)" + PARTITIONS,
                "(id int unique, v int)",
                "(id int, v int, number serial, unique nulls not distinct (id))" + PARTITIONS,
                "(id int, v int, primary key (id, v))"
            })
    void theCountsAreTheServers(String table) throws Exception {
        database.reset("create table t " + table + "; insert into t select n, 1 from generate_series(1, 140, 3) n");
        StringBuilder once = new StringBuilder("id,v\n");
        for (int id = 80; id < 120; id++) {
            once.append(id + "," + id % 2 + "\n");
        }
        expectCounts(upsert(once.toString()));

        // Keys come many times, some are null, and the server refuses some rows.
        Random random = new Random(table.hashCode());
        StringBuilder repeated = new StringBuilder("id,v\n");
        for (int i = 0; i < 500; i++) {
            repeated.append(
                    (i % 100 == 7 ? "" : random.nextInt(200)) + "," + (i % 90 == 8 ? -1 : random.nextInt(8)) + "\n");
        }
        expectCounts(upsert(repeated.toString()).with(load -> load.each = true));
    }

    @Test
    void rightsToColumnsAreEnough() throws Exception {
        String user = database.newUser();
        database.reset("create table t " + KEYED
                + "; insert into t values (1, 1); grant select (id, v), insert, update (v) on t to " + user);
        expectCounts(upsert("id,v\n1,2\n2,2\n").with(load -> load.user = user));
    }

    @Test
    void aResumedLoadCountsOnlyWhatItStores() throws Exception {
        database.reset("create table t " + KEYED + PARTITIONS + "; insert into t values (1, 1), (101, 1)");
        OwnLoad load = upsert("id,v\n1,2\n2,2\n3,3\n101,2\n102,3\n").with(options -> options.each = true);
        load.dryRun = true;
        assertThat(load.expect(0).result.rowsUpdated()).hasValue(2);
        load.dryRun = false;
        database.execute("create rule never as on insert to b do instead nothing");
        assertThat(load.expect(8).result.rowsUpdated()).hasValue(1);
        assertThat(load.result.rowsLoaded()).isEqualTo(3);
        database.execute("drop rule never on b");
        load.resume = true;
        assertThat(load.expect(0).result.rowsUpdated()).hasValue(1);
        assertThat(load.result.rowsLoaded()).isEqualTo(2);
    }
}
