package io.paraload.format.internal.cells;

import io.paraload.format.internal.text.Bytes;

/**
 * The layout of a record of cells. Each cell says what it is, so files whose columns differ in type share a decoder.
 * The kinds are on the wire, so they never change.
 *
 * <pre>
 * record: int32 length of the cells | cells
 * cell:   byte: kind * 8 + width - 1 | a signed number of that width | from TEXT on, as many bytes as the number says
 * </pre>
 *
 * Numbers are little-endian, and dates and timestamps count from 1970.
 */
public final class Cells {
    public static final int RECORD_HEADER_BYTES = Integer.BYTES;

    public static final int NULL = 0;
    public static final int BOOLEAN = 1;
    public static final int INTEGER = 2;
    /** The digits, and below them {@link #SCALE_BITS} for how many follow the point. */
    public static final int DECIMAL = 3;

    public static final int FLOAT32 = 4;
    public static final int FLOAT64 = 5;
    public static final int DATE = 6;
    /** Nanoseconds of the day. */
    public static final int TIME = 7;

    public static final int UTC_TIME = 8;
    /** Microseconds, on a clock whose zone is not known. */
    public static final int TIMESTAMP = 9;

    public static final int UTC_TIMESTAMP = 10;
    public static final int NANO_TIMESTAMP = 11;
    public static final int NANO_UTC_TIMESTAMP = 12;
    /** A count, and below it {@link #UNIT_BITS} for its unit: from 0 for seconds to 3 for nanoseconds. */
    public static final int DURATION = 13;

    /** Meant to be UTF-8, but not checked. */
    public static final int TEXT = 16;

    public static final int BYTES = 17;
    public static final int JSON = 18;
    public static final int UUID = 19;
    /** As PostgreSQL spells it: a value that no other kind holds, such as an interval. */
    public static final int SPELLED = 20;
    /** Likewise, for a number. */
    public static final int SPELLED_NUMBER = 21;
    /** The cells of the elements. */
    public static final int LIST = 22;
    /** The cells of keys and values, in turn. */
    public static final int OBJECT = 23;

    public static final int SCALE_BITS = 5;
    public static final int MAX_SCALE = (1 << SCALE_BITS) - 1;
    static final int UNIT_BITS = 2;
    static final int WIDTH_BITS = 3;
    static final int UUID_BYTES = 16;

    private Cells() {}

    /** How many bytes more than one the number takes. */
    static int extraBytesOf(long number) {
        return (Long.SIZE - Long.numberOfLeadingZeros(number ^ (number >> (Long.SIZE - 1)))) >>> 3;
    }

    static int kindAt(byte[] bytes, int cell) {
        return (bytes[cell] & 0xFF) >>> WIDTH_BITS;
    }

    private static int widthAt(byte[] bytes, int cell) {
        return (bytes[cell] & (Long.BYTES - 1)) + 1;
    }

    static long numberAt(byte[] bytes, int cell) {
        return Bytes.signed(bytes, cell + 1, widthAt(bytes, cell), false);
    }

    /** Where its number ends, and its bytes begin if it has any. */
    static int contentAt(byte[] bytes, int cell) {
        return cell + 1 + widthAt(bytes, cell);
    }

    static int endAt(byte[] bytes, int cell) {
        return contentAt(bytes, cell) + (kindAt(bytes, cell) < TEXT ? 0 : (int) numberAt(bytes, cell));
    }
}
