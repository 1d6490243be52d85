package io.paraload.dictionary.table;

import java.util.List;

/** What an index holds, in order. */
public record IndexKey(boolean unique, List<Part> parts) {
    /**
     * One column of the key.
     *
     * @param column an index into the table's columns
     */
    public record Part(int column, boolean descending) {}
}
