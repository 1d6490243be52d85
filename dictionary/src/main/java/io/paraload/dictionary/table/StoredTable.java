package io.paraload.dictionary.table;

import io.paraload.format.internal.Internal;

/** A table that the dictionary holds. Its partitions are named after its id, which is never used again. */
public record StoredTable(int id, TableDefinition definition) {
    /** The schema of every partition, on the front end and on the back ends. */
    public static final String DATA_SCHEMA = "_paraload_data";

    public String relationName(Partition partition) {
        return "t" + id + "_p" + partition.number();
    }

    @Internal
    public String indexName(Partition partition, int indexId) {
        return relationName(partition) + "_i" + indexId;
    }
}
