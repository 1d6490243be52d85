package io.paraload.format.internal.value;

import io.paraload.format.ColumnType;
import io.paraload.format.DatDialect;
import io.paraload.format.Decimal;
import io.paraload.format.RowWriter;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.text.Bytes;

/**
 * Reads the commonest spellings of a field in one pass that also finds its end, with few branches that depend on the
 * data. A shortcut never finds fault: where it is not sure, it writes nothing and leaves the field to the converter,
 * whose result it must otherwise match. For one thread.
 */
public final class FastFieldParser {
    public static final int DECLINED = -1;

    private static final char NONE = 0;
    public static final long ZEROS = Bytes.repeat((byte) '0');
    private static final long ABOVE_NINE = Bytes.repeat((byte) 0x76); // Carries into the high bit of a non-digit.
    private static final long EVEN_BYTES = 0x00FF00FF00FF00FFL;
    private static final long EVEN_SHORTS = 0x0000FFFF0000FFFFL;

    private enum Kind {
        NONE,
        SMALLINT,
        INTEGER,
        BIGINT,
        DECIMAL,
        DATE,
        TEXT,
        PADDED_TEXT
    }

    private final Kind kind;
    private final byte separator;
    private final byte quote;
    private final long separators;
    private final long quotes;
    private final long stopBytes;
    private final int maxLength;
    private final int scale;
    private final Decimal decimal;

    public FastFieldParser(ColumnType type, DatDialect dialect) {
        this(type, (char) dialect.separator(), (char) dialect.enclosure(), NONE);
    }

    /** A field with the {@code stop} character is declined. That and the quote may be NUL, for none. */
    public FastFieldParser(ColumnType type, char separatorCharacter, char quoteCharacter, char stop) {
        this.separator = (byte) separatorCharacter;
        this.quote = (byte) quoteCharacter;
        this.kind = isInValues(separator) || isInValues(quote) || isInValues((byte) stop) ? Kind.NONE : kindFor(type);
        this.stopBytes = Bytes.repeat((byte) stop);
        this.separators = Bytes.repeat(separator);
        this.quotes = Bytes.repeat(quote);
        this.maxLength = type.kind() == TypeKind.TEXT ? Integer.MAX_VALUE : type.length() - type.scale();
        this.scale = type.scale();
        this.decimal = new Decimal(2 * Long.BYTES, scale);
    }

    private static Kind kindFor(ColumnType type) {
        return switch (type.kind()) {
            case SMALLINT -> Kind.SMALLINT;
            case INTEGER -> Kind.INTEGER;
            case BIGINT -> Kind.BIGINT;
            case DECIMAL -> type.length() == 0 ? Kind.NONE : Kind.DECIMAL;
            case DATE -> Kind.DATE;
            case VARCHAR, MVARCHAR, TEXT -> type.utf16() ? Kind.NONE : Kind.TEXT;
            case CHAR, MCHAR -> type.utf16() ? Kind.NONE : Kind.PADDED_TEXT;
            default -> Kind.NONE;
        };
    }

    private static boolean isInValues(byte syntax) {
        return syntax == '-' || syntax == '.' || (syntax >= '0' && syntax <= '9');
    }

    /** Writes the field at {@code start} and returns its end, or returns {@link #DECLINED}. */
    public int read(byte[] bytes, int start, int recordEnd, RowWriter out) {
        // Not a switch or a virtual call: an indirect jump for each field costs more than these comparisons.
        if (start >= recordEnd || kind == Kind.NONE) {
            return DECLINED;
        } else if (kind == Kind.TEXT || kind == Kind.PADDED_TEXT) {
            return text(bytes, start, recordEnd, out);
        } else if (kind == Kind.DECIMAL) {
            return decimal(bytes, start, recordEnd, out);
        } else if (kind == Kind.DATE) {
            return date(bytes, start, recordEnd, out);
        }
        return integer(bytes, start, recordEnd, out);
    }

    /** Up to eight digits. */
    private int integer(byte[] bytes, int start, int recordEnd, RowWriter out) {
        int minus = bytes[start] == '-' ? 1 : 0;
        long digits = Bytes.word(bytes, start + minus) ^ ZEROS;
        int count = digitCount(digits);
        int end = start + minus + count;
        if (count == 0 || !endsField(bytes, end, recordEnd)) {
            return DECLINED;
        }
        int value = (valueOf(digits, count) ^ -minus) + minus;
        if (kind == Kind.INTEGER) {
            out.writeInt32(value);
        } else if (kind == Kind.BIGINT) {
            out.writeInt64(value);
        } else if (value == (short) value) {
            out.writeInt16((short) value);
        } else {
            return DECLINED;
        }
        return end;
    }

