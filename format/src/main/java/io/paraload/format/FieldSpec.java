package io.paraload.format;

import io.paraload.format.internal.Internal;
import org.jspecify.annotations.Nullable;

/**
 * One field of a record.
 *
 * @param column its place among the load's columns, or {@link #SKIPPED}
 * @param filler the byte that is taken off the end of a text, or -1
 */
public record FieldSpec(
        int column,
        InputType type,
        @Nullable NullTest nullTest,
        Repetition repetition,
        boolean stripsQuotes,
        int filler) {
    public static final int SKIPPED = -1;

    public static FieldSpec of(int column, InputType type) {
        return new FieldSpec(column, type, null, Repetition.NONE, false, -1);
    }

    public FieldSpec nullIf(@Nullable NullTest test) {
        return new FieldSpec(column, type, test, repetition, stripsQuotes, filler);
    }

    /**
     * What marks a null.
     *
     * @param position of the bytes, from 1; or 0 if the whole value is compared
     * @param hex the bytes, in the input's encoding
     */
    public record NullTest(int position, String hex) {}

    /**
     * How a repetition column's elements are laid out.
     *
     * @param elementCount 0 for any other column
     * @param counted whether a count comes before them
     * @param padded whether all are there, whatever the count
     * @param keepsLastNulls whether nulls at the end stay elements
     */
    public record Repetition(int elementCount, boolean counted, boolean padded, boolean keepsLastNulls) {
        public static final Repetition NONE = new Repetition(0, false, true, false);
    }

    /** How many values it may hold. */
    @Internal
    public int slotCount() {
        return Math.max(1, repetition.elementCount());
    }
}
