package io.paraload.format.internal.pgtext;

import io.paraload.format.NumberStyle;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.value.Fault;
import org.jspecify.annotations.Nullable;

/** Turns a decimal comma into a point, and drops the marks between groups of exactly three digits. */
final class NumberSpelling extends Spelling {
    private final byte decimalMark;
    private final byte otherMark;
    private final boolean grouped;

    NumberSpelling(NumberStyle style) {
        this.decimalMark = (byte) (style.hasDecimalComma() ? ',' : '.');
        this.otherMark = (byte) (style.hasDecimalComma() ? '.' : ',');
        this.grouped = style.isGrouped();
    }

    @Override
    @Nullable
    Fault write(byte[] bytes, int start, int end) {
        int first = Bytes.skipSign(bytes, start, end);
        int index = Bytes.skipDigits(bytes, first, end);
        put(bytes, start, index);
        if (grouped && index > first && index - first <= 3 && bytes[first] != '0') {
            for (int group = afterGroupMark(bytes, index, end);
                    group > index && Bytes.skipDigits(bytes, group, end) == group + 3;
                    group = afterGroupMark(bytes, index, end)) {
                index = group + 3;
                put(bytes, group, index);
            }
        }
        for (; index < end; index++) {
            if (bytes[index] == otherMark) {
                return Fault.OTHER_NUMBER_STYLE;
            }
            put(bytes[index] == decimalMark ? '.' : bytes[index]);
        }
        return null;
    }

    private int afterGroupMark(byte[] bytes, int index, int end) {
        if (index < end && (bytes[index] == otherMark || bytes[index] == ' ' || bytes[index] == '\'')) {
            return index + 1;
        }
        long word = Bytes.word(bytes, index);
        // Spaces that do not break, U+00A0 and U+202F, and the apostrophe U+2019.
        int length =
                (word & 0xFFFF) == 0xA0C2 ? 2 : (word & 0xFFFFFF) == 0xAF80E2 || (word & 0xFFFFFF) == 0x9980E2 ? 3 : 0;
        return index + length <= end ? index + length : index;
    }
}
