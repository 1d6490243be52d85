package io.paraload.format.internal.value;

import static io.paraload.format.Decimal.GROUP_DIGITS;

import io.paraload.format.Decimal;
import io.paraload.format.RowWriter;
import io.paraload.format.internal.text.Bytes;
import org.jspecify.annotations.Nullable;

/** As in HiRDB, fraction digits beyond the scale are dropped, not rounded. */
final class DecimalConverter extends ValueConverter {
    private static final int[] GROUP_FILL = {10_000, 1000, 100, 10, 1};

    private final int integerDigits;
    private final int scale;
    private final Decimal decimal;

    DecimalConverter(int precision, int scale) {
        this.integerDigits = precision - scale;
        this.scale = scale;
        this.decimal = new Decimal(precision, scale);
    }

    @Override
    @Nullable
    public Fault convert(byte[] bytes, int start, int end, RowWriter out) {
        int first = Bytes.skipSign(bytes, start, end);
        int point = Bytes.skipDigits(bytes, first, end);
        int fraction = point < end && bytes[point] == '.' ? point + 1 : point;
        if (Bytes.skipDigits(bytes, fraction, end) < end || (point == first && fraction == end)) {
            return Fault.NOT_A_DECIMAL;
        }
        while (first < point && bytes[first] == '0') {
            first++;
        }
        if (point - first > integerDigits) {
            return Fault.OUT_OF_RANGE;
        }
        int kept = Math.min(end, fraction + scale);
        if (kept < end && !Bytes.isAll(bytes, kept, end, '0')) {
            noteCut();
        }

        int wholeGroups = (point - first + GROUP_DIGITS - 1) / GROUP_DIGITS;
        decimal.begin(wholeGroups - 1);
        while (first < point) {
            int count = ((point - first - 1) & (GROUP_DIGITS - 1)) + 1;
            decimal.append(Bytes.digits(bytes, first, count));
            first += count;
        }
        while (fraction < kept) {
            int count = Math.min(GROUP_DIGITS, kept - fraction);
            decimal.append(Bytes.digits(bytes, fraction, count) * GROUP_FILL[count]);
            fraction += count;
        }
        decimal.finish(bytes[start] == '-');
        out.writeDecimal(decimal);
        return null;
    }
}
