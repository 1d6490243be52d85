package io.paraload.tests.direct;

import static io.paraload.protocol.message.StorePath.STORE_PATH_COPY;
import static io.paraload.protocol.message.StorePath.STORE_PATH_DIRECT;
import static io.paraload.tests.fixtures.TestTable.assertLoaded;
import static io.paraload.tests.fixtures.TestTable.inBackground;
import static io.paraload.tests.fixtures.TestTable.lines;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.paraload.coordinator.LoadResult;
import io.paraload.dictionary.Server;
import io.paraload.protocol.message.Relation;
import io.paraload.protocol.message.StorePath;
import io.paraload.protocol.message.Task;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.TestTable;
import io.paraload.worker.store.BackEnd;
import io.paraload.worker.store.SpoolFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Future;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each way in which writing pages behind the server's back could lose or spoil rows. */
class DirectPathIT {
    private static final String ONE_PART = "(K INTEGER, V TEXT) IN RD1";
    private static final String TWO_PARTS_ON_BES1 = "(K INTEGER, V TEXT) PARTITIONED BY K IN ((RD1) 10, (RD3))";
    private TestCluster cluster;

    @BeforeEach
    void connect() throws Exception {
        cluster = TestCluster.shared();
    }

    @Test
    void aRowCommittedJustBeforeTheLockIsNotErased() throws Exception {
        TestTable table = new TestTable(cluster, ONE_PART);
        try (Connection writer = cluster.begin("BES1", "insert into " + table.relation(0) + " values (0, 'theirs')")) {
            Future<LoadResult> load = inBackground(() -> table.append("1,ours\n"));
            cluster.awaitLockWaiter("BES1", table.relation(0));
            writer.commit();
            assertLoaded(load.get(), 1, STORE_PATH_COPY);
        }
        assertThat(table.rows()).containsExactly("(0,theirs)", "(1,ours)");
    }

    @Test
    void rowsThatNeedToastDoNotOverwriteThePages() throws Exception {
        TestTable table = new TestTable(cluster, ONE_PART + " PRIMARY KEY (K)");
        String large = new Random(1)
                .ints(500_000, 0, 36)
                .mapToObj(digit -> Integer.toString(digit, 36))
                .collect(joining());
        String rows = lines(1, 3, large) + lines(4, 30_000, "small") + lines(30_001, 30_003, large);
        assertLoaded(table.replace(rows), 30_003, STORE_PATH_DIRECT);
        assertThat(table.value("count(distinct k) || ' ' || count(*) filter (where v = '" + large + "')"))
                .isEqualTo("30003 6");
        table.verify();
    }

    @Test
    void indexesHoldTheWrittenRows() throws Exception {
        TestTable table = new TestTable(cluster, ONE_PART + " PRIMARY KEY (K); CREATE INDEX $T_V ON $T (V DESC)");
        assertLoaded(table.replace(lines(1, 5000, "v")), 5000, STORE_PATH_DIRECT);
        try (Connection reader = cluster.begin("BES1", "set enable_seqscan = off")) {
            assertThat(TestCluster.query(reader, "select count(*) from " + table.relation(0) + " where v = 'v'"))
                    .containsExactly("5000");
        }
        table.verify();
    }

    @ParameterizedTest
    @EnumSource(names = {"STORE_PATH_DIRECT", "STORE_PATH_COPY"})
    void aDuplicateKeyIsNamedAndChangesNothing(StorePath path) throws Exception {
        TestTable table = new TestTable(cluster, TWO_PARTS_ON_BES1 + " PRIMARY KEY (K)");
        table.replace("1,old\n");
        assertThat(table.load("2,a\n77,b\n77,c\n", true, path).failure()).hasMessageContaining("(k)=(77)");
        assertThat(table.rows()).containsExactly("(1,old)");
        table.verify();
    }

