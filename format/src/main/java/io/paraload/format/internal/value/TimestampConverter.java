package io.paraload.format.internal.value;

import io.paraload.format.RowWriter;
import io.paraload.format.internal.text.Bytes;
import java.time.LocalDateTime;
import org.jspecify.annotations.Nullable;

/** Fraction digits beyond the column's precision are dropped, not rounded. */
public final class TimestampConverter extends ValueConverter {
    /** What PostgreSQL counts dates and timestamps from. */
    public static final LocalDateTime EPOCH = LocalDateTime.of(2000, 1, 1, 0, 0);

    public static final int SECONDS_PER_DAY = 86_400;

    private static final int LENGTH = DateConverter.LENGTH + 1 + TimeConverter.LENGTH;
    private static final int MAX_FRACTION_DIGITS = 6;
    private static final int[] MICROS_PER_UNIT = {1_000_000, 100_000, 10_000, 1000, 100, 10, 1};
    private static final int NO_OFFSET = Integer.MIN_VALUE;
    private static final int MAX_OFFSET_HOURS = 15;

    private final int unitMicros;
    private final boolean zoned;

    TimestampConverter(int precision, boolean zoned) {
        this.unitMicros = unitMicros(precision);
        this.zoned = zoned;
    }

    public static int unitMicros(int precision) {
        return MICROS_PER_UNIT[precision];
    }

    @Override
    @Nullable
    public Fault convert(byte[] bytes, int start, int end, RowWriter out) {
        if (end - start < LENGTH) {
            return Fault.NOT_A_TIMESTAMP;
        }
        int days = DateConverter.daysAt(bytes, start);
        byte gap = bytes[start + DateConverter.LENGTH];
        int seconds = TimeConverter.secondsAt(bytes, start + DateConverter.LENGTH + 1);
        if (days <= DateConverter.NO_SUCH_DAY || seconds < 0 || !(gap == ' ' || (zoned && gap == 'T'))) {
            return days == DateConverter.NO_SUCH_DAY ? Fault.NO_SUCH_DATE : Fault.NOT_A_TIMESTAMP;
        }
        int index = start + LENGTH;
        int micros = 0;
        if (index < end && bytes[index] == '.') {
            int count = Bytes.skipDigits(bytes, index + 1, end) - index - 1;
            if (count > MAX_FRACTION_DIGITS) {
                return Fault.NOT_A_TIMESTAMP;
            }
            micros = Bytes.digits(bytes, index + 1, count) * MICROS_PER_UNIT[count];
            index += 1 + count;
        }
        if (zoned) {
            int offset = offsetSeconds(bytes, index, end);
            if (offset == NO_OFFSET) {
                return Fault.NO_TIME_ZONE;
            }
            seconds -= offset;
        } else if (index < end) {
            return Fault.NOT_A_TIMESTAMP;
        }
        int dropped = micros % unitMicros;
        if (dropped != 0) {
            noteCut();
        }
        out.writeInt64(((long) days * SECONDS_PER_DAY + seconds) * TimeConverter.MICROS_PER_SECOND + micros - dropped);
        return null;
    }

    private static int offsetSeconds(byte[] bytes, int start, int end) {
        int length = end - start;
        if (length == 1 && bytes[start] == 'Z') {
            return 0;
        }
        boolean hasMinutes = length == 5 || (length == 6 && bytes[start + 3] == ':');
        if (!(length == 3 || hasMinutes) || Bytes.skipSign(bytes, start, end) == start) {
            return NO_OFFSET;
        }
        int hours = Bytes.digits(bytes, start + 1, 2);
        int minutes = hasMinutes ? Bytes.digits(bytes, end - 2, 2) : 0;
        if ((hours | minutes) < 0 || hours > MAX_OFFSET_HOURS || minutes > 59) {
            return NO_OFFSET;
        }
        return (hours * 60 + minutes) * (bytes[start] == '-' ? -60 : 60);
    }
}
