package io.paraload.format.internal.pgtext;

import io.paraload.format.DateOrder;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.value.DateConverter;
import io.paraload.format.internal.value.Fault;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes the date that a value begins with as yyyy-mm-dd, and leaves its time as it is. What has no such date stays for
 * the server to read, unless the server would have to guess the order of its numbers.
 */
public final class DateSpelling extends Spelling {
    private static final List<String> MONTHS = List.of(
            "january",
            "february",
            "march",
            "april",
            "may",
            "june",
            "july",
            "august",
            "september",
            "october",
            "november",
            "december");
    private static final List<String> WEEKDAYS =
            List.of("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday");

    /** As in PostgreSQL, a year of two digits lies from 1970 to 2069. */
    private static final int FIRST_YEAR = 1970;

    /** The bytes of 年, 月 and 日, read as little-endian words. */
    private static final int[] KANJI = {0xB4B9E5, 0x889CE6, 0xA597E6};

    private final DateOrder order;
    private final DateUnit unit;
    private final int[] values = new int[3];

    /** How many digits each part has, or 0 for a month's name. */
    private final int[] widths = new int[3];

    private boolean hasKanji;

    public DateSpelling(DateOrder order, DateUnit unit) {
        this.order = order;
        this.unit = unit;
    }

    @Override
    @Nullable
    Fault write(byte[] bytes, int start, int end) {
        if (order != DateOrder.YDM
                && end - start >= DateConverter.LENGTH
                && DateConverter.daysAt(bytes, start) > DateConverter.NO_SUCH_DAY) {
            put(bytes, start, start + DateConverter.LENGTH);
            put(bytes, skipFinalPoint(bytes, start + DateConverter.LENGTH, end), end);
            return null;
        }
        boolean isNumber = isNumber(bytes, start, end);
        if (isNumber && unit != DateUnit.NONE) {
            return CountedTimes.write(unit, bytes, start, end, this);
        }
        int digitCount = Bytes.skipDigits(bytes, start, end) - start;
        boolean packed = digitCount == 6 || digitCount == 8 || digitCount == 12 || digitCount == 14;
        // The server would read 1700000101 as the first of January 170000. It reads 2025.031 as a day of that year.
        if (isNumber && !packed && !(digitCount == 4 && end - start == 8)) {
            return Fault.UNCLEAR_COUNT;
        }
        int rest = packed ? readPacked(bytes, start, digitCount == 6 ? 2 : 4) : readParts(bytes, start, end);
        if (rest < 0) {
            put(bytes, start, end);
            return invitesGuess(bytes, start, end) ? Fault.UNKNOWN_DATE_ORDER : null;
        }
        Fault fault = writeDate();
        writeTime(bytes, skipFinalPoint(bytes, rest, end), end, packed && digitCount > 8 ? digitCount - 8 : 0);
        return fault == null && digitCount == 12 && !hasUsualYear() ? Fault.UNCLEAR_COUNT : fault;
    }

    /** Whether it is digits, perhaps with a sign and a fraction. */
    public static boolean isNumber(byte[] bytes, int start, int end) {
        int first = Bytes.skipSign(bytes, start, end);
        int mark = Bytes.skipDigits(bytes, first, end);
        return mark > first
                && (mark == end
                        || ((bytes[mark] == '.' || bytes[mark] == ',')
                                && Bytes.skipDigits(bytes, mark + 1, end) == end));
    }

    /** Twelve digits may as well be milliseconds, or have a year of two digits. */
    private boolean hasUsualYear() {
        int year = Bytes.digits(bytes(), 0, 4);
        return (year >= 1900 && year < 2200) || year == 9999;
    }

    /** Hungarian and Korean dates end in a point. */
    private static int skipFinalPoint(byte[] bytes, int index, int end) {
        return index < end && bytes[index] == '.' && (index + 1 == end || bytes[index + 1] == ' ') ? index + 1 : index;
    }

    /** Eight digits begin with their year, unless the column's order was given and they can be read in that. */
    private int readPacked(byte[] bytes, int start, int yearWidth) {
        hasKanji = false;
        int yearPlace = order == DateOrder.DMY || order == DateOrder.MDY ? 2 : 0;
        if (yearWidth == 4 && Bytes.digits(bytes, start + 4, 2) <= 12) {
            yearPlace = 0;
        }
        int index = start;
        for (int part = 0; part < 3; part++) {
            widths[part] = part == yearPlace ? yearWidth : 2;
            values[part] = Bytes.digits(bytes, index, widths[part]);
            index += widths[part];
        }
        return index;
    }

