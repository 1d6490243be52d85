package io.paraload.format.internal.pgtext;

import io.paraload.format.DateOrder;
import io.paraload.format.NumberStyle;

/**
 * How a column's dates or numbers are written.
 *
 * @param doubtsMark whether a number like 1.250, whose mark could be a decimal mark or a thousands separator, is rejected
 */
public record ValueStyle(DateOrder dateOrder, DateUnit dateUnit, NumberStyle numberStyle, boolean doubtsMark) {
    public static final ValueStyle PLAIN = new ValueStyle(DateOrder.UNKNOWN, DateUnit.NONE, NumberStyle.PLAIN, false);

    public static ValueStyle ofNumbers(NumberStyle style, boolean doubtsMark) {
        return new ValueStyle(DateOrder.UNKNOWN, DateUnit.NONE, style, doubtsMark);
    }

    public static ValueStyle ofDates(DateOrder order, DateUnit unit) {
        return new ValueStyle(order, unit, NumberStyle.PLAIN, false);
    }
}
