package io.paraload.worker.internal.transaction;

import io.paraload.worker.internal.table.TargetRelation;
import java.util.List;

/**
 * The relations that a task's rows go to, once those that it replaces are gone. In a dry run they may be stand-ins.
 *
 * @param truncated whether every row in them is the task's
 */
record ClearedRelations(List<TargetRelation> relations, boolean truncated) {
    /** For each relation, what follows FROM in a query for the task's rows. */
    List<String> ownRows() {
        return relations.stream()
                .map(relation -> relation.scope() + (truncated ? "" : " where " + TargetRelation.OWN_ROW))
                .toList();
    }
}
