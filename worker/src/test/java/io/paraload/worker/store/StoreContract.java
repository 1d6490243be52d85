package io.paraload.worker.store;

import static io.paraload.worker.testing.TestServer.server;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.paraload.format.ColumnType;
import io.paraload.format.TypeKind;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.worker.testing.SampleTable;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What every store promises. The rows are compared with those that the server makes of the same text. */
abstract class StoreContract {
    static final SampleTable NARROW =
            SampleTable.withKey(ColumnType.of(TypeKind.TEXT), ColumnType.of(TypeKind.INTEGER));
    static final List<String> OLD_LINES = List.of("1,old,1", "7,old,7");
    static final List<String> NEW_LINES = List.of("1,new,1", "2,new,2", "3,,");

    final Loader loader = new Loader();

    /** Makes a task on tables with a primary key take the store under test. */
    abstract Task.Builder choose(Task.Builder task);

    @AfterEach
    void closeLoader() {
        loader.close();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void storesEachRowOnceInItsPartition(int partitionCount) throws Exception {
        String[] tables = new String[partitionCount];
        for (int i = 0; i < partitionCount; i++) {
            tables[i] = create(SampleTable.WIDE);
        }
        // Enough to fill every partition's buffer more than once.
        List<String> lines = SampleTable.wideLines(partitionCount, 2500 * partitionCount);

        Result.Ready ready = loader.commit(task(tables).setVerify(true).build(), SampleTable.WIDE, lines);

        assertThat(ready.getRowsLoaded()).isEqualTo(lines.size());
        for (int i = 0; i < partitionCount; i++) {
            int partition = i;
            assertHolds(
                    tables[i],
                    IntStream.range(0, lines.size())
                            .filter(line -> line % partitionCount == partition)
                            .mapToObj(lines::get)
                            .toList());
        }
    }

    @Test
    void storesValuesThatNeedToastAmongOthers() throws Exception {
        String table = create(NARROW);
        Random random = new Random(5);
        List<String> lines = IntStream.range(0, 200)
                .mapToObj(key -> key + ","
                        + SampleTable.text(random, "abcdefghijklmnop", key % 50 == 9 ? 150_000 : random.nextInt(3000))
                        + "," + key)
                .toList();

        loader.commit(task(table).build(), NARROW, lines);

        assertHolds(table, lines);
    }

    @Test
    void keepsNothingOfARowThatTurnsOutBad() throws Exception {
        String table = create(NARROW);

        loader.commit(
                task(table).setVerify(true).build(),
                NARROW,
                List.of("1,a,1", "2,,x", "3,c,3", "4," + "d".repeat(5000) + ",x", "5,e,5", "6,f,x"));

        assertThat(loader.badLines).containsExactly(1L, 3L, 5L);
        assertHolds(table, List.of("1,a,1", "3,c,3", "5,e,5"));
    }

    @Test
    void replacesTheOldRowsAndWritesTheReceiptWithTheCommit() throws Exception {
        String table = createWithOldRows();
        Task task = task(table).setReplace(true).build();

        loader.prepare(task, NARROW, NEW_LINES);
        assertThat(receipts(task)).isEmpty();
        assertThat(loader.backEnd().finish(task, true)).isTrue();

        assertThat(receipts(task)).containsExactly("3");
        assertHolds(table, NEW_LINES);
        assertThat(loader.backEnd().finish(task, true)).as("a second commit").isFalse();
    }

    @Test
    void replacesTheOldRowsWithNone() throws Exception {
        String table = createWithOldRows();

        loader.commit(task(table).setReplace(true).build(), NARROW, List.of());

        assertHolds(table, List.of());
    }

    @Test
    void leavesTheOldRowsAfterARollback() throws Exception {
        String table = createWithOldRows();
        Task task = task(table).setReplace(true).build();

        loader.prepare(task, NARROW, NEW_LINES);
        assertThat(loader.backEnd().finish(task, false)).isTrue();

        assertThat(receipts(task)).isEmpty();
        assertHolds(table, OLD_LINES);
    }

    @Test
    void leavesTheOldRowsAfterADryRun() throws Exception {
        String table = createWithOldRows();
        Task task = task(table).setReplace(true).setDryRun(true).build();

        assertThat(loader.prepare(task, NARROW, NEW_LINES).getRowsLoaded()).isEqualTo(3);

        assertThat(loader.backEnd().finish(task, true)).isFalse();
        assertHolds(table, OLD_LINES);
    }

    @Test
    void failsAndChangesNothingIfTheServersCountIsNotOurs() throws Exception {
        String table = createWithOldRows();
        Task task = task(table).setReplace(true).build();

        try (BackEnd.Lease lease = loader.backEnd().lease();
                LoadTransaction transaction = lease.begin(task, NARROW.columns(), loader)) {
            long count = loader.add(transaction, task, NARROW, NEW_LINES);
            assertThatThrownBy(() -> transaction.prepare(count + 1))
                    .isInstanceOf(StoreException.class)
                    .hasMessageContaining("counts 3");
        }

        assertHolds(table, OLD_LINES);
    }

    @Test
    void refusesAColumnThatHasChangedItsType() throws Exception {
        String table = create(NARROW);
        server().run("alter table " + table + " alter c2 type real");

        assertThatThrownBy(() -> loader.commit(task(table).build(), NARROW, NEW_LINES))
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("c2");
    }

    /** For the stores that cannot reject a row once they have taken it. */
    void assertFailsTheTask(String constraint, String badLine, String cause) throws Exception {
        String table = createWithOldRows();
        server().run("alter table " + table + " " + constraint);

        assertThatThrownBy(() ->
                        loader.commit(task(table).setReplace(true).build(), NARROW, List.of("1,a,1", badLine, "3,c,3")))
                .hasMessageContaining(cause);

        assertHolds(table, OLD_LINES);
    }

    Task.Builder task(String... tables) {
        return choose(Loader.taskFor(tables));
    }

    static String create(SampleTable shape) throws SQLException {
        String table = server().newTableName();
        server().run("create table %1$s (%2$s, primary key (k)); create index on %1$s (c2)"
                .formatted(table, shape.definitions()));
        return table;
    }

    static String createWithOldRows() throws SQLException, IOException {
        String table = create(NARROW);
        server().copyCsv(table, OLD_LINES);
        return table;
    }

    static List<String> rowsOf(String table) throws SQLException {
        return server().list("select t::text from " + table + " t order by k");
    }

    private static List<String> receipts(Task task) throws SQLException {
        return server().list(
                        "select row_count from _paraload.receipts where load_id = ?::uuid",
                        task.getId().getLoadId());
    }

    /** Also that the heap is sound, and that both indexes are there with every row. */
    static void assertHolds(String table, List<String> lines) throws SQLException, IOException {
        String expected = server().newTableName();
        server().run("create table " + expected + " (like " + table + ")");
        server().copyCsv(expected, lines);
        assertThat(rowsOf(table)).hasSameSizeAs(lines).isEqualTo(rowsOf(expected));
        assertThat(server().list("select msg from verify_heapam(?::regclass, check_toast => true)", table))
                .isEmpty();
        assertThat(server().list(
                                "select bt_index_check(indexrelid, true) from pg_index where indrelid = ?::regclass and indisvalid",
                                table))
                .hasSizeGreaterThanOrEqualTo(2);
    }
}
