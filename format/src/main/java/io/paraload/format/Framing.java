package io.paraload.format;

/** Finds where records end. For one thread. */
public interface Framing {
    /** The record does not end within the range. */
    int UNFINISHED = -1;

    /** A length in the record cannot be right, so that no later record can be found. */
    int BROKEN = -2;

    /** The index after the record at {@code start}, or one of the two above. */
    int recordEnd(byte[] bytes, int start, int end);

    /** The lines that the last scanned record takes. A record that is not text counts as one. */
    default int lineCount(byte[] bytes, int start) {
        return 1;
    }

    /** Whether a last record that was {@link #UNFINISHED} is whole all the same. */
    default boolean mayEndHere() {
        return false;
    }

    /** The length that all records have, or 0. */
    default int fixedBytes() {
        return 0;
    }

    /** What is wrong with the last scanned record, which is {@link #BROKEN} or ends its file unfinished. */
    default String describeDamage(long recordOffset, int bytesLeft) {
        return "the record at byte offset " + recordOffset + " is cut off after " + bytesLeft + " bytes";
    }
}
