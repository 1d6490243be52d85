package io.paraload.tests.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.paraload.coordinator.RdareaResult;
import io.paraload.protocol.message.Duplicates;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.OwnLoad;
import io.paraload.tests.fixtures.PlainServer;
import io.paraload.tests.fixtures.PostgresInstallation;
import io.paraload.tests.fixtures.TestCluster;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** After a load of a user's own database, its logical subscribers are equal to it. */
class OwnReplicationIT {
    private static final String TABLE = """
            create table t (id int primary key, v text) partition by range (id);
            create table t1 partition of t for values from (minvalue) to (100);
            create table t2 partition of t for values from (100) to (maxvalue) partition by range (id);
            create table t21 partition of t2 for values from (100) to (200);
            create table t22 partition of t2 default;""";

    /** As the first release of {@code --db} made them. */
    private static final String LOGGED_RECORDS = """
            create schema _paraload;
            create table _paraload.receipts (
                load_id uuid not null, rdarea text not null, attempt integer not null, row_count bigint not null,
                written_at timestamptz not null default now(), primary key (load_id, rdarea));
            create table _paraload.table_loads (
                number integer generated always as identity primary key, format_version integer not null,
                id uuid not null, origin uuid not null, table_oid oid not null, options text not null, file_sizes text not null,
                arrangement text not null, state text not null, input_digest text not null default '', error text not null default '',
                started_at timestamptz not null default now());""";

    private static PlainServer server;
    private OwnDatabase publisher;
    private OwnDatabase subscriber;

    @BeforeAll
    static void startServer() throws Exception {
        server = new PlainServer(
                PostgresInstallation.bundled(),
                "wal_level = logical\nmax_prepared_transactions = 10\nwal_retrieve_retry_interval = 100ms");
    }

    @AfterAll
    static void stopServer() throws Exception {
        server.close();
    }

    @BeforeEach
    void makeDatabases() throws Exception {
        publisher = new OwnDatabase(server);
        subscriber = new OwnDatabase(server);
        publisher.execute(TABLE + "insert into t values (1, 'old'), (101, 'old'), (201, 'old')");
        subscriber.execute(TABLE);
    }

    @AfterEach
    void unsubscribe() throws Exception {
        subscriber.asSuperuser("drop subscription if exists s");
    }

    private void subscribe(String publication) throws Exception {
        publisher.asSuperuser("create publication p " + publication);
        publisher.asSuperuser("select pg_create_logical_replication_slot('" + publisher.name + "', 'pgoutput')");
        subscriber.asSuperuser("create subscription s connection '" + publisher.url("postgres")
                + "' publication p with (create_slot = false, slot_name = " + publisher.name + ")");
        await().atMost(Duration.ofMinutes(1))
                .until(() -> subscriber
                        .query("select 1 from pg_subscription_rel where srsubstate not in ('r', 's')")
                        .isEmpty());
    }