    @ParameterizedTest
    @EnumSource(names = {"STORE_PATH_DIRECT", "STORE_PATH_COPY"})
    void anInheritedIndexIsBuiltThoughItCannotBeDropped(StorePath path) throws Exception {
        TestTable table = new TestTable(cluster, TWO_PARTS_ON_BES1);
        cluster.execute("BES1", "create unique index on " + table.parent() + " (k)");
        assertLoaded(table.load(lines(1, 2000, "v"), true, path), 2000, path);
        table.verify();
        assertThatThrownBy(() -> cluster.execute("BES1", "insert into " + table.parent() + " values (500)"))
                .hasMessageContaining("duplicate key");
    }

    @Test
    void aPreparedTransactionsFileIsNotTakenForStray() throws Exception {
        TestTable table = new TestTable(cluster, ONE_PART);
        Run load = table.loadFromPipe("-d");
        cluster.awaitRow("FES1", "select 1 from _paraload.loads where table_name = '" + table.name() + "'");
        try (Connection decision = cluster.begin("FES1", "lock _paraload.loads in share mode");
                BackEnd sweeper = backEnd(cluster.description().backEnd("BES1").server())) {
            load.process().getOutputStream().write(lines(1, 5000, "v").getBytes(UTF_8));
            load.process().getOutputStream().close();
            cluster.awaitLockWaiter("FES1", "_paraload.loads");
            sweeper.sweep();
            decision.commit();
        }
        load.end().expect(0, "path=direct");
        assertThat(table.value("count(*)")).isEqualTo("5000");
    }

    @Test
    void aWorkerThatLostItsTransactionWritesNothingMore() throws Exception {
        TestTable table = new TestTable(cluster, ONE_PART);
        Run load = table.loadFromPipe("-d");
        String ours = "from _paraload.direct_files join pg_stat_activity on backend_xid = xid::xid";
        cluster.awaitRow("BES1", "select path " + ours);
        Path file = cluster.directory()
                .resolve("servers/BES1")
                .resolve(cluster.query("BES1", "select path " + ours).get(0));
        // A second name keeps the file in sight, whenever the server removes the first.
        Path watched = Files.createLink(cluster.file("watched"), file);
        cluster.query("BES1", "select pg_terminate_backend(pid, 60000) " + ours);
        load.process().getOutputStream().write(lines(1, 3000, "v").getBytes(UTF_8));
        load.end().expect(8, "RD1 on BES1");
        assertThat(watched).isEmptyFile();
    }