    /** Up to eight digits on each side of the point. */
    private int decimal(byte[] bytes, int start, int recordEnd, RowWriter out) {
        int minus = bytes[start] == '-' ? 1 : 0;
        long whole = Bytes.word(bytes, start + minus) ^ ZEROS;
        int wholeCount = digitCount(whole);
        int end = start + minus + wholeCount;
        long fraction = 0;
        int fractionCount = 0;
        if (end < recordEnd && bytes[end] == '.') {
            fraction = Bytes.word(bytes, end + 1) ^ ZEROS;
            fractionCount = digitCount(fraction);
            fraction &= ~(-1L << (4 * fractionCount) << (4 * fractionCount)); // One shift of 64 would be none.
            end += 1 + fractionCount;
        }
        if (wholeCount == 0 || wholeCount > maxLength || fractionCount > scale || !endsField(bytes, end, recordEnd)) {
            return DECLINED;
        }
        long wholeGroups = groupsOf(whole << (Long.SIZE - Byte.SIZE * wholeCount));
        decimal.setAroundPoint(wholeGroups | (long) groupsOf(fraction) << Integer.SIZE, minus == 1);
        out.writeDecimal(decimal);
        return end;
    }

    private int date(byte[] bytes, int start, int recordEnd, RowWriter out) {
        int end = start + DateConverter.LENGTH;
        int days = endsField(bytes, end, recordEnd) ? DateConverter.daysAt(bytes, start) : DateConverter.MALFORMED;
        if (days <= DateConverter.NO_SUCH_DAY) {
            return DECLINED;
        }
        out.writeInt32(days);
        return end;
    }

    /** ASCII, bare or in quotes with none inside. */
    private int text(byte[] bytes, int start, int recordEnd, RowWriter out) {
        boolean quoted = bytes[start] == quote && quote != NONE;
        int first = quoted ? start + 1 : start;
        long closers = quoted ? quotes : separators;
        int index = first;
        long marks = stops(Bytes.word(bytes, index), closers);
        while (marks == 0 && index + Long.BYTES < recordEnd) {
            index += Long.BYTES;
            marks = stops(Bytes.word(bytes, index), closers);
        }
        int stop = Math.min(index + Bytes.firstMarked(marks), recordEnd);
        int length = stop - first;
        int end = quoted ? stop + 1 : stop;
        if (length == 0
                || length > maxLength
                || !endsField(bytes, end, recordEnd)
                || (quoted && bytes[stop] != quote)) {
            return DECLINED;
        }
        if (kind == Kind.PADDED_TEXT) {
            out.writePadded(bytes, first, length, maxLength - length);
        } else {
            out.writeBytes(bytes, first, length);
        }
        return end;
    }

    /** Marks the first byte that is the closer, the stop character, NUL or not ASCII. */
    private long stops(long word, long closers) {
        return Bytes.firstMatch(word, closers)
                | Bytes.firstMatch(word, stopBytes)
                | (((word - Bytes.ONES) | word) & Bytes.HIGH_BITS);
    }

    private boolean endsField(byte[] bytes, int index, int recordEnd) {
        return index < recordEnd ? bytes[index] == separator : index == recordEnd;
    }

    /** How many bytes at the word's start are from 0 to 9. */
    public static int digitCount(long digits) {
        return Bytes.firstMarked((digits | (digits + ABOVE_NINE)) & Bytes.HIGH_BITS);
    }

    /** The number in the word's first one to eight bytes, which are each from 0 to 9. */
    public static int valueOf(long digits, int count) {
        int groups = groupsOf(digits << (Long.SIZE - Byte.SIZE * count));
        return (groups & 0xFFFF) * 10_000 + (groups >>> 16);
    }

    /** The values of the first four digits and of the last four, in the low and the high half. */
    private static int groupsOf(long digits) {
        long pairs = (digits * 10 + (digits >>> 8)) & EVEN_BYTES;
        long fours = (pairs * 100 + (pairs >>> 16)) & EVEN_SHORTS;
        return (int) (fours | fours >>> 16);
    }
}
