package io.paraload.dictionary.internal.ddl;

import io.paraload.dictionary.Indexes;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The statements with which a back end writes partitions anew. The rows never leave the server, and each partition has one
 * transaction under an exclusive lock, so neither a crash nor a writer can cost a row.
 *
 * @param fillFactor for this once, or 0 for the table's own; likewise {@code indexFillFactor}
 */
public record Rewrites(StoredTable table, List<Indexes.Index> indexes, int fillFactor, int indexFillFactor) {
    /** One for each partition in these RDAREAs. Its rows come in the order of that index. */
    public List<Indexes.Build> in(List<Rdarea> rdareas, Indexes.@Nullable Index order) {
        PostgresDdl ddl = new PostgresDdl(table, rdareas);
        return table.definition().root().leaves().stream()
                .filter(leaf ->
                        rdareas.stream().anyMatch(rdarea -> rdarea.name().equals(leaf.rdarea())))
                .map(leaf -> new Indexes.Build(ddl.serverOf(leaf), rewrite(ddl, leaf, order)))
                .toList();
    }

    private String rewrite(PostgresDdl ddl, Partition.Leaf leaf, Indexes.@Nullable Index order) {
        String relation = ddl.relation(leaf);
        if (order == null && fillFactor == 0 && indexFillFactor == 0) {
            return "vacuum full " + relation;
        }
        List<String> before = new ArrayList<>(List.of("begin", "lock table " + relation));
        List<String> after = new ArrayList<>();
        // VACUUM cannot share a transaction with the settings, and CLUSTER needs an index, if only one on a constant.
        String index = table.indexName(leaf, order == null ? 0 : order.id());
        if (order == null) {
            before.add("create index " + index + " on " + relation + " ((0))");
            after.add(ddl.dropIndex(leaf, 0));
        } else {
            before.add(ddl.createIndex(leaf, order.id(), order.key()));
        }
        if (fillFactor > 0) {
            before.add("alter table " + relation + " set (fillfactor = " + fillFactor + ")");
            after.add("alter table " + relation + " set (fillfactor = "
                    + table.definition().fillFactor() + ")");
        }
        if (indexFillFactor > 0) {
            for (Indexes.Index each : indexes) {
                String alter =
                        "alter index if exists " + StoredTable.DATA_SCHEMA + "." + table.indexName(leaf, each.id());
                before.add(alter + " set (fillfactor = " + indexFillFactor + ")");
                after.add(alter + " reset (fillfactor)");
            }
        }
        before.add("cluster " + relation + " using " + index);
        after.add("commit");
        return String.join("; ", before) + "; " + String.join("; ", after);
    }
}
