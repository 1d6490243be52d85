package io.paraload.format.internal.pgtext;

import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.value.Fault;
import io.paraload.format.internal.value.TimeConverter;
import io.paraload.format.internal.value.TimestampConverter;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/** Spells a count of seconds, milliseconds or days as the timestamp that it means. */
final class CountedTimes {
    private static final long MICROS_PER_SECOND = TimeConverter.MICROS_PER_SECOND;
    private static final long MICROS_PER_DAY = TimestampConverter.SECONDS_PER_DAY * MICROS_PER_SECOND;
    private static final int EXCEL_DAYS_TO_1970 = 25_569;
    /** Excel takes 1900 for a leap year, and this for its 29 February. */
    private static final int EXCEL_LEAP_DAY = 60;

    private static final int FIRST_DAY = (int) LocalDate.of(1, 1, 1).toEpochDay();
    private static final int LAST_DAY = (int) LocalDate.of(9999, 12, 31).toEpochDay();
    private static final int MAX_FRACTION_DIGITS = 15;

    private CountedTimes() {}

    /** The value must be a {@link DateSpelling#isNumber number}. */
    static @Nullable Fault write(DateUnit unit, byte[] bytes, int start, int end, Spelling out) {
        long unitMicros = unit == DateUnit.EPOCH ? MICROS_PER_SECOND : unit == DateUnit.EXCEL ? MICROS_PER_DAY : 1000;
        int index = Bytes.skipSign(bytes, start, end);
        long count = 0;
        for (; index < end && bytes[index] >= '0'; index++) {
            count = count * 10 + (bytes[index] - '0');
            if (count > Long.MAX_VALUE / 16 / unitMicros) {
                return Fault.COUNT_OUT_OF_RANGE;
            }
        }
        long digits = 0;
        double power = 1;
        for (int i = index + 1; i < Math.min(end, index + 1 + MAX_FRACTION_DIGITS); i++) {
            digits = digits * 10 + (bytes[i] - '0');
            power *= 10;
        }
        // Excel keeps milliseconds, and the digits beyond them are noise.
        long step = unit == DateUnit.EXCEL ? 1000 : 1;
        long micros = count * unitMicros + Math.round(digits / power * unitMicros / step) * step;
        micros = bytes[start] == '-' ? -micros : micros;
        if (unit == DateUnit.EXCEL) {
            if (micros < MICROS_PER_DAY || count == EXCEL_LEAP_DAY) {
                return Fault.COUNT_OUT_OF_RANGE;
            }
            micros -= (EXCEL_DAYS_TO_1970 - (count < EXCEL_LEAP_DAY ? 1 : 0)) * MICROS_PER_DAY;
        }
        long day = Math.floorDiv(micros, MICROS_PER_DAY);
        if (day < FIRST_DAY || day > LAST_DAY) {
            return Fault.COUNT_OUT_OF_RANGE;
        }
        writeDate((int) day, out);
        writeTime(Math.floorMod(micros, MICROS_PER_DAY), out);
        if (unit != DateUnit.EXCEL) {
            out.put('Z');
        }
        return null;
    }

    /** Years begin in March here, which puts the leap day last. LocalDate would allocate. */
    private static void writeDate(int epochDay, Spelling out) {
        int days = epochDay + 719_468;
        int ofEra = days % 146_097;
        int yearOfEra = (ofEra - ofEra / 1460 + ofEra / 36_524 - ofEra / 146_096) / 365;
        int ofYear = ofEra - (365 * yearOfEra + yearOfEra / 4 - yearOfEra / 100);
        int fromMarch = (5 * ofYear + 2) / 153;
        out.putDate(
                days / 146_097 * 400 + yearOfEra + fromMarch / 10,
                (fromMarch + 2) % 12 + 1,
                ofYear - (153 * fromMarch + 2) / 5 + 1);
    }

    private static void writeTime(long micros, Spelling out) {
        int seconds = (int) (micros / MICROS_PER_SECOND);
        int fraction = (int) (micros % MICROS_PER_SECOND);
        out.put(' ');
        out.putTwoDigits(seconds / 3600);
        out.put(':');
        out.putTwoDigits(seconds / 60 % 60);
        out.put(':');
        out.putTwoDigits(seconds % 60);
        if (fraction > 0) {
            out.put('.');
            out.putTwoDigits(fraction / 10_000);
            out.putTwoDigits(fraction / 100 % 100);
            out.putTwoDigits(fraction % 100);
        }
    }
}
