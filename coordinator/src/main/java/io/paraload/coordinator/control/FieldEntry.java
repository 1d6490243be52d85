package io.paraload.coordinator.control;

import io.paraload.dictionary.table.TableName;
import io.paraload.format.FieldSpec;
import io.paraload.format.InputType;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * One line of a -c or a -v file.
 *
 * @param place its file and line, for a message
 * @param column a name, or in a -v file a number from 1; "" for a field that is skipped
 * @param added whether it follows *adddata*, and so has no field
 * @param filler a byte, or -1
 */
public record FieldEntry(
        String place,
        String column,
        boolean added,
        @Nullable InputType type,
        FieldSpec.@Nullable NullTest nullTest,
        Elements elements,
        boolean stripsQuotes,
        int filler,
        @Nullable Numbering numbering,
        @Nullable Path fileDirectory) {
    /** For a column that no line names. */
    static FieldEntry plain(String column) {
        return new FieldEntry("", column, false, null, null, Elements.UNSTATED, false, -1, null, null);
    }

    /** Each is 0 or "" where nothing is said: the number of elements, ff, fv or vv, and c or e. */
    public record Elements(int count, String form, String nullSet) {
        public static final Elements UNSTATED = new Elements(0, "", "");
    }

    /** Unless it is {@code forced}, a number replaces what meets the test, or without one, a null. */
    public record Numbering(TableName sequence, boolean forced, FieldSpec.@Nullable NullTest test) {}
}
