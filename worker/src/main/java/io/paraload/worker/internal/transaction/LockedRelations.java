package io.paraload.worker.internal.transaction;

import io.paraload.format.Column;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.DeferredChecks;
import io.paraload.worker.internal.table.RowRules;
import io.paraload.worker.internal.table.TargetRelation;
import java.sql.SQLException;
import java.util.List;

/**
 * A task's relations, locked in its open transaction and still with their old rows.
 *
 * @param rules one for each relation, or none if the task has no use for them
 * @param fresh whether the relations are known to be ours alone, and to hold no row that is to stay
 */
record LockedRelations(
        Session session,
        List<TargetRelation> relations,
        List<Column> columns,
        List<RowRules> rules,
        boolean fresh,
        StorageAdjustments adjustments,
        DeferredChecks deferred) {
    /** Gives {@link #fresh} relations new, empty files, where {@link TableAccessMode#clear} might only delete their rows. */
    ClearedRelations truncate() throws SQLException {
        session.run("truncate only "
                + String.join(
                        ", only ", relations.stream().map(TargetRelation::name).toList()));
        return new ClearedRelations(relations, true);
    }
}
