package io.paraload.api;

/** What becomes of a row whose primary key or unique key is already taken. */
public enum OnConflict {
    /** The whole load fails. */
    FAIL,
    /** The row is rejected, and goes to the rejects file. */
    REJECT,
    /** The row is left out, and counted as skipped. */
    SKIP,
    /** The row replaces the values of the one in the table. Of several in the input, the last wins. */
    UPDATE
}