    @Test
    void aTableThatAForeignKeyPointsAtIsNeverCascaded() throws Exception {
        TestTable table = new TestTable(cluster, ONE_PART + " PRIMARY KEY (K)");
        table.replace("1,old\n");
        cluster.execute(
                "BES1",
                "create table child (k int references " + table.relation(0)
                        + " (k) on delete cascade); insert into child values (1)");
        assertThat(table.replace("2,new\n").failure()).hasMessageContaining("child");
        assertThat(cluster.query("BES1", "delete from child returning k")).containsExactly("1");
        LoadResult result = table.replace("2,new\n");
        assertLoaded(result, 1, STORE_PATH_COPY);
        assertThat(result.rdareas().get(0).pathReason()).contains("foreign key");
        assertThat(table.rows()).containsExactly("(2,new)");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "create rule soft as on delete to %s do instead nothing",
                "create or replace function keep() returns trigger language plpgsql as 'begin return null; end';"
                        + " create trigger keep before delete on %s for each row execute function keep()"
            })
    void aDeleteThatLeavesOldRowsFailsTheLoad(String interception) throws Exception {
        TestTable table = new TestTable(cluster, ONE_PART + " PRIMARY KEY (K)");
        table.replace("1,old\n");
        cluster.execute(
                "BES1",
                "drop table if exists pointing; create table pointing (k int references " + table.relation(0) + " (k));"
                        + String.format(interception, table.relation(0)));
        assertThat(table.replace("2,new\n").failure()).hasMessageContaining("-d cannot empty");
        assertThat(table.rows()).containsExactly("(1,old)");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    add constraint small check (k < 9)                       | small
                    add constraint small check (k < 9) not valid             | small
                    add constraint known foreign key (k) references known (k) | known
                    alter v set not null                                     | NOT NULL
                    """)
    void theServersConstraintsAreVerifiedBeforeTheCommit(String constraint, String named) throws Exception {
        TestTable table = new TestTable(cluster, ONE_PART);
        cluster.execute(
                "BES1",
                "create table if not exists known (k int primary key); insert into known values (1) on conflict do nothing");
        cluster.execute("BES1", "alter table " + table.relation(0) + " " + constraint);
        assertLoaded(table.replace("1,a\n"), 1, STORE_PATH_DIRECT);
        assertThat(table.replace("1,b\n9,\n").failure()).hasMessageContaining(named);
        assertThat(table.rows()).containsExactly("(1,a)");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    alter table %s enable row level security | row security
                    create trigger t before update on %s execute function suppress_redundant_updates_trigger() | trigger
                    alter table %s add g int generated always as (k * 2) stored | generated column
                    """)
    void whatTheParentHasRulesOutPages(String change, String reason) throws Exception {
        TestTable table = new TestTable(cluster, TWO_PARTS_ON_BES1);
        cluster.execute("BES1", String.format(change, table.parent()));
        assertThat(table.load("1,a\n", true, STORE_PATH_DIRECT).failure()).hasMessageContainingAll("not safe", reason);
        assertLoaded(table.replace("1,a\n"), 1, STORE_PATH_COPY);
    }

    @Test
    void rightsAreCheckedOnTheParent() throws Exception {
        TestTable table = new TestTable(cluster, TWO_PARTS_ON_BES1);
        cluster.execute(
                "BES1",
                "create role clerk login password 'clerk'; grant usage on schema _paraload_data to clerk; grant all on "
                        + table.relation(0) + " to clerk");
        Server owner = cluster.description().backEnd("BES1").server();
        Task task = Task.newBuilder()
                .setReplace(true)
                .addPartitions(Relation.newBuilder()
                        .setSchema("_paraload_data")
                        .setName(table.relation(0).split("\\.", 2)[1]))
                .build();
        try (BackEnd asClerk =
                        backEnd(new Server("BES1", owner.host(), owner.port(), owner.database(), "clerk", "clerk"));
                BackEnd.Lease lease = asClerk.lease()) {
            assertThatThrownBy(() -> lease.begin(task, List.of())).hasMessageContaining("may not replace");
        }
    }

    @Test
    void aReaderBetweenTwoOfOurTransactionsIsNoDeadlock() throws Exception {
        TestTable table = new TestTable(cluster, TWO_PARTS_ON_BES1);
        table.replace("1,old\n20,old\n");
        try (Connection reader = cluster.begin("BES1", "select from " + table.relation(1))) {
            Future<LoadResult> load = inBackground(() -> table.replace("2,new\n21,new\n"));
            cluster.awaitRow("BES1", "select 1 from pg_prepared_xacts");
            // We hold the first partition and wait for the second; the reader holds the second and wants the first.
            assertThat(TestCluster.query(reader, "select v from " + table.relation(0)))
                    .containsExactly("old");
            reader.commit();
            assertLoaded(load.get(), 2, STORE_PATH_DIRECT);
        }
        assertThat(table.rows()).containsExactly("(2,new)", "(21,new)");
    }

    /** What the manual warns of: the load is not MVCC-safe. */
    @Test
    void anOlderSnapshotSeesTheNewRowsAndNotTheOld() throws Exception {
        TestTable table = new TestTable(cluster, ONE_PART);
        table.replace("1,old\n");
        try (Connection reader = cluster.begin("BES1", "set transaction isolation level repeatable read; select 1")) {
            assertLoaded(table.replace("2,new\n"), 1, STORE_PATH_DIRECT);
            assertThat(TestCluster.query(reader, "select v from " + table.relation(0)))
                    .containsExactly("new");
        }
    }

    @Test
    void aColumnChangedBehindTheDictionaryIsRefused() throws Exception {
        TestTable table = new TestTable(cluster, ONE_PART);
        cluster.execute("BES1", "alter table " + table.relation(0) + " alter k type real");
        assertThat(table.replace("1,a\n").failure()).hasMessageContaining("changed without pddef");
    }

    private BackEnd backEnd(Server login) {
        Path data = cluster.directory().resolve("servers/BES1");
        return new BackEnd(login.dataSource(), 1, new SpoolFiles(cluster.file(".")), data, Runnable::run);
    }
}
