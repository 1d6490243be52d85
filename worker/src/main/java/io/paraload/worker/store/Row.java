package io.paraload.worker.store;

import io.paraload.format.RowWriter;

/** The current record, which a store has converted into its own form. */
public interface Row {
    /** Writes every column, or returns false if the row is bad. It can be called again. */
    boolean writeTo(RowWriter out);
}
