package io.paraload.coordinator.internal.parquet;

/** The values of a page that are not null, one after another. For one thread. */
abstract sealed class Values permits PlainValues, LibraryValues {
    // Set by nextBytes, and valid until the next call.
    byte[] bytes = new byte[0];
    int start;
    int end;

    /** A float comes as its bits. */
    abstract long nextNumber() throws Unreadable;

    abstract void nextBytes() throws Unreadable;
}
