package io.paraload.coordinator.internal.backup;

import io.paraload.dictionary.sql.Script;
import io.paraload.dictionary.sql.ScriptContext;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.TableDefinition;
import java.util.List;
import java.util.Optional;

/** Tells whether the rows that a backup has of a table fit the table as it is now. */
final class TableLayout {
    private TableLayout() {}

    /** What differs, of that which decides a row's form and place. Both are CREATE TABLE statements. */
    static Optional<String> difference(String saved, String present, ScriptContext context) throws SqlError {
        TableDefinition then = parse(saved, context);
        TableDefinition now = parse(present, context);
        if (!columnsOf(then).equals(columnsOf(now))) {
            return Optional.of("columns");
        }
        return treeOf(then.root()).equals(treeOf(now.root())) ? Optional.empty() : Optional.of("partitions");
    }

    private static TableDefinition parse(String source, ScriptContext context) throws SqlError {
        if (Script.stored(source).parse(context) instanceof Statement.CreateTable create) {
            return create.table();
        }
        throw new SqlError(SqlError.Kind.INVALID, "the backup has another statement in place of CREATE TABLE");
    }

    private static List<List<Object>> columnsOf(TableDefinition table) {
        return table.columns().stream()
                .map(column -> List.<Object>of(column.name(), column.type()))
                .toList();
    }

    private static List<Object> treeOf(Partition node) {
        if (!(node instanceof Partition.Split split)) {
            return List.of(((Partition.Leaf) node).rdarea());
        }
        return List.of(
                split.strategy(),
                split.keyColumns(),
                split.branches().stream()
                        .map(branch -> List.of(branch.bound(), treeOf(branch.partition())))
                        .toList());
    }
}
