package io.paraload.coordinator.input;

import io.paraload.format.Column;

/**
 * A column of the table, as detection sees it.
 *
 * @param generated whether the server computes it, so that no field can go there
 * @param required whether no row can be stored without a field for it
 * @param trap what the server would misread in a column that only it parses
 */
public record Target(Column column, boolean generated, boolean required, Trap trap) {
    public enum Trap {
        NONE,
        /** Dates within an array or a range. */
        INNER_DATES,
        /** An amount of money, in which the server takes a comma for a mark of thousands. */
        MONEY_WITH_POINT,
        MONEY_WITH_COMMA
    }

    public Target(Column column, boolean generated, boolean required) {
        this(column, generated, required, Trap.NONE);
    }
}
