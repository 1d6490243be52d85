package io.paraload.coordinator.internal.cluster;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.TableAccess;
import io.paraload.coordinator.internal.Notice;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.ForeignKeys;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import io.paraload.protocol.message.Reference;
import io.paraload.protocol.message.Relation;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Sees to a load's side of the foreign keys around its table. The workers check the rows. */
public record ReferenceGuard(Dictionary dictionary, StoredTable table, Consumer<Notice> notices) {
    /** Takes the locks that keep the rows referred to in place, and returns what the tasks are to check. */
    public List<Reference> prepare(List<String> rdareas, boolean replace) throws LoadFailure, SQLException {
        List<Reference> references = new ArrayList<>();
        for (ForeignKeys.Key key : dictionary.foreignKeys().around(table)) {
            if (!key.table().equals(table.definition().name())) {
                if (replace) {
                    refuseIfUsed(key, rdareas);
                }
            } else if (key.isCheckable(table.definition())) {
                references.add(reference(key));
            } else {
                notices.accept(Notice.Id.REFERENCE_UNCHECKED.with(
                        key + " is not checked: it refers to its own table, which is stored in several RDAREAs"));
            }
        }
        return references;
    }

    private void refuseIfUsed(ForeignKeys.Key key, List<String> rdareas) throws LoadFailure, SQLException {
        if (!dictionary.locks().tryReplaceRows(key.referred())) {
            throw new LoadFailure(
                    Reason.LOCKED,
                    "another load refers to the rows of " + key.referred()
                            + ", or replaces some; try again when that has ended");
        }
        List<Partition.Leaf> leaves = table.definition().root().leaves().stream()
                .filter(leaf -> rdareas.contains(leaf.rdarea()))
                .toList();
        if (dictionary.foreignKeys().isInUse(key, table, leaves)) {
            throw new LoadFailure(
                    Reason.TABLE,
                    "-d cannot delete the rows, since " + key + " still refers to them; empty " + key.table()
                            + " first, or drop the constraint");
        }
    }

    private Reference reference(ForeignKeys.Key key) throws LoadFailure, SQLException {
        Reference.Builder reference = Reference.newBuilder()
                .setName(key.name())
                .addAllColumns(key.columns().stream().map(Names::toPostgres).toList())
                .addAllKeyColumns(
                        key.keyColumns().stream().map(Names::toPostgres).toList());
        if (key.isWithinTable()) {
            return reference.build();
        }
        TableName referred = key.referred();
        new TableAccess(dictionary).share(referred);
        if (!dictionary.locks().tryKeepRows(referred)) {
            throw new LoadFailure(
                    Reason.LOCKED,
                    "another load is replacing the rows of " + referred
                            + ", to which these refer; try again when that has ended");
        }
        return reference
                .setTable(Relation.newBuilder()
                        .setSchema(Names.toPostgres(referred.owner()))
                        .setName(Names.toPostgres(referred.name())))
                .build();
    }
}
