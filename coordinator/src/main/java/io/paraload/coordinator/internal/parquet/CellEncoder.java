package io.paraload.coordinator.internal.parquet;

import io.paraload.format.internal.cells.CellBatch;
import io.paraload.format.internal.cells.CellSink;
import io.paraload.format.internal.cells.Cells;
import io.paraload.format.internal.cells.ScalarText;
import io.paraload.format.internal.text.ByteSink;
import io.paraload.format.internal.text.Bytes;
import java.math.BigDecimal;
import java.math.BigInteger;
import org.apache.parquet.format.Type;

/** Makes a cell of each stored value of one leaf. */
final class CellEncoder {
    /** More than a numeric's 1,000 digits take. Spelling a far longer number would take hours. */
    private static final int MAX_DECIMAL_BYTES = 512;

    /** A number below this fits a slot even with a scale, and is no infinite date. */
    private static final long SHORT_LIMIT = Integer.MAX_VALUE;

    private static final long DAY_NANOS = 86_400_000_000_000L;
    private static final long DAY_MICROS = DAY_NANOS / 1000;
    private static final long DAY_MILLIS = DAY_MICROS / 1000;
    private static final int JULIAN_DAY_OF_1970 = 2_440_588;

    /** So many days of nanoseconds fit a long, and a thousand times as many of microseconds. */
    private static final long MAX_NANO_DAYS = Long.MAX_VALUE / DAY_NANOS - 1;

    private final LeafType type;
    private final LeafType.Meaning meaning;
    private final boolean isNumber;

    // The kind of the commonest numbers' cells, or NULL, and what a decimal has below its digits.
    private final int shortKind;
    private final int scaleBits;

    CellEncoder(LeafType type) {
        this.type = type;
        this.meaning = type.meaning();
        this.isNumber = type.isNumber();
        this.shortKind = switch (meaning) {
            case INTEGER -> Cells.INTEGER;
            case DATE -> Cells.DATE;
            case DECIMAL -> type.scale() <= Cells.MAX_SCALE ? Cells.DECIMAL : Cells.NULL;
            default -> Cells.NULL;
        };
        this.scaleBits = meaning == LeafType.Meaning.DECIMAL ? Cells.SCALE_BITS : 0;
    }

    /** Returns the next value's {@link CellBatch slot}. A cell that the slot does not hold is added to the sink. */
    long nextSlot(Values values, CellSink out) throws Unreadable {
        int start = out.length();
        if (!isNumber) {
            putNext(values, out);
            return CellBatch.placeOf(out, start);
        }
        long number = values.nextNumber();
        if (shortKind != Cells.NULL && number > -SHORT_LIMIT && number < SHORT_LIMIT) {
            return CellBatch.slotOf(shortKind, number << scaleBits | type.scale());
        }
        putNumber(number, out);
        return CellBatch.slotOf(out, start);
    }

    void putNext(Values values, CellSink out) throws Unreadable {
        if (isNumber) {
            putNumber(values.nextNumber(), out);
        } else {
            values.nextBytes();
            if (meaning == LeafType.Meaning.TEXT) {
                out.put(Cells.TEXT, values.bytes, values.start, values.end);
            } else {
                putBytes(values.bytes, values.start, values.end, out);
            }
        }
    }

    private void putNumber(long number, CellSink out) {
        switch (meaning) {
            case INTEGER -> out.put(Cells.INTEGER, number);
            case DECIMAL -> out.putDecimal(number, type.scale());
            case FLOAT64 -> out.put(Cells.FLOAT64, number);
            case FLOAT32 -> out.put(Cells.FLOAT32, number);
            case BOOLEAN -> out.put(Cells.BOOLEAN, number);
            case UNSIGNED -> putUnsigned(type.stored() == Type.INT32 ? number & 0xFFFFFFFFL : number, out);
            case DATE -> putDate(number, out);
            case TIME -> putTime(number, out);
            case DURATION -> out.putDuration(number, type.scale());
            case TIMESTAMP -> putTimestamp(number, out);
            default -> throw new IllegalStateException(meaning + " is not stored as a number");
        }
    }

    private static void putUnsigned(long number, CellSink out) {
        if (number >= 0) {
            out.put(Cells.INTEGER, number);
        } else {
            out.put(Cells.SPELLED_NUMBER, Long.toUnsignedString(number));
        }
    }

    /** DuckDB writes an infinite date or timestamp as the largest number, which is no day that PostgreSQL has. */
    private static void putDate(long day, CellSink out) {
        if (Math.abs(day) == Integer.MAX_VALUE) {
            putInfinity(day, out);
        } else {
            out.put(Cells.DATE, day);
        }
    }

    private static void putInfinity(long sign, CellSink out) {
        out.put(Cells.SPELLED, sign < 0 ? "-infinity" : "infinity");
    }

