package io.paraload.worker.internal.transaction;

import static java.util.stream.Collectors.joining;

import io.paraload.protocol.message.Referrers;
import io.paraload.protocol.message.Task;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.StoreFailure;
import io.paraload.worker.internal.table.TargetRelation;
import io.paraload.worker.store.SpoolFiles;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;
import org.postgresql.copy.CopyIn;
import org.postgresql.copy.CopyOut;

/**
 * The primary keys of the rows that a task replaces, in a cluster's table that others refer to. A primary key includes
 * the partition key, so a key that is kept comes back to the same task, and each task can answer for itself, whichever
 * others commit. The keys wait in a file, since a transaction with a temporary table cannot be prepared.
 */
final class ReplacedKeys implements AutoCloseable {
    private static final int BUFFER_BYTES = 64 << 10;

    private final Referrers referrers;
    private final String option;
    private final String columns;
    private final FileChannel spool;

    ReplacedKeys(Task task, SpoolFiles files) throws IOException {
        this.referrers = task.getReferrers();
        this.option = ReplaceOption.of(task);
        this.columns = Session.quoteAll(referrers.getKeyColumnsList());
        this.spool = files.create();
    }

    /** Under the lock, and before the old rows go. */
    void save(LockedRelations locked) throws SQLException, IOException {
        String keys = select(
                columns, locked.relations().stream().map(TargetRelation::scope).toList());
        CopyOut out = locked.session().copyOut("copy (" + keys + ") to stdout (format binary)");
        OutputStream file = new BufferedOutputStream(Channels.newOutputStream(spool), BUFFER_BYTES);
        try {
            for (byte[] row = out.readFromCopy(); row != null; row = out.readFromCopy()) {
                file.write(row);
            }
            file.flush();
        } finally {
            if (out.isActive()) {
                out.cancelCopy();
            }
        }
    }

    /** Whether the coordinator has seen a referring row, so that the task cannot do without the check. */
    boolean areInUse() {
        return referrers.getInUse();
    }

    /** Fails if a row refers to a key that is not among {@code newRows}, each of which follows FROM. */
    void verify(Session front, Session session, List<String> newRows) throws SQLException, IOException, StoreFailure {
        // The front end would wait for our own lock if it looked at the loaded table, so the types are the other
        // side's.
        front.run("create temporary table old_keys (" + columns + ") as " + referring(referrers.getKeys(0))
                + " with no data; create temporary table new_keys (like pg_temp.old_keys)");
        if (restore(front.copyIn("copy pg_temp.old_keys from stdin (format binary)")) == 0) {
            return;
        }
        ClusterForeignKeys.copy(session, select(columns, newRows), front, "pg_temp.new_keys");
        front.run("create temporary table lost_keys as table pg_temp.old_keys except table pg_temp.new_keys;"
                + " analyze pg_temp.lost_keys");
        if (front.finds("select from pg_temp.lost_keys")) {
            // A foreign table has no statistics, and a nested loop would read it once for each key.
            front.run("set enable_nestloop = off");
            for (Referrers.Key key : referrers.getKeysList()) {
                refuseIfLost(front, key);
            }
        }
    }

    private long restore(CopyIn in) throws SQLException, IOException {
        ByteBuffer buffer = ByteBuffer.allocate(BUFFER_BYTES);
        spool.position(0);
        while (spool.read(buffer.clear()) >= 0) {
            in.writeToCopy(buffer.array(), 0, buffer.position());
        }
        return in.endCopy();
    }

    private void refuseIfLost(Session front, Referrers.Key key) throws SQLException, StoreFailure {
        String matches = IntStream.range(0, key.getColumnsCount())
                .mapToObj(i ->
                        "p." + Session.quote(referrers.getKeyColumns(i)) + " = f." + Session.quote(key.getColumns(i)))
                .collect(joining(" and "));
        List<String> lost = front.listVerbatim(
                "select row(p.*)::text, count(*) over () from pg_temp.lost_keys p where exists (select from ("
                        + referring(key) + ") f where " + matches + ") order by " + columns + " limit 1",
                ClusterForeignKeys::describeKeys);
        if (!lost.isEmpty()) {
            throw new StoreFailure(
                    option + " cannot delete the rows, since " + key.getName()
                            + " still refers to them, and the new rows lack " + lost.get(0)
                            + "; add those to the input, correct them if they are rejected, or delete the referring rows first");
        }
    }

    private static String referring(Referrers.Key key) {
        return select(
                Session.quoteAll(key.getColumnsList()),
                key.getTablesList().stream().map(Session::quote).toList());
    }

    private static String select(String columns, List<String> sources) {
        return sources.stream()
                .map(source -> "select " + columns + " from " + source)
                .collect(joining(" union all "));
    }

    @Override
    public void close() throws IOException {
        spool.close();
    }
}
