package io.paraload.coordinator.internal.parquet;

import io.paraload.format.internal.text.Bytes;
import org.apache.parquet.format.Type;

/** The PLAIN encoding: each value as it is, little-endian, and a boolean as one bit. */
final class PlainValues extends Values {
    private final Type stored;
    private final int fixedBytes;
    private final int limit;
    private int bitCount;

    PlainValues(LeafType type, byte[] page, int from, int to) {
        this.stored = type.stored();
        this.fixedBytes = type.fixedBytes();
        this.bytes = page;
        this.end = from;
        this.limit = to;
    }

    @Override
    long nextNumber() throws Unreadable {
        if (stored == Type.INT64 || stored == Type.DOUBLE) {
            take(Long.BYTES);
            return Bytes.word(bytes, start);
        }
        if (stored != Type.BOOLEAN) {
            return nextInt();
        }
        if (bitCount % Byte.SIZE == 0) {
            take(1);
        }
        return bytes[start] >> (bitCount++ % Byte.SIZE) & 1;
    }

    private int nextInt() throws Unreadable {
        take(Integer.BYTES);
        return (int) Bytes.word(bytes, start);
    }

    @Override
    void nextBytes() throws Unreadable {
        take(stored == Type.BYTE_ARRAY ? nextInt() : fixedBytes);
    }

    /** For values of one length, from the start of their array. */
    void moveTo(int index) {
        int width = stored == Type.INT32 || stored == Type.FLOAT
                ? Integer.BYTES
                : stored == Type.INT64 || stored == Type.DOUBLE ? Long.BYTES : fixedBytes;
        end = (int) Math.min(limit, (long) index * width);
    }

    private void take(int count) throws Unreadable {
        if (count < 0 || count > limit - end) {
            throw Unreadable.damaged("a page ends before its last value");
        }
        start = end;
        end += count;
    }
}
