package io.paraload.worker.store;

import io.paraload.protocol.Protocol;
import io.paraload.protocol.message.StorePath;
import io.paraload.protocol.message.Task;
import java.io.IOException;
import java.sql.SQLException;
import java.util.Arrays;

/** One task's open transaction on the back end, up to the point where it is prepared. For one thread. */
public final class LoadTransaction implements AutoCloseable {
    /** ANALYZE reads 300 rows for each unit of its target, so this is a sample of 0.5%. */
    private static final int ROWS_PER_TARGET_UNIT = 60_000;

    private final Session session;
    private final Task task;
    private final StoreOpener.Opened opened;
    private final Store store;

    LoadTransaction(Session session, Task task, StoreOpener.Opened opened) {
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
        return store.add(partitionIndex, row);
    }

    /** Completes the storing, checks the server's count against ours, and prepares. */
    public void prepare(long rowCount) throws SQLException, IOException, StoreException {
        long[] counts = store.finish(rowCount);
        long stored = Arrays.stream(counts).sum();
        if (stored != rowCount) {
            throw new StoreException(rowCount + " rows were stored, but the server counts " + stored
                    + "; a trigger may have dropped some");
        }
        int fullTarget = session.list("show default_statistics_target", row -> row.getInt(1))
                .get(0);
        for (int i = 0; i < counts.length; i++) {
            if (counts[i] > 0 || task.getReplace()) {
                analyze(opened.partitions().get(i), counts[i], fullTarget);
            }
        }
        session.change(
                "insert into _paraload.receipts (load_id, rdarea, attempt, row_count) values (?::uuid, ?, ?, ?)",
                task.getId().getLoadId(),
                task.getId().getRdarea(),
                task.getId().getAttempt(),
                rowCount);
        session.run("prepare transaction " + session.literal(Protocol.transactionName(task)));
    }

    /**
     * The partitions share out the sample that the table would get in one piece, since a full one for each can take
     * longer than the load. The size is the partition's, not the load's, so that an append does not coarsen it.
     */
    private void analyze(Partition partition, long rowsAdded, int fullTarget) throws SQLException {
        session.change(
                """
                select set_config('default_statistics_target', least(?,
                           greatest(1, ?, (greatest(reltuples, 0)::bigint + ?) / ?))::text, true)
                from pg_class where oid = ?""",
                fullTarget,
                fullTarget / Math.max(1, task.getTablePartitionCount()),
                rowsAdded,
                ROWS_PER_TARGET_UNIT,
                partition.oid());
        session.run("analyze " + partition.name());
    }

    @Override
    public void close() throws IOException {
        store.close();
    }
}
