package io.paraload.format;

import org.jspecify.annotations.Nullable;

/**
 * A user's own code between a load and its input, named by the {@code srcuoc} statement. It needs a public constructor
 * without arguments, and is called from one thread at a time, in the order of the input. What it throws fails the load.
 */
public interface UserExit {
    /** Called first, with the statement's {@code param}, or "". */
    default void open(String parameter) throws Exception {}

    /**
     * Takes a record as it was read, with its line end if it has one. Returns the record to load, in the same format,
     * or null to leave it out.
     */
    default byte @Nullable [] edit(byte[] record) throws Exception {
        return record;
    }

    /** For {@code source (uoc)}: the next record, or null after the last. */
    default byte @Nullable [] next() throws Exception {
        throw new UnsupportedOperationException("source (uoc) needs an exit that has a next method");
    }

    /** Called last. {@code complete} says whether the input was read to its end, and not whether the load commits. */
    default void close(boolean complete) throws Exception {}
}
