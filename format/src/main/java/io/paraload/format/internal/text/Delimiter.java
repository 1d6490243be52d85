package io.paraload.format.internal.text;

import io.paraload.format.TextEncoding;

/** A separator or quote. In Shift JIS the same byte can be the second half of a character, where it is not one. */
public final class Delimiter {
    private static final int LOWEST_SECOND_BYTE = 0x40;

    private final byte value;
    private final long pattern;
    private final boolean ambiguous;

    public Delimiter(byte value, TextEncoding encoding) {
        this.value = value;
        this.pattern = Bytes.repeat(value);
        this.ambiguous = encoding == TextEncoding.SHIFT_JIS && value >= LOWEST_SECOND_BYTE && value != 0x7F;
    }

    public byte value() {
        return value;
    }

    public long pattern() {
        return pattern;
    }

    boolean isAmbiguous() {
        return ambiguous;
    }

    /** The first occurrence, or {@code end}. A character must begin at {@code start}. */
    int find(byte[] bytes, int start, int end) {
        int index = Bytes.indexOf(bytes, start, end, pattern);
        while (ambiguous && index < end && isSecondByte(bytes, start, index)) {
            index = Bytes.indexOf(bytes, index + 1, end, pattern);
        }
        return index;
    }

    /** Whether this stands at {@code index}. A character must begin at {@code start}, which is not after it. */
    public boolean isAt(byte[] bytes, int start, int index) {
        return bytes[index] == value && !(ambiguous && isSecondByte(bytes, start, index));
    }

    /** Every possible first byte is also a possible second byte, so a run of them pairs up from its start. */
    public static boolean isSecondByte(byte[] bytes, int start, int index) {
        int runStart = index;
        while (runStart > start && JapaneseTranscoder.isShiftJisFirstByte(bytes[runStart - 1] & 0xFF)) {
            runStart--;
        }
        return ((index - runStart) & 1) == 1;
    }
}
