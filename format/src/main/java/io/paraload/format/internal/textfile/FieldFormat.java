package io.paraload.format.internal.textfile;

import io.paraload.format.CsvFormat;
import io.paraload.format.internal.pgtext.Trap;
import io.paraload.format.internal.pgtext.ValueStyle;

/**
 * How one field is read.
 *
 * @param use in JSON Lines, {@code PADDING} is for a column that gets its default, and whose key must therefore not occur
 * @param key in JSON Lines, the column's name, or for an ignored field the exact key; else ""
 */
public record FieldFormat(CsvFormat.Use use, String key, ValueStyle style, Nesting nesting, Trap trap) {
    /** What a column makes of a JSON value. The names are sent in tasks, so they never change. */
    public enum Nesting {
        NONE,
        JSON,
        ARRAY,
        JSON_ARRAY
    }

    public static FieldFormat of(CsvFormat.Use use) {
        return new FieldFormat(use, "", ValueStyle.PLAIN, Nesting.NONE, Trap.NONE);
    }

    public FieldFormat with(ValueStyle otherStyle, Trap otherTrap) {
        return new FieldFormat(use, key, otherStyle, nesting, otherTrap);
    }

    public boolean isLoaded() {
        return use == CsvFormat.Use.LOADED;
    }
}
