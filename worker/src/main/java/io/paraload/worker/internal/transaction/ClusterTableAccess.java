package io.paraload.worker.internal.transaction;

import io.paraload.format.Column;
import io.paraload.format.TypeKind;
import io.paraload.protocol.message.Duplicates;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.worker.internal.session.NoticeFilter;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.DeferredChecks;
import io.paraload.worker.internal.table.InputPolicy;
import io.paraload.worker.internal.table.RowRules;
import io.paraload.worker.internal.table.StoreFailure;
import io.paraload.worker.internal.table.TargetRelation;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Reaches the partitions of a cluster's table, as the worker's own login. */
final class ClusterTableAccess implements TableAccessMode {
    private final Task task;
    private final List<String> names;

    ClusterTableAccess(Task task) {
        this.task = task;
        this.names = task.getPartitionsList().stream().map(Session::quote).toList();
    }

    @Override
    public LockedRelations lock(Session session, List<Column> columns) throws SQLException, IOException, StoreFailure {
        // READ COMMITTED and no row security, so that a look under the lock sees every row there is.
        TransactionSettings.begin(
                session,
                task,
                "set local row_security = off; set local constraint_exclusion = off;"
                        + " set local search_path = pg_catalog, public; set local plan_cache_mode = force_generic_plan");
        boolean fresh = takeLocks(session);
        StorageAdjustments adjustments = StorageAdjustments.make(session, task, names);
        List<TargetRelation> partitions = new ArrayList<>();
        for (String name : names) {
            partitions.add(TargetRelation.describe(session, name, columns, task.getReplace()));
        }
        TransactionSettings.checkFence(session, task);
        if (partitions.stream().anyMatch(TargetRelation::hasTriggers)) {
            NoticeFilter.installIfNeeded(session);
        }
        List<RowRules> rules = InputPolicy.of(task).refusalsAreRejects()
                        || task.getDuplicates() != Duplicates.DUPLICATES_FAIL
                        || columns.stream().anyMatch(column -> column.type().kind() == TypeKind.XML)
                ? RowRules.readAll(session, partitions, columns)
                : List.of();
        return new LockedRelations(
                session, partitions, columns, rules, fresh, adjustments, new DeferredChecks(session));
    }

    /** Returns whether the partitions are ours alone and hold no row that is to stay. */
    private boolean takeLocks(Session session) throws SQLException {
        // A first look, so that an append to rows that are there does not shut out their readers.
        boolean exclusive = !task.getKeepsReaders() && (task.getReplace() || isEmpty(session));
        session.run("lock table only " + String.join(", only ", names) + " in "
                + (exclusive ? "access exclusive" : task.getReplace() ? "exclusive" : "row exclusive") + " mode");
        // A row may have been committed since, and TRUNCATE would erase it.
        return exclusive && (task.getReplace() || isEmpty(session));
    }

    private boolean isEmpty(Session session) throws SQLException {
        for (String name : names) {
            if (session.findsVerbatim("select from only " + name)) {
                return false;
            }
        }
        return true;
    }

    @Override
    public boolean allowsPageWrites() {
        return true;
    }

    @Override
    public ClearedRelations clear(LockedRelations locked) throws SQLException, IOException, StoreFailure {
        return new ClearedRelations(locked.relations(), (locked.fresh() || task.getReplace()) && removeOldRows(locked));
    }

    /** Returns whether the partitions were truncated. */
    private boolean removeOldRows(LockedRelations locked) throws SQLException, IOException, StoreFailure {
        OldRowRemover old = new OldRowRemover(locked.session(), task, locked.relations());
        // An append truncates only to gain speed, which is not worth firing a trigger for.
        boolean due = task.getReplace()
                || (old.canTruncateUnnoticed()
                        && locked.relations().stream()
                                .allMatch(partition -> partition.peculiarity().isEmpty()));
        return due && old.remove(locked.deferred());
    }

    @Override
    public boolean allowsOneLongCopy(Session session, ClearedRelations target) {
        return true;
    }

    /** The coordinator has routed the rows itself, and the receipt tells it of the commit. */
    @Override
    public void report(Session session, ClearedRelations filled, long[] counts, Result.Ready.Builder findings) {}

    @Override
    public List<String> analyze(Session session, ClearedRelations filled, long[] counts)
            throws SQLException, IOException {
        return new PartitionAnalyzer(session, task, false).gather(filled.relations(), counts);
    }
}
