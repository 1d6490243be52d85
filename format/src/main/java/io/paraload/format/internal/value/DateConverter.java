package io.paraload.format.internal.value;

import io.paraload.format.RowWriter;
import io.paraload.format.internal.text.Bytes;
import org.jspecify.annotations.Nullable;

public final class DateConverter extends ValueConverter {
    public static final int LENGTH = 10;
    public static final int MALFORMED = Integer.MIN_VALUE;
    public static final int NO_SUCH_DAY = Integer.MIN_VALUE + 1;

    /** Both are the bytes of a little-endian word, and so read backwards. */
    private static final long ZERO_DATE = 0x2D30302D30303030L; // "0000-00-"

    private static final long ABOVE_LARGEST = 0x7F76767F76767676L; // Carries into the high bit of a wrong byte.
    private static final int DAYS_TO_2000 = 730_119;
    private static final int[] DAYS_BEFORE_MONTH = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};

    @Override
    @Nullable
    public Fault convert(byte[] bytes, int start, int end, RowWriter out) {
        int days = end - start == LENGTH ? daysAt(bytes, start) : MALFORMED;
        if (days <= NO_SUCH_DAY) {
            return days == MALFORMED ? Fault.NOT_A_DATE : Fault.NO_SUCH_DATE;
        }
        out.writeInt32(days);
        return null;
    }

    /** The days since 2000-01-01 of the ten bytes at {@code start}, or {@link #MALFORMED} or {@link #NO_SUCH_DAY}. */
    public static int daysAt(byte[] bytes, int start) {
        long digits = Bytes.word(bytes, start) ^ ZERO_DATE;
        int dayTens = bytes[start + 8] - '0';
        int dayUnits = bytes[start + 9] - '0';
        if (((digits | (digits + ABOVE_LARGEST)) & Bytes.HIGH_BITS) != 0
                || (dayTens | dayUnits | (9 - dayTens) | (9 - dayUnits)) < 0) {
            return MALFORMED;
        }
        long pairs = digits * 10 + (digits >>> 8); // Each byte now holds the two-digit number that starts there.
        int year = (int) (pairs & 0xFF) * 100 + (int) (pairs >>> 16 & 0xFF);
        int month = (int) (pairs >>> 40 & 0xFF);
        int day = dayTens * 10 + dayUnits;
        return daysOf(year, month, day);
    }

    /** For a year of up to four digits. */
    public static int daysOf(int year, int month, int day) {
        if (year == 0 || month < 1 || month > 12 || day == 0) {
            return NO_SUCH_DAY;
        }
        if (day > DAYS_BEFORE_MONTH[month] - DAYS_BEFORE_MONTH[month - 1]
                && !(month == 2 && day == 29 && leapDays(year) > leapDays(year - 1))) {
            return NO_SUCH_DAY;
        }
        int yearsWithFebruaryPast = year + ((month - 3) >> 31);
        return (year - 1) * 365
                + leapDays(yearsWithFebruaryPast)
                + DAYS_BEFORE_MONTH[month - 1]
                + day
                - 1
                - DAYS_TO_2000;
    }

    private static int leapDays(int years) {
        int centuries = years / 100;
        return (years >> 2) - centuries + (centuries >> 2);
    }
}
