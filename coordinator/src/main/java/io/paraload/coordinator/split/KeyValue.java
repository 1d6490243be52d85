package io.paraload.coordinator.split;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.format.Constant;
import io.paraload.format.Decimal;
import io.paraload.format.RowWriter;
import java.nio.charset.Charset;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One key column of the current row, reused from row to row. Values of a type compare by their rank and then by their
 * tail, unsigned, in PostgreSQL's order; most types need no tail.
 */
final class KeyValue implements RowWriter {
    private static final long MICROS_PER_DAY = 86_400_000_000L;
    private static final int DAYS_PER_MONTH = 30;
    /** Above the magnitude of any decimal's weight. */
    private static final int WEIGHT_BIAS = 1 << 16;

    private final @Nullable PostgresHash hasher;
    private boolean isNull;
    private long rank;
    private byte[] tail = new byte[0];
    private int tailLength;
    private long hash;

    private @Nullable Charset collation;

    /** One whose text is ordered by its bytes in that encoding. */
    static KeyValue orderedIn(Charset charset) {
        KeyValue value = new KeyValue(false);
        value.collation = charset.equals(UTF_8) ? null : charset;
        return value;
    }

    KeyValue(boolean hashed) {
        this.hasher = hashed ? new PostgresHash() : null;
    }

    static KeyValue of(Constant constant) {
        KeyValue value = new KeyValue(false);
        constant.writeTo(value);
        return value;
    }

    boolean isNull() {
        return isNull;
    }

    long rank() {
        return rank;
    }

    long hash() {
        return hash;
    }

    int compareTo(KeyValue other) {
        return rank != other.rank
                ? Long.compare(rank, other.rank)
                : Arrays.compareUnsigned(tail, 0, tailLength, other.tail, 0, other.tailLength);
    }

    private void set(long newRank, int newTailLength) {
        isNull = false;
        rank = newRank;
        tailLength = newTailLength;
        if (tail.length < newTailLength) {
            tail = new byte[Math.max(newTailLength, tail.length * 2)];
        }
    }

    @Override
    public void writeNull() {
        isNull = true;
    }

    @Override
    public void writeBoolean(boolean value) {
        writeInt32(value ? 1 : 0);
    }

    @Override
    public void writeInt16(short value) {
        writeInt32(value);
    }

    @Override
    public void writeInt32(int value) {
        writeInt64(value);
    }

    @Override
    public void writeInt64(long value) {
        set(value, 0);
        if (hasher != null) {
            hash = hasher.ofLong(value);
        }
    }

    @Override
    public void writeFloat32(float value) {
        writeFloat64(value);
    }

    @Override
    public void writeFloat64(double value) {
        long magnitude = Double.doubleToRawLongBits(value) & Long.MAX_VALUE;
        set(value < 0 ? -magnitude : magnitude, 0);
        if (hasher != null) {
            hash = hasher.ofDouble(value);
        }
    }

    @Override
    public void writeInterval(int months, int days, long micros) {
        writeInt64(((long) months * DAYS_PER_MONTH + days) * MICROS_PER_DAY + micros);
    }

    @Override
    public void writeDecimal(Decimal value) {
        if (!value.isFinite()) {
            set(
                    value.sign() == Decimal.MINUS_INFINITY
                            ? Long.MIN_VALUE
                            : value.sign() == Decimal.NOT_A_NUMBER ? Long.MAX_VALUE : Long.MAX_VALUE - 1,
                    0);
            hash = PostgresHash.SEED;
            return;
        }
        int count = value.groupCount();
        int magnitude = count == 0 ? 0 : value.weight() + WEIGHT_BIAS;
        set(value.isNegative() ? -magnitude : magnitude, 2 * count + 2);
        if (hasher != null) {
            for (int i = 0; i < count; i++) {
                putTail(2 * i, Short.reverseBytes(value.group(i)), Short.BYTES);
            }
            hash = count == 0 ? PostgresHash.SEED - 1 : hasher.ofBytes(tail, 0, 2 * count) ^ value.weight();
        }
        // Below zero the order is reversed. The end mark comes before any group, so that a shorter value is nearer
        // zero.
        int flip = value.isNegative() ? -1 : 0;
        for (int i = 0; i <= count; i++) {
            putTail(2 * i, (i < count ? value.group(i) + 1 : 0) ^ flip, Short.BYTES);
        }
    }

    @Override
    public void writeUuid(long high, long low) {
        set(high ^ Long.MIN_VALUE, 2 * Long.BYTES);
        putTail(0, high, Long.BYTES);
        putTail(Long.BYTES, low, Long.BYTES);
        if (hasher != null) {
            hash = hasher.ofBytes(tail, 0, tailLength);
        }
    }

    private void putTail(int offset, long value, int byteCount) {
        for (int i = 0; i < byteCount; i++) {
            tail[offset + i] = (byte) (value >>> (Byte.SIZE * (byteCount - 1 - i)));
        }
    }

    /** Text holds no NUL, so filling the rank with zeros puts a prefix before what it begins. */
    @Override
    public void writeBytes(byte[] bytes, int offset, int length) {
        if (collation == null) {
            setBytes(bytes, offset, length);
        } else {
            byte[] encoded = new String(bytes, offset, length, UTF_8).getBytes(collation);
            setBytes(encoded, 0, encoded.length);
        }
    }

    private void setBytes(byte[] bytes, int offset, int length) {
        long head = 0;
        for (int i = 0; i < Long.BYTES; i++) {
            head = head << Byte.SIZE | (i < length ? bytes[offset + i] & 0xFF : 0);
        }
        set(head ^ Long.MIN_VALUE, Math.max(0, length - Long.BYTES));
        if (tailLength > 0) {
            System.arraycopy(bytes, offset + Long.BYTES, tail, 0, tailLength);
        }
        if (hasher != null) {
            hash = hasher.ofBytes(bytes, offset, length);
        }
    }

    /** Trailing blanks count in neither the order nor the hash. */
    @Override
    public void writePadded(byte[] bytes, int offset, int length, int blankCount) {
        int significant = length;
        while (significant > 0 && bytes[offset + significant - 1] == ' ') {
            significant--;
        }
        writeBytes(bytes, offset, significant);
    }
}
