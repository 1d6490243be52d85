package io.paraload.format.internal.value;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import ch.randelshofer.fastdoubleparser.JavaFloatParser;
import io.paraload.format.RowWriter;
import io.paraload.format.internal.text.Bytes;
import org.jspecify.annotations.Nullable;

final class FloatConverter extends ValueConverter {
    private final boolean single;

    FloatConverter(boolean single) {
        this.single = single;
    }

    @Override
    @Nullable
    public Fault convert(byte[] bytes, int start, int end, RowWriter out) {
        // The parser also takes Java's spellings (NaN, 0x1p3, 1f), so the form is checked here.
        int first = Bytes.skipSign(bytes, start, end);
        int point = Bytes.skipDigits(bytes, first, end);
        int fraction = point < end && bytes[point] == '.' ? point + 1 : point;
        int exponent = Bytes.skipDigits(bytes, fraction, end);
        if ((point == first && exponent == fraction) || !isExponentOrNothing(bytes, exponent, end)) {
            return Fault.NOT_A_NUMBER;
        }
        double value = single
                ? JavaFloatParser.parseFloat(bytes, start, end - start)
                : JavaDoubleParser.parseDouble(bytes, start, end - start);
        boolean underflow =
                value == 0 && !(Bytes.isAll(bytes, first, point, '0') && Bytes.isAll(bytes, fraction, exponent, '0'));
        if (underflow || Double.isInfinite(value)) {
            return Fault.OUT_OF_RANGE;
        }
        if (single) {
            out.writeFloat32((float) value);
        } else {
            out.writeFloat64(value);
        }
        return null;
    }

    private static boolean isExponentOrNothing(byte[] bytes, int start, int end) {
        if (start == end) {
            return true;
        }
        int digits = Bytes.skipSign(bytes, start + 1, end);
        return (bytes[start] | 0x20) == 'e' && digits < end && Bytes.skipDigits(bytes, digits, end) == end;
    }
}
