package io.paraload.coordinator.internal.backup;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.internal.Notice;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.internal.ddl.ClusterTransaction;
import io.paraload.dictionary.internal.ddl.PostgresDdl;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** pdmod's {@code initialize rdarea}: the rows go, and the definitions stay. The caller has the RDAREAs' locks. */
public record Initialization(Dictionary dictionary, List<String> rdareas) {
    /** Returns what the operator should know. */
    public List<Notice> run(Consumer<String> progress) throws LoadFailure, IOException, SQLException {
        Scope scope = new Scope(rdareas, false);
        List<Notice> notices = new ArrayList<>();
        try (Replacement replacement = new Replacement(dictionary, scope)) {
            List<StoredTable> tables = new ArrayList<>();
            for (TableName name : scope.tableNames(dictionary)) {
                replacement.include(name).ifPresent(tables::add);
            }
            replacement.lockPartitions(progress);
            for (StoredTable table : tables) {
                for (Partition.Leaf leaf : scope.leavesOf(table)) {
                    refuseIfProtected(replacement.transaction(), table, leaf);
                    replacement.rewrite(table, leaf, null);
                }
            }
            List<String> broken = replacement.findBrokenKeys(key -> true);
            if (!broken.isEmpty()) {
                throw new LoadFailure(
                        Reason.TABLE,
                        "without these rows, " + broken.get(0)
                                + "; initialize the RDAREAs of both tables in one control file, or delete the referring rows first");
            }
            replacement.settleLoads(Map.of(), notices::add);
            replacement.commit(notices::add);
        }
        return notices;
    }

    private void refuseIfProtected(ClusterTransaction transaction, StoredTable table, Partition.Leaf leaf)
            throws LoadFailure, SQLException {
        if (!dictionary.isInsertOnly(table)) {
            return;
        }
        PostgresDdl ddl = new PostgresDdl(table, dictionary.rdareas());
        if (Sql.first(transaction.backEnd(ddl.serverOf(leaf)), "select 1 from " + ddl.relation(leaf))
                .isPresent()) {
            throw new LoadFailure(
                    Reason.TABLE,
                    "the table " + table.definition().name() + " is INSERT ONLY, so its rows in " + leaf.rdarea()
                            + " cannot be deleted");
        }
    }
}
