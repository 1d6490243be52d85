package io.paraload.format.internal.record;

import io.paraload.format.FieldSpec;
import io.paraload.format.internal.text.Bytes;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** The test of a {@code null=} operand. */
final class NullMark {
    private final int position;
    private final byte[] pattern;

    NullMark(FieldSpec.@Nullable NullTest test) {
        this.position = test == null ? -1 : test.position();
        this.pattern = test == null ? new byte[0] : HexFormat.of().parseHex(test.hex());
    }

    boolean isAt(byte[] bytes, int start, int end) {
        int from = start + position - 1;
        return position > 0
                && pattern.length <= end - from
                && Arrays.equals(bytes, from, from + pattern.length, pattern, 0, pattern.length);
    }

    boolean comparesValues() {
        return position == 0;
    }

    /** Texts are the same but for blanks at their ends, and numbers but for zeros and a plus as well. */
    boolean equalsValue(byte[] bytes, int start, int end, boolean number) {
        if (position != 0) {
            return false;
        }
        int first = significantStart(bytes, start, end, number);
        int ownFirst = significantStart(pattern, 0, pattern.length, number);
        return (!number
                        || (Bytes.indexOf(bytes, start, first, Bytes.repeat((byte) '-')) < first)
                                == (ownFirst > 0 && pattern[0] == '-'))
                && Arrays.equals(
                        bytes,
                        first,
                        significantEnd(bytes, first, end, number),
                        pattern,
                        ownFirst,
                        significantEnd(pattern, ownFirst, pattern.length, number))
                && Bytes.isAll(bytes, start, end, ' ') == Bytes.isAll(pattern, 0, pattern.length, ' ');
    }

    private static int significantStart(byte[] bytes, int start, int end, boolean number) {
        int index = start;
        while (number && index < end && bytes[index] == ' ') {
            index++;
        }
        index = number ? Bytes.skipSign(bytes, index, end) : index;
        while (number && index < end && bytes[index] == '0') {
            index++;
        }
        return index;
    }

    private static int significantEnd(byte[] bytes, int start, int end, boolean number) {
        int index = end;
        while (index > start && bytes[index - 1] == ' ') {
            index--;
        }
        int point = Bytes.skipDigits(bytes, start, index);
        if (number && point < index && bytes[point] == '.' && Bytes.skipDigits(bytes, point + 1, index) == index) {
            while (bytes[index - 1] == '0') {
                index--;
            }
            return index == point + 1 ? point : index;
        }
        return index;
    }
}
