package io.paraload.format.internal.cells;

import io.paraload.format.ColumnType;
import io.paraload.format.Decimal;
import io.paraload.format.RowWriter;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.text.Bytes;
import java.time.LocalDate;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a cell that its column holds as it is, without the way through its text. It never finds fault: where it is not
 * sure, it writes nothing, and its result must otherwise be that of the text. For one thread.
 */
final class CellShortcut {
    static final int DECLINED = -1;

    private static final long[] POWERS =
            LongStream.iterate(1, power -> power * 10).limit(19).toArray();

    /** As many as {@link Decimal#setAroundPoint} takes on each side. */
    private static final int SIDE_DIGITS = 8;

    private static final long MAX_EXACT = 1L << 53;

    /** A double has 29 more bits than a float, and halfway only the first of them is set. */
    private static final int HALFWAY_ZERO_BITS = 28;

    private static final int GROUP = 10_000;
    private static final int MICRO_DIGITS = 6;
    private static final long DAY_MICROS = 86_400_000_000L;
    private static final long SECOND_NANOS = 1_000_000_000;

    /** PostgreSQL counts from this day. Dates outside the years 1 to 9999 are rare, and left to the text. */
    private static final long EPOCH_DAY = LocalDate.of(2000, 1, 1).toEpochDay();

    private static final long FIRST_DAY = LocalDate.of(1, 1, 1).toEpochDay();
    private static final long END_DAY = LocalDate.of(10_000, 1, 1).toEpochDay();

    /** Null if no cell is written as it is. */
    private final @Nullable TypeKind target;

    /** Of a string that needs no closer look, or -1. */
    private final int maxTextBytes;

    private final boolean isPadded;
    private final boolean hasOwnScale;
    private final int maxScale;
    private final long wholeLimit;
    /** What the column rounds times to. */
    private final long stepMicros;

    private final Decimal decimal;

    /** {@code takesStrings} is false if some of them mean null. */
    CellShortcut(@Nullable ColumnType columnType, boolean takesStrings) {
        ColumnType type = columnType != null ? columnType : ColumnType.of(TypeKind.XML);
        TypeKind kind = type.kind();
        this.target = columnType == null ? null : kind;
        this.maxTextBytes = !takesStrings || !kind.isText() || kind.isNational() || type.utf16()
                ? -1
                : kind == TypeKind.TEXT ? Integer.MAX_VALUE : type.length();
        this.isPadded = kind.isBlankPadded();
        this.hasOwnScale = type.length() == 0;
        this.maxScale = hasOwnScale ? SIDE_DIGITS : Math.min(SIDE_DIGITS, type.scale());
        this.wholeLimit = POWERS[hasOwnScale ? SIDE_DIGITS : Math.min(SIDE_DIGITS, type.length() - type.scale())];
        this.stepMicros = POWERS[Math.max(0, MICRO_DIGITS - type.scale())];
        this.decimal = new Decimal(2 * SIDE_DIGITS, type.scale());
    }

    /** Returns where the cell ends, or {@link #DECLINED}. */
    int write(byte[] bytes, int cell, RowWriter out) {
        int kind = Cells.kindAt(bytes, cell);
        long number = Cells.numberAt(bytes, cell);
        int content = Cells.contentAt(bytes, cell);
        // Not a switch: an indirect jump for each cell costs more than these comparisons.
        boolean isWritten;
        if (kind >= Cells.TEXT) {
            return writeContent(kind, bytes, content, (int) number, out) ? content + (int) number : DECLINED;
        } else if (kind == Cells.INTEGER) {
            isWritten = writeInteger(number, out);
        } else if (kind == Cells.DECIMAL) {
            isWritten = writeDecimal(number >> Cells.SCALE_BITS, (int) number & Cells.MAX_SCALE, out);
        } else if (kind == Cells.DATE) {
            isWritten = writeDate(number, out);
        } else {
            isWritten = writeOther(kind, number, out);
        }
        return isWritten ? content : DECLINED;
    }

    private boolean writeContent(int kind, byte[] bytes, int start, int length, RowWriter out) {
        if (kind > Cells.BYTES || length > maxTextBytes || !Bytes.isPlainAscii(bytes, start, start + length)) {
            return writeBinary(kind, bytes, start, length, out);
        }
        if (isPadded) {
            out.writePadded(bytes, start, length, maxTextBytes - length);
        } else {
            out.writeBytes(bytes, start, length);
        }
        return true;
    }

    private boolean writeBinary(int kind, byte[] bytes, int start, int length, RowWriter out) {
        if (kind == Cells.BYTES && target != null && target.isBinary()) {
            out.writeBytes(bytes, start, length);
        } else if (kind == Cells.UUID && target == TypeKind.UUID) {
            out.writeUuid(
                    Bytes.signed(bytes, start, Long.BYTES, true),
                    Bytes.signed(bytes, start + Long.BYTES, Long.BYTES, true));
        } else {
            return false;
        }
        return true;
    }

    private boolean writeInteger(long value, RowWriter out) {
        if (target == TypeKind.BIGINT) {
            out.writeInt64(value);
        } else if (target == TypeKind.INTEGER && value == (int) value) {
            out.writeInt32((int) value);
        } else if (target == TypeKind.SMALLINT && value == (short) value) {
            out.writeInt16((short) value);
        } else if (target == TypeKind.FLOAT) {
            out.writeFloat64((double) value);
        } else {
            return value != Long.MIN_VALUE && writeDecimal(value, 0, out);
        }
        return true;
    }