    private void awaitEqual(String table) throws Exception {
        List<String> rows = publisher.rows(table);
        await().atMost(Duration.ofSeconds(30))
                .untilAsserted(() -> assertThat(subscriber.rows(table)).isEqualTo(rows));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            for table t with (publish_via_partition_root)             | t   | false
            for table t2 with (publish_via_partition_root)            | t2  | false
            for table t with (publish = 'insert, update, delete')     | t   | false
            for table t1                                              | t1  | false
            for tables in schema public                               | t   | true
            for all tables                                            | t   | false
            for all tables with (publish_via_partition_root)          | t   | true""")
    void theSubscriberEndsEqual(String publication, String published, boolean loadedBefore) throws Exception {
        if (loadedBefore) {
            publisher.load("t", "9,first\n").expect(0);
        }
        subscribe(publication);
        publisher
                .load("t", "2,a\n102,a\n202,a\n")
                .with(load -> load.replace = true)
                .expect(0);
        awaitEqual(published);
        publisher.load("t21", "103,b\n").with(load -> load.replace = true).expect(0);
        publisher.load("t", "3,c\n104,c\nx,c\n203,c\n").expect(4);
        publisher
                .load("t", "3,d\n104,d\n104,e\n")
                .with(load -> load.duplicates = Duplicates.DUPLICATES_UPDATE)
                .expect(0);
        awaitEqual(published);
        assertThat(publisher.rows("t")).containsExactly("(2,a)", "(3,d)", "(103,b)", "(104,e)", "(202,a)", "(203,c)");
    }

    @Test
    void replacingIsRefusedWhereNoRemovalIsPublished() throws Exception {
        publisher.asSuperuser("create publication p for table t with (publish = 'insert')");
        publisher.load("t", "2,a\n").with(load -> load.replace = true).expect(8, "the publication p would keep");
        assertThat(publisher.rows("t")).hasSize(3);
    }

    @Test
    void theManualRestartsASubscriptionThatLoggedRecordsHaveStopped() throws Exception {
        subscribe("for all tables");
        publisher.execute(LOGGED_RECORDS + """
                insert into _paraload.table_loads (format_version, id, origin, table_oid, options, file_sizes, arrangement, state)
                values (1, gen_random_uuid(), gen_random_uuid(), 't'::regclass, '', '', '1 ', 'COMMITTED');
                insert into _paraload.receipts select id, 'connection 1', 1, 1 from _paraload.table_loads;
                insert into t values (5, 'stuck')""");
        await().atMost(Duration.ofMinutes(1))
                .until(() -> !subscriber
                        .query("select 1 from pg_stat_subscription_stats where apply_error_count > 0")
                        .isEmpty());
        publisher.load("t", "6,a\n106,a\n").expect(0);
        String manual = Files.readString(Path.of("../docs/replication.md"));
        subscriber.asSuperuser(manual.substring(
                manual.indexOf("create schema"), manual.indexOf("\n\n", manual.indexOf("create schema"))));
        awaitEqual("t");
        subscriber.asSuperuser("alter subscription s refresh publication");
        subscriber.asSuperuser("drop schema _paraload cascade");
        publisher.load("t", "7,a\n107,a\n").expect(0);
        awaitEqual("t");
    }

    @Test
    void recordsInLoggedTablesAreKeptAndResumed() throws Exception {
        publisher.execute("delete from t where id < 200");
        OwnLoad load = publisher
                .load("t", "2,a\n201,a\n")
                .with(options -> options.each = true)
                .expect(8, "duplicate key");
        publisher.execute("alter schema _paraload rename to newer;" + LOGGED_RECORDS + """
                insert into _paraload.receipts select load_id, rdarea, attempt, row_count, written_at from newer.receipts;
                insert into _paraload.table_loads (format_version, id, origin, table_oid, options, file_sizes, arrangement, state, input_digest, error)
                select format_version, id, origin, table_oid, options, file_sizes, arrangement, state, input_digest, error from newer.table_loads;
                drop schema newer cascade; select lo_unlink(oid) from pg_largeobject_metadata; delete from t22""");
        subscribe("for table t");
        publisher.asSuperuser("create publication everything for all tables");

        String user = publisher.newUser();
        publisher.execute("create table mine (id int); grant all on mine to " + user);
        publisher.asSuperuser(
                "alter schema _paraload owner to postgres; grant usage, create on schema _paraload to public;"
                        + " grant all on all tables in schema _paraload to public");
        publisher
                .load("mine", "1\n")
                .with(options -> options.user = user)
                .expect(0, "cannot be resumed", "publication everything");
        publisher.load("mine", "2\n").expect(0);
        assertThat(publisher
                        .load("mine", "3\n")
                        .with(options -> options.user = user)
                        .expect(0)
                        .said())
                .doesNotContain("cannot be resumed");

        server.crashAndRestart();
        load.files.set(0, Files.writeString(load.files.get(0), "2,a\n201,a\n"));
        load.with(options -> options.resume = true).expect(0);
        assertThat(load.result.rdareas()).extracting(RdareaResult::state).contains(RdareaResult.State.LOADED_EARLIER);
        assertThat(publisher.rows("t")).containsExactly("(2,a)", "(201,a)");
        awaitEqual("t");
    }

    @Test
    void recordsThatAreDroppedOrPrunedLeaveNoLargeObjects() throws Exception {
        publisher.execute("create table gone (id int); select lo_from_bytea(4200000000, 'the user''s own')");
        publisher.load("gone", "1\n").expect(0);
        publisher.execute("drop table gone");
        String surplus =
                "select (select count(*) from pg_largeobject_metadata) - (select count(*) from _paraload.receipts)"
                        + " - (select count(*) from _paraload.table_loads)";
        publisher.load("t", "2,a\n").expect(0);
        assertThat(publisher.query(surplus)).containsExactly("1");
        publisher.execute("drop schema _paraload cascade");
        publisher.load("t", "3,a\n").expect(0);
        publisher.load("t", "4,a\n").expect(0);
        assertThat(publisher.query("select count(*) from _paraload.table_loads"))
                .containsExactly("2");
        assertThat(publisher.query(surplus)).containsExactly("1");
    }

    @Test
    void aRoleThatReadsAllDataCanReadTheCopiesOfTheRecords() throws Exception {
        String backup = publisher.newUser();
        publisher.asSuperuser("grant pg_read_all_data to " + backup);
        publisher.load("t", "2,a\n").expect(0);
        assertThat(readLargeObjects(backup)).isNotEmpty();

        // As an earlier release left them.
        publisher.asSuperuser("""
                update pg_largeobject_metadata set lomacl = null;
                update pg_proc set prosrc = regexp_replace(prosrc, 'if exists .select from pg_auth_members.*end if;', '')
                where oid = '_paraload.back_up()'::regprocedure""");
        assertThatThrownBy(() -> readLargeObjects(backup)).hasMessageContaining("permission denied");
        publisher.load("t", "3,a\n").expect(0);
        assertThat(readLargeObjects(backup)).hasSizeGreaterThan(1);

        publisher.asSuperuser("""
                create function no_ddl() returns event_trigger language plpgsql as $$ begin raise 'frozen'; end $$;
                create event trigger no_ddl on ddl_command_start when tag in ('GRANT') execute function no_ddl()""");
        assertThat(publisher.load("t", "4,a\n").expect(0).said()).doesNotContain("cannot be resumed");
    }

    private List<String> readLargeObjects(String user) throws SQLException {
        try (Connection connection = publisher.connectAs(user)) {
            return TestCluster.query(connection, "select lo_get(oid) from pg_largeobject_metadata");
        }
    }
}
