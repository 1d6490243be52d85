package io.paraload.dictionary.table;

import java.util.List;

/**
 * A table as pddef was given it.
 *
 * @param flexibleHash whether HiRDB would let a row lie in any RDAREA; here it lies where the hash says all the same
 */
public record TableDefinition(
        TableName name, List<ColumnDefinition> columns, Partition root, boolean flexibleHash, int fillFactor) {

    public boolean isPartitioned() {
        return root instanceof Partition.Split;
    }

    /** In the order in which the definition first names them. */
    public List<String> rdareas() {
        return root.leaves().stream().map(Partition.Leaf::rdarea).distinct().toList();
    }
}