    private boolean writeDecimal(long digits, int scale, RowWriter out) {
        if (target != TypeKind.DECIMAL || scale > maxScale) {
            return writeQuotient(digits, scale, out);
        }
        long magnitude = Math.abs(digits);
        // Cents are the usual case, and a division by a constant is a multiplication.
        long whole = scale == 2 ? magnitude / 100 : magnitude / POWERS[scale];
        if (whole >= wholeLimit) {
            return false;
        }
        long fraction = (magnitude - whole * POWERS[scale]) * POWERS[SIDE_DIGITS - scale];
        if (hasOwnScale) {
            decimal.resize(2 * SIDE_DIGITS, scale);
        }
        decimal.setAroundPoint(groupsOf((int) whole) | groupsOf((int) fraction) << Integer.SIZE, digits < 0);
        out.writeDecimal(decimal);
        return true;
    }

    /** Where both numbers are exact as doubles, their quotient is the double nearest to the decimal. */
    private boolean writeQuotient(long digits, int scale, RowWriter out) {
        if (target != TypeKind.FLOAT || Math.abs(digits) > MAX_EXACT || scale >= POWERS.length) {
            return false;
        }
        out.writeFloat64((double) digits / (double) POWERS[scale]);
        return true;
    }

    /** For the doubles that stand for integers and prices, as those of pandas do. */
    private boolean writeDouble(double value, RowWriter out) {
        if (target == TypeKind.SMALLFLT) {
            return writeNarrowed(value, out);
        }
        long digits = (long) Math.rint(value * 1e6);
        // No other number of at most 15 digits has the same double.
        if (Math.abs(value) >= 1e9 || (double) digits / 1e6 != value) {
            return false;
        }
        int scale = MICRO_DIGITS;
        for (; scale > 0 && digits % 10 == 0; scale--) {
            digits /= 10;
        }
        return scale == 0 ? writeInteger(digits, out) : writeDecimal(digits, scale, out);
    }

    /** Halfway between two floats, it depends on the text which of them is taken. */
    private static boolean writeNarrowed(double value, RowWriter out) {
        boolean isSure = Math.abs(value) >= Float.MIN_NORMAL
                && Math.abs(value) <= Float.MAX_VALUE
                && Long.numberOfTrailingZeros(Double.doubleToRawLongBits(value)) != HALFWAY_ZERO_BITS;
        if (isSure) {
            out.writeFloat32((float) value);
        }
        return isSure;
    }

    private static long groupsOf(int eightDigits) {
        int high = eightDigits / GROUP;
        return high | (long) (eightDigits - high * GROUP) << Short.SIZE;
    }

    private boolean writeDate(long day, RowWriter out) {
        if (target != TypeKind.DATE || day < FIRST_DAY || day >= END_DAY) {
            return false;
        }
        out.writeInt32((int) (day - EPOCH_DAY));
        return true;
    }

    private boolean writeOther(int kind, long number, RowWriter out) {
        if (kind == Cells.FLOAT64 && target == TypeKind.FLOAT) {
            out.writeFloat64(canonical(Double.longBitsToDouble(number)));
        } else if (kind == Cells.FLOAT64) {
            return writeDouble(Double.longBitsToDouble(number), out);
        } else if (kind == Cells.FLOAT32 && target == TypeKind.FLOAT) {
            out.writeFloat64(canonical(Float.intBitsToFloat((int) number)));
        } else if (kind == Cells.FLOAT32 && target == TypeKind.SMALLFLT) {
            out.writeFloat32((float) canonical(Float.intBitsToFloat((int) number)));
        } else if (kind == Cells.BOOLEAN && target == TypeKind.BOOLEAN) {
            out.writeBoolean(number != 0);
        } else {
            return writeTime(kind, number, out);
        }
        return true;
    }

    /** The text of every NaN is the same, and so is its value. */
    private static double canonical(double value) {
        return Double.isNaN(value) ? Double.NaN : value;
    }

    private boolean writeTime(int kind, long number, RowWriter out) {
        boolean isInUtc = kind == Cells.UTC_TIMESTAMP || kind == Cells.NANO_UTC_TIMESTAMP;
        boolean isTimestamp = isInUtc || kind == Cells.TIMESTAMP || kind == Cells.NANO_TIMESTAMP;
        long micros = kind == Cells.TIMESTAMP || kind == Cells.UTC_TIMESTAMP ? number : rounded(number);
        if (stepMicros > 1 && micros % stepMicros != 0) {
            return false;
        }
        if (kind == Cells.TIME && target == TypeKind.TIME && number >= 0 && micros < DAY_MICROS) {
            out.writeInt64(micros);
        } else if (isTimestamp
                && (target == TypeKind.TIMESTAMP || (isInUtc && target == TypeKind.TIMESTAMPTZ))
                && micros >= FIRST_DAY * DAY_MICROS
                && micros < END_DAY * DAY_MICROS) {
            out.writeInt64(micros - EPOCH_DAY * DAY_MICROS);
        } else {
            return false;
        }
        return true;
    }

    /** The server reads the fraction of a second as a double, and rounds that. */
    private static long rounded(long nanos) {
        double fraction = Math.floorMod(nanos, SECOND_NANOS) / (double) SECOND_NANOS;
        return Math.floorDiv(nanos, SECOND_NANOS) * POWERS[MICRO_DIGITS] + (long) Math.rint(fraction * 1e6);
    }
}
