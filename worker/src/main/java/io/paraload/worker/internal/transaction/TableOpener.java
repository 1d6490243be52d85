package io.paraload.worker.internal.transaction;

import io.paraload.format.Column;
import io.paraload.format.TypeKind;
import io.paraload.protocol.message.Relation;
import io.paraload.protocol.message.StorePath;
import io.paraload.protocol.message.Task;
import io.paraload.worker.internal.batch.BatchStore;
import io.paraload.worker.internal.copy.CopyStore;
import io.paraload.worker.internal.session.NoticeFilter;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.DeferredChecks;
import io.paraload.worker.internal.table.Destination;
import io.paraload.worker.internal.table.IndexBuildLimiter;
import io.paraload.worker.internal.table.RowRules;
import io.paraload.worker.internal.table.Store;
import io.paraload.worker.internal.table.StoreFailure;
import io.paraload.worker.internal.table.TargetRelation;
import io.paraload.worker.store.SpoolFiles;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Begins a task's transaction on a user's own tables, with that user's rights and search path. */
public final class TableOpener {
    private final Session session;
    private final Task task;
    private final List<Column> columns;

    public TableOpener(Session session, Task task, List<Column> columns) {
        this.session = session;
        this.task = task;
        this.columns = columns;
    }

    public StoreOpener.Opened open(SpoolFiles spoolFiles, IndexBuildLimiter indexBuilds, BatchStore.Company company)
            throws SQLException, IOException, StoreFailure {
        // The transaction takes its id now, so that no row of it can seem older than it is.
        StoreOpener.begin(
                session,
                task,
                "select set_config(name, '0', true) from pg_settings where name = 'transaction_timeout'; select pg_current_xact_id()");
        NoticeFilter.installIfNeeded(session);
        DeferredChecks deferred = new DeferredChecks(session);
        List<TargetRelation> partitions = new ArrayList<>();
        for (Relation relation : task.getPartitionsList()) {
            partitions.add(lock(Session.quote(relation)));
        }
        List<RowRules> rules = RowRules.readAll(session, partitions, columns);
        boolean truncated = true;
        for (int i = 0; i < partitions.size(); i++) {
            if (task.getDryRun() && canStandIn(partitions.get(i), rules.get(i))) {
                partitions.set(
                        i, standIn(partitions.get(i), task.getPartitions(i).getName(), i));
            } else {
                truncated &= task.getReplace()
                        && new OldRowRemover(session, List.of(partitions.get(i))).remove(true, deferred);
            }
        }
        Destination destination = new Destination(session, partitions, columns, spoolFiles, indexBuilds, deferred);
        // One long COPY is quickest, but the rows of any further partition would have to wait on disk.
        boolean batches = partitions.size() > 1
                || task.getOwnTable().getBounded()
                || BatchStore.need(task, rules).isPresent()
                || hasDeferredKey(partitions.get(0));
        Store store =
                batches ? new BatchStore(destination, task, rules, company) : new CopyStore(destination, truncated);
        return new StoreOpener.Opened(
                store, partitions, StorePath.STORE_PATH_COPY, "", truncated, StorageAdjustments.NONE);
    }

    private boolean hasDeferredKey(TargetRelation partition) throws SQLException {
        return session.finds("select from pg_index where indrelid = ? and not indimmediate", partition.oid());
    }

    /** Binary values carry no type, so the columns are looked at again under the lock. */
    private TargetRelation lock(String name) throws SQLException, StoreFailure {
        TargetRelation before = TargetRelation.describe(session, name);
        if (task.getReplace() && !task.getDryRun() && before.kind() != 'f') {
            session.run("lock table " + before.scope() + " in access exclusive mode");
        } else if (before.kind() != 'f'
                && session.finds("select where has_table_privilege(?::oid, 'INSERT')", before.oid())) {
            session.run("lock table " + before.scope() + " in row exclusive mode");
        } else if (before.kind() != 'f') {
            // LOCK TABLE is not open to a user with rights to columns alone, but parsing an INSERT takes the same lock.
            session.run("prepare paraload_lock as insert into " + name + " default values; deallocate paraload_lock");
        }
        TargetRelation partition = TargetRelation.describe(session, name);
        for (Column column : columns) {
            String same = """
                    with recursive types (id) as (
                        select atttypid from pg_attribute where attrelid = ? and attname = ?
                        union all select typbasetype from types join pg_type t on t.oid = id and typtype = 'd')
                    select from types where id = to_regtype(?) or ?""";
            String type = column.type().postgresType();
            boolean takesText = column.type().kind() == TypeKind.TEXT;
            int index = partition.indexOf(column);
            if (index < 0
                    || !(partition.attributes().get(index).type().equals(type)
                            || session.finds(same, partition.oid(), column.name(), type, takesText))) {
                throw new StoreFailure(name + " has no column " + column.name() + " of type " + type
                        + "; it was changed as the load began");
            }
        }
        return partition;
    }

    /** A dry run into a temporary copy leaves no dead rows, and shuts out no reader. */
    private boolean canStandIn(TargetRelation partition, RowRules rules) throws SQLException {
        String allowed =
                "select where has_database_privilege(current_database(), 'TEMPORARY') and has_table_privilege(?::oid, 'SELECT')";
        return !rules.looksElsewhere()
                && !task.getOwnTable().getBounded()
                && (task.getReplace() ? !partition.referenced() : !rules.hasUniqueKey())
                && session.finds(allowed, partition.oid());
    }

    private TargetRelation standIn(TargetRelation partition, String name, int index) throws SQLException {
        String copy = "pg_temp." + Session.quote(index == 0 ? name : index + "_" + name);
        session.run("create table " + copy + " (like " + partition.name() + " including all)");
        return TargetRelation.describe(session, copy);
    }
}
