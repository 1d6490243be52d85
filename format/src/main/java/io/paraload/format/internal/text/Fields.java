package io.paraload.format.internal.text;

/**
 * Steps through the fields of one record. After {@link #next} the value is {@code bytes()[start(), end())}, without
 * its quotes and escapes, and valid until the next call. For one thread.
 */
public interface Fields {
    void reset(byte[] recordBytes, int fieldStart, int contentEnd);

    /** Where the next field begins; past the record's end when there is none. */
    int position();

    /** Moves to the next field. False if there is none, or if it {@link #isMalformed is malformed}. */
    boolean next();

    /** Passes over fields. False if there are not that many, or one is malformed. */
    boolean skip(int fieldCount);

    byte[] bytes();

    int start();

    int end();

    boolean isEnclosed();

    /** Whether the field opens with a quote that does not close at its end, or has an escape that cannot be read. */
    boolean isMalformed();

    /** Whether the field has an escape that its format does not define, and which only stands for its second character. */
    default boolean hasUnknownEscape() {
        return false;
    }
}
