package io.paraload.format.internal.pgtext;

import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.value.Fault;
import org.jspecify.annotations.Nullable;

/** What the server would misread in a column that only it parses. The names are sent in tasks, so they never change. */
public enum Trap {
    NONE,
    /** Dates within an array or a range, whose order the server has not been told. */
    INNER_DATES,
    /** An amount of money, in which the server ignores a comma wherever it stands. */
    MONEY_WITH_POINT,
    MONEY_WITH_COMMA;

    public boolean isMoney() {
        return this == MONEY_WITH_POINT || this == MONEY_WITH_COMMA;
    }

    /** Null if the server will read the value as it is meant. */
    public @Nullable Fault check(byte[] bytes, int start, int end, boolean doubtsMark) {
        if (this == NONE) {
            return null;
        }
        if (this == INNER_DATES) {
            return hasUnclearDate(bytes, start, end) ? Fault.UNKNOWN_DATE_ORDER : null;
        }
        return checkAmount(bytes, start, end, doubtsMark);
    }

    private @Nullable Fault checkAmount(byte[] bytes, int start, int end, boolean doubtsMark) {
        byte decimalMark = (byte) (this == MONEY_WITH_POINT ? '.' : ',');
        int markCount = 0;
        int digitCount = 0;
        boolean inFraction = false;
        for (int i = start; i + 1 < end; i++) {
            if ((bytes[i] == '.' || bytes[i] == ',') && isDigit(bytes[i + 1])) {
                digitCount = Bytes.skipDigits(bytes, i + 1, end) - i - 1;
                if (bytes[i] != decimalMark
                        && (inFraction || digitCount != 3 || !followsGroup(bytes, start, i, markCount == 0))) {
                    return Fault.OTHER_MONEY_STYLE;
                }
                inFraction = bytes[i] == decimalMark;
                markCount++;
            }
        }
        return doubtsMark && markCount == 1 && digitCount == 3 ? Fault.UNCLEAR_MARK : null;
    }

    private static boolean followsGroup(byte[] bytes, int start, int mark, boolean isFirst) {
        int first = mark;
        while (first > start && isDigit(bytes[first - 1])) {
            first--;
        }
        return !isFirst || (first < mark && mark - first <= 3 && bytes[first] != '0');
    }

    /** Two numbers of one or two digits and then a year, with the same mark between them. */
    private static boolean hasUnclearDate(byte[] bytes, int start, int end) {
        for (int i = start; i < end; i++) {
            if (i > start && (isDigit(bytes[i - 1]) || isDateMark(bytes[i - 1]) || bytes[i - 1] == ':')) {
                continue;
            }
            int first = Bytes.skipDigits(bytes, i, end);
            if (first > i && first - i <= 2 && first < end && isDateMark(bytes[first])) {
                int second = Bytes.skipDigits(bytes, first + 1, end);
                if (second > first + 1
                        && second - first <= 3
                        && second < end
                        && bytes[second] == bytes[first]
                        && Bytes.skipDigits(bytes, second + 1, end) > second + 2) {
                    return true;
                }
            }
        }
        return false;
    }

    private static boolean isDateMark(byte value) {
        return value == '-' || value == '.' || value == '/';
    }

    private static boolean isDigit(byte value) {
        return value >= '0' && value <= '9';
    }
}
