package io.paraload.format.internal.value;

import io.paraload.format.RowWriter;
import io.paraload.format.internal.text.Bytes;
import org.jspecify.annotations.Nullable;

/** HiRDB writes an interval as a decimal number, yyyymmdd or hhmmss, so leading zeros and a last point are optional. */
final class IntervalConverter extends ValueConverter {
    private final boolean yearToDay;

    IntervalConverter(boolean yearToDay) {
        this.yearToDay = yearToDay;
    }

    @Override
    @Nullable
    public Fault convert(byte[] bytes, int start, int end, RowWriter out) {
        int first = Bytes.skipSign(bytes, start, end);
        int count = (end > first && bytes[end - 1] == '.' ? end - 1 : end) - first;
        int number = count >= 1 && count <= (yearToDay ? 8 : 6) ? Bytes.digits(bytes, first, count) : -1;
        int large = number / 10_000;
        int middle = number / 100 % 100;
        int small = number % 100;
        if (number < 0 || (yearToDay ? middle > 11 : (middle > 59 || small > 59))) {
            return yearToDay ? Fault.NOT_A_DATE_INTERVAL : Fault.NOT_A_TIME_INTERVAL;
        }
        int sign = bytes[start] == '-' ? -1 : 1;
        if (yearToDay) {
            out.writeInterval(sign * (large * 12 + middle), sign * small, 0);
        } else {
            out.writeInterval(0, 0, TimeConverter.MICROS_PER_SECOND * sign * ((large * 60L + middle) * 60 + small));
        }
        return null;
    }
}
