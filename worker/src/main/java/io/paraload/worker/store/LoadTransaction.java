package io.paraload.worker.store;

import io.paraload.protocol.internal.TaskTransactions;
import io.paraload.protocol.message.OwnTable;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.StorePath;
import io.paraload.protocol.message.Task;
import io.paraload.worker.internal.batch.BatchStore;
import io.paraload.worker.internal.batch.VerifyChecksum;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.DeferredChecks;
import io.paraload.worker.internal.table.Store;
import io.paraload.worker.internal.table.StoreFailure;
import io.paraload.worker.internal.table.TargetRelation;
import io.paraload.worker.internal.transaction.ClusterForeignKeys;
import io.paraload.worker.internal.transaction.PartitionAnalyzer;
import io.paraload.worker.internal.transaction.StoreOpener;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One task's open transaction on the back end, up to the point where it awaits the decision. For one thread. */
public final class LoadTransaction implements AutoCloseable {
    private final Session session;
    private final Task task;
    private final StoreOpener.Opened opened;
    private final Store store;
    private final ClusterForeignKeys references;

    private final @Nullable VerifyChecksum checksum;

    /** Null where the store sums its rows itself, once the server has taken them. */
    private final @Nullable VerifyChecksum summedHere;

    private final Result.Ready.Builder findings = Result.Ready.newBuilder();

    LoadTransaction(
            Session session,
            Task task,
            StoreOpener.Opened opened,
            @Nullable VerifyChecksum checksum,
            ClusterForeignKeys references) {
        this.references = references;
        this.checksum = checksum;
        this.summedHere = opened.store() instanceof BatchStore ? null : checksum;
        this.session = session;
        this.task = task;
        this.opened = opened;
        this.store = opened.store();
    }

    public StorePath path() {
        return opened.path();
    }

    /** Why the path is not direct, if the choice was the worker's. */
    public String pathReason() {
        return opened.reason();
    }

    /** Returns false, having kept nothing of it, if the row is bad. */
    public boolean add(int partitionIndex, Row row) throws SQLException, IOException {
        boolean good = store.add(partitionIndex, row);
        if (good && summedHere != null) {
            summedHere.add(row);
        }
        return good;
    }

    /** Returns once the server has refused all the rows that it is going to. */
    public void flush() throws SQLException, IOException, StoreException {
        try {
            store.flush();
        } catch (StoreFailure failure) {
            throw new StoreException(failure);
        }
    }

    /** What {@link #prepare} has learned that only the server knows. */
    public Result.Ready findings() {
        return findings.build();
    }

    /** Completes the storing, checks the server's count against ours, and prepares. A dry run rolls back instead, and a transaction that is not to be prepared stays open. */
    public void prepare(long rowCount) throws SQLException, IOException, StoreException {
        try {
            complete(rowCount);
        } catch (StoreFailure failure) {
            throw new StoreException(failure);
        }
    }

    private void complete(long rowCount) throws SQLException, IOException, StoreFailure {
        long[] counts = store.finish(rowCount);
        long stored = Arrays.stream(counts).sum();
        if (stored + store.skippedCount() != rowCount) {
            throw new StoreFailure(rowCount + " rows were stored, but the server counts " + stored
                    + "; a trigger may have dropped some");
        }
        // A trigger may have deferred more. Whatever could fail the commit fails now, while no task has committed.
        session.run(DeferredChecks.RUN);
        findings.setRowsLoaded(stored).setRowsSkipped(store.skippedCount());
        if (checksum != null) {
            checksum.compare(ownRows());
        }
        references.verify(session, task, ownRows());
        if (task.hasOwnTable()) {
            noteOwnTable(counts);
        }
        if (task.getDryRun()) {
            session.run("rollback");
            return;
        }
        opened.adjustments().undo(session);
        if (!task.getOwnTable().getShared()) {
            findings.addAllWarnings(new PartitionAnalyzer(session, task).gather(opened.partitions(), counts));
        }
        if (!task.hasOwnTable() || task.getOwnTable().getWritesReceipt()) {
            session.change(
                    "insert into _paraload.receipts (load_id, rdarea, attempt, row_count) values (?::uuid, ?, ?, ?)",
                    task.getId().getLoadId(),
                    task.getId().getRdarea(),
                    task.getId().getAttempt(),
                    rowCount);
        }
        if (TaskTransactions.isPrepared(task)) {
            session.run("prepare transaction " + session.literal(TaskTransactions.preparedName(task)));
        }
    }