    /** Returns where the third part ends, or -1 if the value does not begin with three. */
    private int readParts(byte[] bytes, int start, int end) {
        hasKanji = false;
        int wordEnd = skipLetters(bytes, start, end);
        int index = placeIn(WEEKDAYS, bytes, start, wordEnd) > 0 ? skipMarks(bytes, wordEnd, end) : start;
        int nameCount = 0;
        for (int part = 0; part < 3; part++) {
            int first = part == 0 ? index : skipMarks(bytes, index, end);
            index = Bytes.skipDigits(bytes, first, end);
            widths[part] = index - first;
            if (index == first) {
                index = skipLetters(bytes, first, end);
                values[part] = placeIn(MONTHS, bytes, first, index);
                if (values[part] == 0 || part == 2 || ++nameCount > 1) {
                    return -1;
                }
            } else if (widths[part] > 4 || widths[part] == 3 || (index < end && bytes[index] == ':')) {
                return -1;
            } else {
                values[part] = Bytes.digits(bytes, first, widths[part]);
            }
            if (index + 3 <= end && (Bytes.word(bytes, index) & 0xFFFFFF) == KANJI[part]) {
                hasKanji = true;
                index += 3;
            }
        }
        return index;
    }

    private @Nullable Fault writeDate() {
        DateOrder own = ownOrder();
        DateOrder used = own != DateOrder.UNKNOWN ? own : order;
        int yearPlace = used == DateOrder.YMD || used == DateOrder.YDM ? 0 : 2;
        int monthPlace = used == DateOrder.MDY ? 0 : used == DateOrder.YDM ? 2 : 1;
        int dayPlace = 3 - yearPlace - monthPlace;
        if (used == DateOrder.UNKNOWN) {
            return Fault.UNKNOWN_DATE_ORDER;
        }
        int year = widths[yearPlace] == 2
                ? FIRST_YEAR + Math.floorMod(values[yearPlace] - FIRST_YEAR, 100)
                : values[yearPlace];
        if (widths[yearPlace] < 2
                || widths[monthPlace] > 2
                || widths[dayPlace] > 2
                || widths[dayPlace] == 0
                || DateConverter.daysOf(year, values[monthPlace], values[dayPlace]) == DateConverter.NO_SUCH_DAY) {
            return own != DateOrder.UNKNOWN ? Fault.NO_SUCH_DATE : Fault.NOT_IN_DATE_ORDER;
        }
        putDate(year, values[monthPlace], values[dayPlace]);
        return null;
    }

    /** 05-JAN-24 has its day first wherever it is written, but a column's order still overrules that. */
    private DateOrder ownOrder() {
        if (widths[0] == 4 || hasKanji) {
            return order == DateOrder.YDM && !hasKanji && widths[1] > 0 ? DateOrder.YDM : DateOrder.YMD;
        }
        if (widths[0] == 0) {
            return DateOrder.MDY;
        }
        return widths[1] == 0 && (widths[2] == 4 || order != DateOrder.YMD) ? DateOrder.DMY : DateOrder.UNKNOWN;
    }

    private void writeTime(byte[] bytes, int start, int end, int packedDigitCount) {
        int index = start < end && bytes[start] == ',' ? start + 1 : start;
        if (index < end && bytes[index] >= '0' && bytes[index] <= '9') {
            put(' ');
        }
        for (int done = 0; done < packedDigitCount; done += 2) {
            if (done > 0) {
                put(':');
            }
            put(bytes, index, index + 2);
            index += 2;
        }
        put(bytes, index, end);
    }

    /** True of two small numbers in a row, as in "10:00 01/02/2024", or of six digits, when no name says which is the month. */
    private static boolean invitesGuess(byte[] bytes, int start, int end) {
        int smallCount = 0;
        int index = start;
        while (index < end) {
            int next = Math.max(Bytes.skipDigits(bytes, index, end), skipLetters(bytes, index, end));
            if (placeIn(MONTHS, bytes, index, next) > 0
                    || (smallCount == 0
                            && next - index >= 4
                            && bytes[index] <= '9'
                            && next < end
                            && bytes[next] == '-')) {
                return false;
            }
            boolean ofTime = (index > start && bytes[index - 1] == ':') || (next < end && bytes[next] == ':');
            if (next > index && bytes[index] <= '9' && !ofTime) {
                smallCount += next - index <= 2 ? 1 : next - index == 6 ? 2 : 0;
            }
            index = Math.max(next, index + 1);
        }
        return smallCount >= 2;
    }

    private static int skipMarks(byte[] bytes, int start, int end) {
        int index = start;
        while (index < end
                && index - start < 2
                && (bytes[index] == ' ' || (bytes[index] >= ',' && bytes[index] <= '/'))) {
            index++;
        }
        return index;
    }

    static int skipLetters(byte[] bytes, int start, int end) {
        int index = start;
        while (index < end && (char) ((bytes[index] | 0x20) - 'a') <= 'z' - 'a') {
            index++;
        }
        return index;
    }

    /** From 1, of a whole name or its first three letters; else 0. */
    private static int placeIn(List<String> names, byte[] bytes, int start, int end) {
        for (int place = 0; end - start >= 3 && place < names.size(); place++) {
            String name = names.get(place);
            if ((end - start == 3 || end - start == name.length()) && Bytes.isPrefixOf(name, bytes, start, end)) {
                return place + 1;
            }
        }
        return 0;
    }
}
