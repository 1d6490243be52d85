package io.paraload.worker.internal.transaction;

import io.paraload.format.Column;
import io.paraload.protocol.message.Relation;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.StorePath;
import io.paraload.protocol.message.Task;
import io.paraload.worker.internal.session.NoticeFilter;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.DeferredChecks;
import io.paraload.worker.internal.table.RowRules;
import io.paraload.worker.internal.table.StoreFailure;
import io.paraload.worker.internal.table.TargetRelation;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Reaches a user's own tables, with that user's rights and search path, or those of the cluster's login if it has adopted them. */
final class UserTableAccess implements TableAccessMode {
    private final Task task;

    UserTableAccess(Task task) {
        this.task = task;
    }

    @Override
    public LockedRelations lock(Session session, List<Column> columns) throws SQLException, IOException, StoreFailure {
        // The transaction takes its id now, so that no row of it can seem older than it is.
        TransactionSettings.begin(
                session,
                task,
                "select set_config(name, '0', true) from pg_settings where name = 'transaction_timeout'; select pg_current_xact_id()");
        if (task.getOwnTable().getAdopted()) {
            TransactionSettings.checkFence(session, task);
            checkAdopted(session);
        }
        NoticeFilter.installIfNeeded(session);
        List<TargetRelation> partitions = new ArrayList<>();
        boolean fresh = allowsPageWrites() && !task.getKeepsReaders();
        for (Relation relation : task.getPartitionsList()) {
            TargetRelation before = TargetRelation.describe(session, Session.quote(relation));
            // A first look, so that readers are not shut out of a table that will be refused.
            fresh = fresh && (task.getReplace() || isOwnAndEmpty(session, before));
            partitions.add(lockOne(session, before, fresh, columns));
            // A row may have been committed since, and TRUNCATE would erase it.
            fresh = fresh && (task.getReplace() || isOwnAndEmpty(session, before));
        }
        List<RowRules> rules = RowRules.readAll(session, partitions, columns);
        return new LockedRelations(
                session, partitions, columns, rules, fresh, StorageAdjustments.NONE, new DeferredChecks(session));
    }

    /** Anyone who can publish a task could else load any table of the database. */
    private void checkAdopted(Session session) throws SQLException, StoreFailure {
        boolean hasList = session.finds("select where to_regclass('_paraload.adopted_relations') is not null");
        for (Relation relation : task.getPartitionsList()) {
            String listed = "select from _paraload.adopted_relations where schema = ? and name = ?";
            if (!hasList || !session.finds(listed, relation.getSchema(), relation.getName())) {
                throw new StoreFailure(Session.quote(relation) + " is not adopted, or has just been released");
            }
        }
    }

    /** Row security could hide a row. */
    private static boolean isOwnAndEmpty(Session session, TargetRelation table) throws SQLException {
        String seesAll =
                "select from pg_class where oid = ?::oid and relkind = 'r' and pg_has_role(relowner, 'USAGE') and not row_security_active(oid)";
        return session.finds(seesAll, table.oid()) && !session.findsVerbatim("select from " + table.scope());
    }

    /** Binary values carry no type, so the columns are looked at again under the lock. */
    private TargetRelation lockOne(Session session, TargetRelation before, boolean exclusive, List<Column> columns)
            throws SQLException, StoreFailure {
        String name = before.name();
        if ((exclusive || task.getReplace()) && !task.getDryRun() && before.kind() != 'f') {
            // EXCLUSIVE keeps out only writers, whose rows the DELETE would else miss.
            session.run("lock table " + before.scope()
                    + (task.getKeepsReaders() ? " in exclusive mode" : " in access exclusive mode"));
        } else if (before.kind() != 'f'
                && session.finds("select where has_table_privilege(?::oid, 'INSERT')", before.oid())) {
            session.run("lock table " + before.scope() + " in row exclusive mode");
        } else if (before.kind() != 'f') {
            // LOCK TABLE is not open to a user with rights to columns alone, but parsing an INSERT takes the same lock.
            session.run("prepare paraload_lock as insert into " + name + " default values; deallocate paraload_lock");
        }
        TargetRelation partition = TargetRelation.describe(session, name);
        UserColumnTypes.check(session, partition, columns);
        return partition;
    }

    /** Never unasked, but on a cluster. */
    @Override
    public boolean allowsPageWrites() {
        StorePath path = StoreChooser.pathOf(task);
        return path == StorePath.STORE_PATH_DIRECT
                || (path == StorePath.STORE_PATH_AUTO && task.getOwnTable().getAdopted());
    }

    @Override
    public ClearedRelations clear(LockedRelations locked) throws SQLException, IOException, StoreFailure {
        Session session = locked.session();
        List<TargetRelation> partitions = new ArrayList<>(locked.relations());
        if (task.getReplace()
                && partitions.stream().anyMatch(partition -> partition.referenced() || partition.kind() == 'p')) {
            locked.deferred().postponeKeysTo(partitions);
        }
        boolean truncated = true;
        for (int i = 0; i < partitions.size(); i++) {
            if (task.getDryRun()
                    && canStandIn(session, partitions.get(i), locked.rules().get(i))) {
                partitions.set(i, standIn(session, partitions.get(i), i));
            } else {
                truncated &= task.getReplace()
                        && new OldRowRemover(session, task, List.of(partitions.get(i))).remove(locked.deferred());
            }
        }
        return new ClearedRelations(partitions, truncated);
    }

    /** A dry run into a temporary copy leaves no dead rows, and shuts out no reader. */
    private boolean canStandIn(Session session, TargetRelation partition, RowRules rules) throws SQLException {
        String allowed =
                "select where has_database_privilege(current_database(), 'TEMPORARY') and has_table_privilege(?::oid, 'SELECT')";
        return !rules.looksElsewhere()
                && !task.getOwnTable().getBounded()
                && (task.getReplace() ? !partition.referenced() : !rules.hasUniqueKey())
                && session.finds(allowed, partition.oid());
    }

    private TargetRelation standIn(Session session, TargetRelation partition, int index) throws SQLException {
        String name = task.getPartitions(index).getName();
        String copy = "pg_temp." + Session.quote(index == 0 ? name : index + "_" + name);
        session.run("create table " + copy + " (like " + partition.name() + " including all)");
        return TargetRelation.describe(session, copy);
    }

    /** One long COPY is quickest, but the rows of any further partition would have to wait on disk. */
    @Override
    public boolean allowsOneLongCopy(Session session, ClearedRelations target) throws SQLException {
        return target.relations().size() <= 1
                && !task.getOwnTable().getBounded()
                && !hasDeferredKey(session, target.relations().get(0));
    }

    private static boolean hasDeferredKey(Session session, TargetRelation partition) throws SQLException {
        return session.finds("select from pg_index where indrelid = ? and not indimmediate", partition.oid());
    }

    @Override
    public void report(Session session, ClearedRelations filled, long[] counts, Result.Ready.Builder findings)
            throws SQLException, IOException {
        new UserTableReport(session, task, filled, findings).add(counts);
    }

    /** A table that other tasks write to is left to the coordinator. */
    @Override
    public List<String> analyze(Session session, ClearedRelations filled, long[] counts)
            throws SQLException, IOException {
        return task.getOwnTable().getShared()
                ? List.of()
                : new PartitionAnalyzer(session, task, true).gather(filled.relations(), counts);
    }
}