    /** For each partition, what follows FROM. */
    private List<String> ownRows() {
        return opened.partitions().stream()
                .map(partition -> partition.scope() + (opened.truncated() ? "" : " where " + TargetRelation.OWN_ROW))
                .toList();
    }

    private void noteOwnTable(long[] counts) throws SQLException, IOException {
        findings.setTransactionId(session.list("select pg_current_xact_id()::text", row -> row.getString(1))
                .get(0));
        for (int i = 0; i < counts.length; i++) {
            TargetRelation partition = opened.partitions().get(i);
            findings.addShares(Result.Share.newBuilder().setRowsLoaded(counts[i]));
            if (counts[i] > 0 && !task.getDryRun()) {
                for (OwnTable.SequenceRange range : task.getOwnTable().getSequenceRangesList()) {
                    findFurthest(partition, range).ifPresent(value -> {
                        long other = findings.getFurthestValuesOrDefault(range.getColumn(), value);
                        findings.putFurthestValues(
                                range.getColumn(),
                                range.getDescending() ? Math.min(value, other) : Math.max(value, other));
                    });
                }
                for (String column : task.getOwnTable().getSequenceColumnsList()) {
                    OwnTable.SequenceRange all = OwnTable.SequenceRange.newBuilder()
                            .setColumn(column)
                            .setLow(Long.MIN_VALUE)
                            .setHigh(Long.MAX_VALUE)
                            .build();
                    findFurthest(partition, all)
                            .ifPresent(value -> findings.putLargestValues(
                                    column, Math.max(value, findings.getLargestValuesOrDefault(column, value))));
                }
            }
        }
        if (task.getDryRun() && counts.length == 1 && opened.partitions().get(0).kind() == 'p') {
            noteWhereTheServerRouted();
        }
    }

    /** An old row's value is not ours to answer for. In a foreign table old rows cannot be told from new ones. */
    private Optional<Long> findFurthest(TargetRelation partition, OwnTable.SequenceRange range) throws SQLException {
        String column = Session.quote(range.getColumn());
        String foreign = session.list(
                        TargetRelation.TREE
                                + "select array(select member from tree join pg_class c on c.oid = member where relkind = 'f')::text",
                        row -> row.getString(1),
                        (Object) new Long[] {partition.oid()})
                .get(0);
        String query = "select trunc(" + (range.getDescending() ? "min" : "max") + "(" + column
                + ")::numeric)::text from "
                + partition.scope() + " where " + column + " between " + range.getLow() + " and " + range.getHigh()
                + (opened.truncated()
                        ? ""
                        : " and (tableoid = any ('" + foreign + "') or " + TargetRelation.OWN_ROW + ")");
        return session.listVerbatim(query, row -> Optional.ofNullable(row.getString(1)))
                .get(0)
                .map(Long::valueOf);
    }

    private void noteWhereTheServerRouted() throws SQLException, IOException {
        List<Result.Share> shares = new ArrayList<>();
        String count =
                "select tableoid::regclass::text, count(*) from " + ownRows().get(0) + " group by 1 order by 1";
        Session.Reader<Result.Share> share = row -> Result.Share.newBuilder()
                .setName(row.getString(1))
                .setRowsLoaded(row.getLong(2))
                .build();
        // Without the right to read them, or with a foreign partition, the rows are shown under the table's name.
        session.attempt(() -> shares.addAll(session.listVerbatim(count, share)), true);
        if (shares.stream().mapToLong(Result.Share::getRowsLoaded).sum() == findings.getRowsLoaded()) {
            findings.setShares(0, Result.Share.getDefaultInstance()).addAllShares(shares);
        }
    }

    @Override
    public void close() throws IOException {
        store.close();
    }
}