    private void putTime(long count, CellSink out) {
        long unitNanos = type.scale() == LeafType.NANOS ? 1 : type.scale() == LeafType.MICROS ? 1000 : 1_000_000;
        // One that would overflow stays far outside the day, and is rejected.
        long limit = Long.MAX_VALUE / unitNanos;
        out.put(type.isInUtc() ? Cells.UTC_TIME : Cells.TIME, Math.max(-limit, Math.min(limit, count)) * unitNanos);
    }

    private void putTimestamp(long count, CellSink out) {
        if (count == Long.MAX_VALUE || count == -Long.MAX_VALUE) {
            putInfinity(count, out);
        } else if (type.scale() == LeafType.MICROS) {
            out.put(type.isInUtc() ? Cells.UTC_TIMESTAMP : Cells.TIMESTAMP, count);
        } else if (type.scale() == LeafType.NANOS) {
            out.put(type.isInUtc() ? Cells.NANO_UTC_TIMESTAMP : Cells.NANO_TIMESTAMP, count);
        } else {
            putMoment(Math.floorDiv(count, DAY_MILLIS), Math.floorMod(count, DAY_MILLIS) * 1_000_000, out);
        }
    }

    private void putMoment(long day, long nanosOfDay, CellSink out) {
        if (nanosOfDay % 1000 == 0 && Math.abs(day) <= 1000 * MAX_NANO_DAYS) {
            out.put(type.isInUtc() ? Cells.UTC_TIMESTAMP : Cells.TIMESTAMP, day * DAY_MICROS + nanosOfDay / 1000);
        } else if (Math.abs(day) <= MAX_NANO_DAYS) {
            out.put(type.isInUtc() ? Cells.NANO_UTC_TIMESTAMP : Cells.NANO_TIMESTAMP, day * DAY_NANOS + nanosOfDay);
        } else {
            ByteSink text = new ByteSink();
            ScalarText.putTimestamp(day, nanosOfDay, type.isInUtc(), text);
            out.put(Cells.SPELLED, text.bytes(), 0, text.length());
        }
    }

    private void putBytes(byte[] bytes, int start, int end, CellSink out) throws Unreadable {
        switch (meaning) {
            case BYTES -> out.put(Cells.BYTES, bytes, start, end);
            case JSON -> out.put(Cells.JSON, bytes, start, end);
            case UUID -> out.put(Cells.UUID, bytes, start, end);
            case DECIMAL -> putDecimal(bytes, start, end, out);
            case FLOAT16 -> out.put(Cells.FLOAT32, Float.floatToIntBits(ofHalf((short) Bytes.word(bytes, start))));
            case INT96 -> {
                long nanos = Bytes.word(bytes, start);
                long day = (long) (int) Bytes.word(bytes, start + Long.BYTES) - JULIAN_DAY_OF_1970;
                putMoment(day + Math.floorDiv(nanos, DAY_NANOS), Math.floorMod(nanos, DAY_NANOS), out);
            }
            case INTERVAL ->
                out.put(
                        Cells.SPELLED,
                        unsignedAt(bytes, start) + " mons " + unsignedAt(bytes, start + Integer.BYTES) + " days "
                                + BigDecimal.valueOf(unsignedAt(bytes, start + Long.BYTES), LeafType.MILLIS)
                                + " seconds");
            default -> throw new IllegalStateException(meaning + " is not stored as bytes");
        }
    }

    private static long unsignedAt(byte[] bytes, int start) {
        return Bytes.word(bytes, start) & 0xFFFFFFFFL;
    }

    /** Big-endian, in two's complement. */
    private void putDecimal(byte[] bytes, int start, int end, CellSink out) throws Unreadable {
        int first = start;
        while (end - first > Long.BYTES && bytes[first] == bytes[first + 1] >> (Byte.SIZE - 1)) {
            first++;
        }
        if (first == end || end - first > MAX_DECIMAL_BYTES) {
            throw Unreadable.damaged("a decimal has " + (end - start) + " bytes");
        }
        if (end - first <= Long.BYTES) {
            out.putDecimal(Bytes.signed(bytes, first, end - first, true), type.scale());
        } else {
            BigInteger digits = new BigInteger(bytes, first, end - first);
            out.put(Cells.SPELLED_NUMBER, new BigDecimal(digits, type.scale()).toPlainString());
        }
    }

    /** IEEE 754's binary16: a sign, 5 bits of exponent and 10 of fraction. */
    private static float ofHalf(short bits) {
        int exponent = bits >> 10 & 0x1F;
        int fraction = bits & 0x3FF;
        float magnitude = exponent == 0x1F
                ? (fraction == 0 ? Float.POSITIVE_INFINITY : Float.NaN)
                : Math.scalb((float) (exponent == 0 ? 2 * fraction : 0x400 | fraction), exponent - 25);
        return bits < 0 ? -magnitude : magnitude;
    }
}
