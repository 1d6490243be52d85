package io.paraload.worker.internal.transaction;

import io.paraload.format.Column;
import io.paraload.protocol.message.Duplicates;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.StorePath;
import io.paraload.protocol.message.Task;
import io.paraload.worker.internal.batch.VerifyChecksum;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.DeferredChecks;
import io.paraload.worker.internal.table.IndexBuildLimiter;
import io.paraload.worker.internal.table.RowBuffer;
import io.paraload.worker.internal.table.Store;
import io.paraload.worker.internal.table.StoreFailure;
import io.paraload.worker.store.Records;
import io.paraload.worker.store.Row;
import java.io.IOException;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One task's open transaction, from its locks to the point where it awaits the decision. For one thread. Invariant:
 * whatever could fail the commit has been checked when {@link #prepare} returns.
 */
public final class TaskTransaction implements AutoCloseable {
    private static final int BUFFER_BYTES = 64 << 10;

    private final Session session;
    private final Task task;
    private final TaskModes modes;
    private final ClusterForeignKeys foreignKeys;
    private final @Nullable ReplacedKeys replacedKeys;
    private final StorageAdjustments adjustments;
    private final StoreChooser.Choice choice;
    private final Store store;
    private final IndexBuildLimiter indexBuilds;
    private final @Nullable VerifyChecksum checksum;

    /** Null where the store sums its rows itself, once the server has taken them. */
    private final @Nullable VerifyChecksum summedHere;

    /** For the rows that are added one by one. */
    private final RowBuffer single;

    private final Result.Ready.Builder findings = Result.Ready.newBuilder();

    private TaskTransaction(
            Task task,
            TaskModes modes,
            LockedRelations locked,
            StoreChooser.Choice choice,
            @Nullable VerifyChecksum checksum,
            ClusterForeignKeys foreignKeys,
            @Nullable ReplacedKeys replacedKeys,
            Records records,
            IndexBuildLimiter indexBuilds) {
        this.session = locked.session();
        this.task = task;
        this.modes = modes;
        this.foreignKeys = foreignKeys;
        this.replacedKeys = replacedKeys;
        this.adjustments = locked.adjustments();
        this.choice = choice;
        this.store = choice.store();
        this.checksum = checksum;
        this.summedHere = store.sumsItsRows() ? null : checksum;
        this.single = newBuffer(records);
        this.indexBuilds = indexBuilds;
        indexBuilds.noteTask(true);
        findings.setPagesLogged(choice.logsPages());
    }

    public static TaskTransaction begin(
            Session session,
            Task task,
            List<Column> columns,
            Records records,
            StoreChooser stores,
            ClusterForeignKeys foreignKeys)
            throws SQLException, IOException, StoreFailure {
        TaskModes modes = TaskModes.of(task);
        VerifyChecksum checksum = task.getVerify() ? VerifyChecksum.of(session, task, columns) : null;
        LockedRelations locked = modes.access().lock(session, columns);
        ReplacedKeys keys = task.hasReferrers() ? new ReplacedKeys(task, stores.spoolFiles()) : null;
        try {
            if (keys != null) {
                keys.save(locked);
            }
            StoreChooser.Choice choice = stores.open(task, modes, locked, records, checksum);
            return new TaskTransaction(
                    task, modes, locked, choice, checksum, foreignKeys, keys, records, stores.indexBuilds());
        } catch (SQLException | IOException | StoreFailure | RuntimeException failure) {
            if (keys != null) {
                keys.close();
            }
            throw failure;
        }
    }

    public StorePath path() {
        return choice.path();
    }

    public String pathReason() {
        return choice.reason();
    }

    /** Returns false, having kept nothing of it, if the row is bad. */
    public boolean add(int partitionIndex, Row row) throws SQLException, IOException {
        // Before the row, which counts as loaded only once this returns, and could else be refused first.
        if (single.heldBytes() >= BUFFER_BYTES) {
            single.store();
        }
        return single.add(partitionIndex, row);
    }

    /** Under {@code --verify}, only one thread may fill buffers. */
    public RowBuffer newBuffer(Records source) {
        RowBuffer buffer = store.newBuffer(source);
        return summedHere == null ? buffer : new SummedBuffer(buffer, summedHere);
    }

    private record SummedBuffer(RowBuffer buffer, VerifyChecksum checksum) implements RowBuffer {
        @Override
        public boolean add(int partitionIndex, Row row) {
            boolean good = buffer.add(partitionIndex, row);
            if (good) {
                checksum.add(row);
            }
            return good;
        }

        @Override
        public int heldBytes() {
            return buffer.heldBytes();
        }

        @Override
        public void store() throws SQLException, IOException {
            buffer.store();
        }
    }

    public void flush() throws SQLException, IOException, StoreFailure {
        single.store();
        store.flush();
    }

    public Result.Ready findings() {
        return findings.build();
    }

    /** A dry run rolls back in place of the last steps. */
    public void prepare(long rowCount) throws SQLException, IOException, StoreFailure {
        single.store();
        long[] counts = store.finish(rowCount);
        check(rowCount, Arrays.stream(counts).sum());
        modes.access().report(session, choice.target(), counts, findings);
        if (task.getDryRun()) {
            session.run("rollback");
            return;
        }
        adjustments.undo(session);
        findings.addAllWarnings(modes.access().analyze(session, choice.target(), counts));
        if (modes.writesReceipt()) {
            session.change(
                    "insert into _paraload.receipts (load_id, rdarea, attempt, row_count) values (?::uuid, ?, ?, ?)",
                    task.getId().getLoadId(),
                    task.getId().getRdarea(),
                    task.getId().getAttempt(),
                    rowCount);
        }
        modes.commit().prepare(session);
    }

    private void check(long rowCount, long stored) throws SQLException, IOException, StoreFailure {
        if (stored + store.skippedCount() != rowCount) {
            throw new StoreFailure(rowCount + " rows were stored, but the server counts " + stored
                    + "; a trigger may have dropped some");
        }
        // A trigger may have deferred more. Whatever could fail the commit fails now, while no task has committed.
        session.run(DeferredChecks.RUN);
        findings.setRowsLoaded(stored).setRowsSkipped(store.skippedCount());
        if (task.getDuplicates() == Duplicates.DUPLICATES_UPDATE) {
            findings.setRowsUpdated(store.updatedCount());
        }
        if (checksum != null) {
            checksum.compare(choice.target().ownRows());
        }
        foreignKeys.verify(session, task, choice.target().ownRows());
        if (replacedKeys != null) {
            foreignKeys.verifyKept(session, replacedKeys, choice.target().ownRows());
        }
    }

    @Override
    public void close() throws IOException {
        indexBuilds.noteTask(false);
        try (replacedKeys) {
            store.close();
        }
    }
}
