package io.paraload.coordinator.internal.sample;

import io.paraload.format.ColumnType;
import io.paraload.format.NumberStyle;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.pgtext.NumberSpelling;
import io.paraload.format.internal.text.Bytes;
import org.jspecify.annotations.Nullable;

/** What the sampled values of one column of numbers show about its decimal mark and its thousands separators. */
public final class NumberSigns {
    /** What speaks for one decimal mark. */
    static final class Side {
        final char mark;
        /** Values that are numbers only with this decimal mark. */
        int proofs;
        /** Values that have thousands separators, if this is the decimal mark, and cannot be read otherwise. */
        int grouped;
        /** Those that have three digits after the mark. */
        int longFractions;
        /** Values like 1.250 with this mark, which are numbers either way. */
        int unclear;
        /** Those of them that end in 000. */
        int unclearZeros;

        @Nullable
        Example example;

        private final NumberSpelling spelling;

        private Side(char mark, NumberStyle style) {
            this.mark = mark;
            this.spelling = new NumberSpelling(style, false);
        }

        private boolean reads(byte[] bytes, int start, int end) {
            return spelling.respell(bytes, start, end) == null && isNumber(spelling.bytes(), spelling.length());
        }
    }

    final boolean isWhole;
    /** Whether its type says so, and does not merely allow it. */
    final boolean takesThreeDecimals;

    private final boolean takesThousands;
    final Side point = new Side('.', NumberStyle.GROUPED);
    final Side comma = new Side(',', NumberStyle.GROUPED_COMMA);
    int count;
    int withoutMark;
    /** Values of 1000 or more without a thousands separator. */
    int ungrouped;

    public NumberSigns(ColumnType type, boolean isWhole) {
        this.isWhole = isWhole;
        this.takesThousands = type.kind() != TypeKind.DECIMAL || type.length() == 0 || type.length() - type.scale() > 3;
        this.takesThreeDecimals = type.scale() >= 3;
    }

    public void note(byte[] bytes, int start, int end, int line) {
        count++;
        int first = Bytes.skipSign(bytes, start, end);
        int mark = Bytes.skipDigits(bytes, first, end);
        ungrouped += mark - first > 3 ? 1 : 0;
        if (mark == end) {
            withoutMark++;
            return;
        }
        if (takesThousands && NumberSpelling.isUnclear(bytes, start, end)) {
            Side side = bytes[end - 4] == '.' ? point : comma;
            side.unclear++;
            side.unclearZeros += Bytes.isAll(bytes, end - 3, end, '0') ? 1 : 0;
            side.example = side.example != null ? side.example : Example.of(line, bytes, start, end);
        } else if ((bytes[mark] == '.' || bytes[mark] == ',') && Bytes.skipDigits(bytes, mark + 1, end) == end) {
            noteProof(bytes[mark] == '.' ? point : comma, bytes, end, end - mark - 1, false);
        } else {
            noteOther(bytes, start, end);
        }
    }

    private void noteOther(byte[] bytes, int start, int end) {
        boolean withPoint = point.reads(bytes, start, end);
        if (withPoint != comma.reads(bytes, start, end)) {
            Side side = withPoint ? point : comma;
            noteProof(side, bytes, end, side.spelling.fractionDigits(), side.spelling.hadGroups());
        }
    }

    /** A fraction in a column of whole numbers is a mistake, which shows nothing. */
    private void noteProof(Side side, byte[] bytes, int end, int fractionDigits, boolean hasGroups) {
        if (!isWhole || Bytes.isAll(bytes, end - fractionDigits, end, '0')) {
            side.proofs++;
            side.grouped += hasGroups ? 1 : 0;
            side.longFractions += fractionDigits == 3 ? 1 : 0;
        }
    }

    /** How many more values prove a decimal comma than a decimal point. */
    public int commaLead() {
        return comma.proofs - point.proofs;
    }

    /** Whether some value has a decimal mark, or a point that may be one. */
    public boolean hasMarks() {
        return point.proofs + comma.proofs + point.unclear > 0;
    }

    Side opposite(Side side) {
        return side.mark == '.' ? comma : point;
    }

    private static boolean isNumber(byte[] bytes, int length) {
        int first = Bytes.skipSign(bytes, 0, length);
        int index = Bytes.skipDigits(bytes, first, length);
        index = index < length && bytes[index] == '.' ? Bytes.skipDigits(bytes, index + 1, length) : index;
        boolean hasExponent = index > first && index + 1 < length && (bytes[index] | 0x20) == 'e';
        return index > first
                && (hasExponent ? Bytes.skipDigits(bytes, Bytes.skipSign(bytes, index + 1, length), length) : index)
                        == length;
    }
}
