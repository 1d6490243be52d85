package io.paraload.format.internal.value;

import io.paraload.format.RowWriter;
import io.paraload.format.internal.text.Bytes;
import org.jspecify.annotations.Nullable;

final class IntegerConverter extends ValueConverter {
    /** No run of this many digits overflows a long. */
    private static final int SAFE_DIGITS = 18;

    private final long maximum;
    private final boolean dropsFraction;

    IntegerConverter(long maximum, boolean dropsFraction) {
        this.maximum = maximum;
        this.dropsFraction = dropsFraction;
    }

    @Override
    @Nullable
    public Fault convert(byte[] bytes, int start, int end, RowWriter out) {
        int first = Bytes.skipSign(bytes, start, end);
        long magnitude = 0;
        int index = first;
        while (index < end) {
            int digit = bytes[index] - '0';
            if (digit < 0 || digit > 9) {
                break;
            }
            magnitude = magnitude * 10 + digit;
            index++;
        }
        if (index < end || index == first) {
            Fault fault = checkFraction(bytes, first, index, end);
            if (fault != null) {
                return fault;
            }
        }
        boolean negative = bytes[start] == '-';
        // Up to 19 digits the magnitude is exact as an unsigned long.
        if ((index - first > SAFE_DIGITS + 1 && !Bytes.isAll(bytes, first, index - SAFE_DIGITS - 1, '0'))
                || Long.compareUnsigned(magnitude, negative ? maximum + 1 : maximum) > 0) {
            return Fault.OUT_OF_RANGE;
        }
        if (index < end && !Bytes.isAll(bytes, index + 1, end, '0')) {
            noteCut();
        }
        write(negative ? -magnitude : magnitude, out);
        return null;
    }

    private @Nullable Fault checkFraction(byte[] bytes, int first, int point, int end) {
        if (end - first < 2 || bytes[point] != '.' || Bytes.skipDigits(bytes, point + 1, end) < end) {
            return Fault.NOT_AN_INTEGER;
        }
        return dropsFraction ? null : Fault.FRACTION_IN_INTEGER;
    }

    private void write(long value, RowWriter out) {
        if (maximum == Integer.MAX_VALUE) {
            out.writeInt32((int) value);
        } else if (maximum == Short.MAX_VALUE) {
            out.writeInt16((short) value);
        } else {
            out.writeInt64(value);
        }
    }
}
