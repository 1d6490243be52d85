package io.paraload.worker.internal.transaction;

import static java.util.stream.Collectors.joining;

import io.paraload.protocol.message.Reference;
import io.paraload.protocol.message.Task;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.StoreFailure;
import java.io.IOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.postgresql.copy.CopyIn;
import org.postgresql.copy.CopyOut;

/**
 * Checks a task's rows against the foreign keys of a cluster's table. The rows referred to may lie on any server, so the
 * task's keys go to the front end, which sees them all.
 */
public final class ClusterForeignKeys {
    /** Each check makes the front end connect to every back end, and those have only so many connections. */
    private static final int CHECKS_AT_ONCE = 2;

    private final Semaphore turns = new Semaphore(CHECKS_AT_ONCE);
    private final @Nullable DataSource frontEnd;

    public ClusterForeignKeys(@Nullable DataSource frontEnd) {
        this.frontEnd = frontEnd;
    }

    /** {@code ownRows} has, for each partition, what follows FROM to select the task's rows. */
    void verify(Session session, Task task, List<String> ownRows) throws SQLException, IOException, StoreFailure {
        for (Reference reference : task.getReferencesList()) {
            String columns = Session.quoteAll(reference.getColumnsList());
            String keys = "select distinct * from ("
                    + ownRows.stream()
                            .map(rows -> "select " + columns + " from " + rows)
                            .collect(joining(" union all "))
                    + ") f where num_nulls(" + columns + ") = 0";
            List<String> unmatched = reference.hasTable()
                    ? askFrontEnd(session, keys, reference)
                    : unmatched(session, "(" + keys + ")", wholeTable(task, reference), reference);
            if (!unmatched.isEmpty()) {
                throw new StoreFailure("the foreign key " + reference.getName() + " finds no row for "
                        + unmatched.get(0) + "; load the rows that are referred to first, or correct the input");
            }
        }
    }

    private static String wholeTable(Task task, Reference reference) {
        String select = "select " + Session.quoteAll(reference.getKeyColumnsList()) + " from ";
        return task.getPartitionsList().stream()
                .map(partition -> select + Session.quote(partition))
                .collect(joining(" union all ", "(", ")"));
    }

    /** Fails if the task's rows lack one of the keys that they replace, and a row refers to it. */
    void verifyKept(Session session, ReplacedKeys keys, List<String> ownRows)
            throws SQLException, IOException, StoreFailure {
        if (frontEnd != null || keys.areInUse()) {
            onFrontEnd(front -> {
                keys.verify(front, session, ownRows);
                return true;
            });
        }
    }

    private List<String> askFrontEnd(Session session, String keys, Reference reference)
            throws SQLException, IOException, StoreFailure {
        return onFrontEnd(front -> {
            String table = Session.quote(reference.getTable());
            front.run("create temporary table keys (" + Session.quoteAll(reference.getColumnsList()) + ") as select "
                    + Session.quoteAll(reference.getKeyColumnsList()) + " from " + table + " with no data");
            return copy(session, keys, front, "pg_temp.keys") == 0
                    ? List.of()
                    : unmatched(front, "pg_temp.keys", table, reference);
        });
    }

    private interface Check<T> {
        T on(Session front) throws SQLException, IOException, StoreFailure;
    }

    private <T> T onFrontEnd(Check<T> check) throws SQLException, IOException, StoreFailure {
        if (frontEnd == null) {
            throw new StoreFailure("this worker knows no front end, which it needs to check foreign keys");
        }
        turns.acquireUninterruptibly();
        try (Connection connection = frontEnd.getConnection()) {
            return check.on(new Session(connection));
        } finally {
            turns.release();
        }
    }

    /** Puts the rows of a query on one server into a table on another, and counts them. */
    static long copy(Session from, String query, Session to, String table) throws SQLException {
        CopyIn in = to.copyIn("copy " + table + " from stdin (format binary)");
        CopyOut out = from.copyOut("copy (" + query + ") to stdout (format binary)");
        for (byte[] row = out.readFromCopy(); row != null; row = out.readFromCopy()) {
            in.writeToCopy(row, 0, row.length);
        }
        return in.endCopy();
    }

    /** Of a row with a key, and the number of such keys. */
    static String describeKeys(ResultSet row) throws SQLException {
        return "the key " + row.getString(1) + (row.getLong(2) > 1 ? " and " + (row.getLong(2) - 1) + " more" : "");
    }

    /** Says how many keys have no row, and names the least; or nothing. */
    private static List<String> unmatched(Session session, String keys, String table, Reference reference)
            throws SQLException {
        String matches = IntStream.range(0, reference.getColumnsCount())
                .mapToObj(i -> "p." + Session.quote(reference.getKeyColumns(i)) + " = f."
                        + Session.quote(reference.getColumns(i)))
                .collect(joining(" and "));
        // A foreign table has no statistics, and a nested loop would read it once for each key.
        session.run("set enable_nestloop = off");
        List<String> found = session.listVerbatim(
                "select row(f.*)::text, count(*) over () from " + keys + " f where not exists (select from " + table
                        + " p where " + matches + ") order by " + Session.quoteAll(reference.getColumnsList())
                        + " limit 1",
                ClusterForeignKeys::describeKeys);
        session.run("reset enable_nestloop");
        return found;
    }
}
