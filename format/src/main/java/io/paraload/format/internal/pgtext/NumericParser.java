package io.paraload.format.internal.pgtext;

import io.paraload.format.ColumnType;
import io.paraload.format.Decimal;
import io.paraload.format.RowWriter;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.value.Fault;
import io.paraload.format.internal.value.ValueConverter;
import org.jspecify.annotations.Nullable;

/** Reads a numeric as PostgreSQL does: with an exponent, and rounded half away from zero. */
final class NumericParser extends ValueConverter {
    /** Longer numbers, and larger exponents, are left to the server. */
    private static final int MAX_DIGITS = 400;

    private static final int MAX_EXPONENT_DIGITS = 2;

    private final int precision;
    private final int columnScale;
    private final Decimal decimal = new Decimal(0, 0);

    /** The first is kept free for a carry. */
    private final byte[] digits = new byte[MAX_DIGITS + 1];

    private int count;

    NumericParser(ColumnType type) {
        this.precision = type.length();
        this.columnScale = type.scale();
    }

    @Override
    @Nullable
    public Fault convert(byte[] bytes, int start, int end, RowWriter out) {
        int first = Bytes.skipSign(bytes, start, end);
        int point = Bytes.skipDigits(bytes, first, end);
        int fraction = point < end && bytes[point] == '.' ? point + 1 : point;
        int last = Bytes.skipDigits(bytes, fraction, end);
        if ((point == first && last == fraction) || (last < end && (bytes[last] | 0x20) != 'e')) {
            return Fault.NOT_A_NUMBER;
        }
        int exponent = 0;
        if (last < end) {
            int magnitude = Bytes.skipSign(bytes, last + 1, end);
            exponent = magnitude == end || end - magnitude > MAX_EXPONENT_DIGITS
                    ? -1
                    : Bytes.digits(bytes, magnitude, end - magnitude);
            if (exponent < 0) {
                return Fault.REFUSED_BY_SERVER;
            }
            exponent = bytes[last + 1] == '-' ? -exponent : exponent;
        }
        if (last - first > MAX_DIGITS) {
            return Fault.REFUSED_BY_SERVER;
        }
        digits[0] = 0;
        count = 1;
        for (int i = first; i < last; i++) {
            if (i != point) {
                digits[count++] = (byte) (bytes[i] - '0');
            }
        }
        int scale = precision > 0 ? columnScale : Math.max(0, last - fraction - exponent);
        return write(1 + point - first + exponent, scale, bytes[start] == '-', out);
    }

    /** {@code whole} digits stand before the point, which may lie outside them. */
    private @Nullable Fault write(int whole, int scale, boolean minus, RowWriter out) {
        round(whole + scale);
        int first = 0;
        while (first < count && digits[first] == 0) {
            first++;
        }
        if (precision > 0 && first < count && whole - first > precision - scale) {
            return Fault.OUT_OF_RANGE;
        }
        int groupsBeforePoint = Math.floorDiv(whole - first + Decimal.GROUP_DIGITS - 1, Decimal.GROUP_DIGITS);
        decimal.resize(count + Decimal.GROUP_DIGITS, scale);
        decimal.begin(groupsBeforePoint - 1);
        for (int i = whole - groupsBeforePoint * Decimal.GROUP_DIGITS; i < count; i += Decimal.GROUP_DIGITS) {
            decimal.append(digitAt(i) * 1000 + digitAt(i + 1) * 100 + digitAt(i + 2) * 10 + digitAt(i + 3));
        }
        decimal.finish(minus);
        out.writeDecimal(decimal);
        return null;
    }

    private void round(int keptCount) {
        if (keptCount >= count) {
            return;
        }
        boolean up = digitAt(keptCount) >= 5;
        count = Math.max(0, keptCount);
        for (int i = count - 1; up; i--) {
            up = digits[i] == 9;
            digits[i] = (byte) (up ? 0 : digits[i] + 1);
        }
    }

    private int digitAt(int index) {
        return index >= 0 && index < count ? digits[index] : 0;
    }
}
