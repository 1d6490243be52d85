package io.paraload.format;

import java.util.List;

/**
 * How a CSV file is written. The fields that are loaded go to a load's first columns, in order; any further column gets
 * its default value, or null.
 *
 * @param nullText a bare field that means null, or "" if only an empty one does
 * @param skipsEmptyRows whether a record of nothing but separators is an empty line, and not a row of nulls
 */
public record CsvFormat(DatDialect dialect, List<Field> fields, String nullText, boolean skipsEmptyRows) {
    /** The names are sent in tasks, so they never change. */
    public enum Use {
        LOADED,
        IGNORED,
        /** Follows a separator that ends the line, and must be empty. */
        PADDING
    }

    public record Field(Use use, DateOrder dateOrder, NumberStyle numberStyle) {
        public static final Field PLAIN = new Field(Use.LOADED, DateOrder.UNKNOWN, NumberStyle.PLAIN);

        public static Field of(Use use) {
            return new Field(use, DateOrder.UNKNOWN, NumberStyle.PLAIN);
        }
    }
}
