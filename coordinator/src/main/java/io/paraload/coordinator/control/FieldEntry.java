package io.paraload.coordinator.control;

import io.paraload.dictionary.table.TableName;
import io.paraload.format.FieldSpec.NullTest;
import io.paraload.format.InputType;
import io.paraload.format.internal.Internal;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * One line of a -c or a -v file.
 *
 * @param place its file and line, for a message
 * @param column a name, or in a -v file a number from 1; "" for a field that is skipped
 * @param added whether it follows *adddata*, and so has no field
 * @param filler a byte, or -1
 * @param text how a string is taken from a field of fixed size
 */
public record FieldEntry(
        String place,
        String column,
        boolean added,
        @Nullable InputType type,
        @Nullable NullTest nullTest,
        Elements elements,
        boolean stripsQuotes,
        int filler,
        @Nullable Numbering numbering,
        @Nullable Path fileDirectory,
        @Internal Text text) {
    @Internal
    public enum Text {
        /** Without its quotes and its padding. */
        USUAL,
        /** With its quotes, as for enclose_del=no. */
        KEEPS_QUOTES,
        /** As it is, as for mode=bin. */
        BYTES,
        /** Like BYTES if the file is one that pdrorg wrote for the table, as its spelling suggests. */
        PERHAPS_UNLOADED
    }

    @Internal
    public FieldEntry {}

    public FieldEntry(
            String place,
            String column,
            boolean added,
            @Nullable InputType type,
            @Nullable NullTest nullTest,
            Elements elements,
            boolean stripsQuotes,
            int filler,
            @Nullable Numbering numbering,
            @Nullable Path fileDirectory) {
        this(
                place,
                column,
                added,
                type,
                nullTest,
                elements,
                stripsQuotes,
                filler,
                numbering,
                fileDirectory,
                Text.USUAL);
    }

    /** For a column that no line names. */
    static FieldEntry plain(String column) {
        return new FieldEntry("", column, false, null, null, Elements.UNSTATED, false, -1, null, null);
    }

    /** Each is 0 or "" where nothing is said: the number of elements, ff, fv or vv, and c or e. */
    public record Elements(int count, String form, String nullSet) {
        public static final Elements UNSTATED = new Elements(0, "", "");
    }

    /** Unless it is {@code forced}, a number replaces what meets the test, or without one, a null. */
    public record Numbering(
            TableName sequence, boolean forced, @Nullable NullTest test) {}
}
