package io.paraload.format.internal.pgtext;

import io.paraload.format.NumberStyle;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.value.Fault;
import org.jspecify.annotations.Nullable;

/**
 * Writes a number as PostgreSQL spells it. A decimal comma becomes a point, the Unicode minus sign a hyphen, and the
 * marks between groups of exactly three digits are dropped. So is a whole number's fraction of zeros, as in 4.0.
 */
public final class NumberSpelling extends Spelling {
    /** The bytes of U+2212, read as a little-endian word. */
    private static final int MINUS_SIGN = 0x9288E2;

    private final byte decimalMark;
    private final byte otherMark;
    private final boolean grouped;
    private final boolean whole;
    private int groupCount;
    private int fractionDigits;

    /** In a style without groups, they are still dropped where they cannot be a fraction, as in 1,250.5. */
    public NumberSpelling(NumberStyle style, boolean whole) {
        this.decimalMark = (byte) (style.hasDecimalComma() ? ',' : '.');
        this.otherMark = (byte) (style.hasDecimalComma() ? '.' : ',');
        this.grouped = style.isGrouped();
        this.whole = whole;
    }

    @Override
    @Nullable
    Fault write(byte[] bytes, int start, int end) {
        int first = skipSign(bytes, start, end);
        if (first > start) {
            put(bytes[start] == '+' ? '+' : '-');
        }
        int index = Bytes.skipDigits(bytes, first, end);
        put(bytes, first, index);
        groupCount = 0;
        if (index > first && index - first <= 3 && bytes[first] != '0' && (grouped || !isUnclear(bytes, start, end))) {
            byte groupMark = index < end ? bytes[index] : 0;
            for (int group = afterGroupMark(bytes, index, end);
                    group > index && bytes[index] == groupMark && Bytes.skipDigits(bytes, group, end) == group + 3;
                    group = afterGroupMark(bytes, index, end)) {
                index = group + 3;
                put(bytes, group, index);
                groupCount++;
            }
        }
        fractionDigits =
                index < end && bytes[index] == decimalMark ? Bytes.skipDigits(bytes, index + 1, end) - index - 1 : 0;
        if (whole && index > first && fractionDigits > 0 && Bytes.isAll(bytes, index + 1, end, '0')) {
            return null;
        }
        for (; index < end; index++) {
            if (bytes[index] == otherMark) {
                return Fault.OTHER_NUMBER_STYLE;
            }
            boolean minus = isMinusSign(bytes, index, end);
            put(minus ? '-' : bytes[index] == decimalMark ? '.' : bytes[index]);
            index += minus ? 2 : 0;
        }
        return null;
    }

    /** Whether the last number had thousands separators. */
    public boolean hadGroups() {
        return groupCount > 0;
    }

    /** How many digits followed the last number's decimal mark. */
    public int fractionDigits() {
        return fractionDigits;
    }

    /** Whether it is like 1.250 or 1,250, which is a number with either decimal mark. */
    public static boolean isUnclear(byte[] bytes, int start, int end) {
        int mark = end - 4;
        if (mark <= start || (bytes[mark] != '.' && bytes[mark] != ',')) {
            return false;
        }
        int first = skipSign(bytes, start, end);
        return mark > first
                && mark - first <= 3
                && bytes[first] != '0'
                && Bytes.skipDigits(bytes, first, end) == mark
                && Bytes.skipDigits(bytes, mark + 1, end) == end;
    }

    private static int skipSign(byte[] bytes, int start, int end) {
        return isMinusSign(bytes, start, end) ? start + 3 : Bytes.skipSign(bytes, start, end);
    }

    private static boolean isMinusSign(byte[] bytes, int index, int end) {
        return index + 3 <= end && bytes[index] < 0 && (Bytes.word(bytes, index) & 0xFFFFFF) == MINUS_SIGN;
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
