package io.paraload.format.internal.cells;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.math.BigDecimal;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Collects {@link Cells cells} and records, again and again in the same array. For one thread. */
public final class CellSink {
    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle INT = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

    /** The array always has this much past its content, so that a short cell can be moved as whole words. */
    private static final int SLACK_BYTES = 4 * Long.BYTES;

    private static final int SHORT_BYTES = SLACK_BYTES;
    private static final int NESTED_HEADER_BYTES = 1 + Integer.BYTES;

    /** The content would be longer than the limit. */
    public static final class Full extends RuntimeException {
        private static final long serialVersionUID = 1;

        private Full() {
            super(null, null, false, false);
        }
    }

    private final int limitBytes;
    private byte[] bytes = new byte[4 * SLACK_BYTES];
    private int length;

    public CellSink(int limitBytes) {
        this.limitBytes = limitBytes;
    }

    public byte[] bytes() {
        return bytes;
    }

    public int length() {
        return length;
    }

    public void truncate(int newLength) {
        length = newLength;
    }

    /** Makes room for that many more bytes. */
    public void reserve(int count) {
        if (bytes.length - length - 2 * SLACK_BYTES < count) {
            grow(count);
        }
    }

    private void grow(int count) {
        if (count > limitBytes - length) {
            throw new Full();
        }
        long wanted = Math.min(limitBytes, Math.max(length + count, length + (long) length / 2));
        bytes = Arrays.copyOf(bytes, (int) wanted + 2 * SLACK_BYTES);
    }

    public void putNull() {
        put(Cells.NULL, 0);
    }

    public void put(int kind, long number) {
        reserve(0);
        int extraBytes = Cells.extraBytesOf(number);
        bytes[length] = (byte) (kind << Cells.WIDTH_BITS | extraBytes);
        WORD.set(bytes, length + 1, number);
        length += 2 + extraBytes;
    }

    public void put(int kind, byte[] content, int start, int end) {
        put(kind, end - start);
        reserve(end - start);
        System.arraycopy(content, start, bytes, length, end - start);
        length += end - start;
    }

    public void put(int kind, String text) {
        byte[] content = text.getBytes(UTF_8);
        put(kind, content, 0, content.length);
    }

    public void putDecimal(long digits, int scale) {
        if (scale <= Cells.MAX_SCALE && digits << Cells.SCALE_BITS >> Cells.SCALE_BITS == digits) {
            put(Cells.DECIMAL, digits << Cells.SCALE_BITS | scale);
        } else {
            put(Cells.SPELLED_NUMBER, BigDecimal.valueOf(digits, scale).toPlainString());
        }
    }

    /** {@code digits} are those of a second that the count has: 0, 3, 6 or 9. */
    public void putDuration(long count, int digits) {
        if (count << Cells.UNIT_BITS >> Cells.UNIT_BITS == count) {
            put(Cells.DURATION, count << Cells.UNIT_BITS | digits / 3);
        } else {
            put(Cells.SPELLED, ScalarText.ofDuration(count, digits));
        }
    }

    /** The cell of a {@link CellBatch slot}. {@code source} is the array of the sink in which it was made. */
    public void copy(long slot, byte[] source) {
        if (slot >= 0) {
            reserve(0);
            WORD.set(bytes, length, slot);
            length += (int) (slot >>> CellBatch.LENGTH_SHIFT);
        } else {
            reserve((int) slot);
            length = copyLong(slot, source, bytes, length);
        }
    }

    private static int copyLong(long slot, byte[] source, byte[] out, int position) {
        int start = (int) (slot >>> Integer.SIZE) & Integer.MAX_VALUE;
        int count = (int) slot;
        if (count <= SHORT_BYTES) {
            for (int offset = 0; offset < SHORT_BYTES; offset += Long.BYTES) {
                WORD.set(out, position + offset, (long) WORD.get(source, start + offset));
            }
        } else {
            System.arraycopy(source, start, out, position, count);
        }
        return position + count;
    }

    /** A record of each column's cell in that row, counted from the first that is left. */
    public void putRecord(CellBatch[] columns, int row) {
        int shortBytes = columns.length * Long.BYTES;
        reserve(shortBytes);
        byte[] out = bytes;
        int start = length;
        int position = start + Cells.RECORD_HEADER_BYTES;
        for (CellBatch column : columns) {
            long slot = column.slots[column.next + row];
            if (slot >= 0) {
                WORD.set(out, position, slot);
                position += (int) (slot >>> CellBatch.LENGTH_SHIFT);
            } else {
                if (out.length - position - shortBytes - SLACK_BYTES < (int) slot) {
                    length = position;
                    grow(shortBytes + (int) slot);
                    out = bytes;
                }
                position = copyLong(slot, column.bytes, out, position);
            }
        }
        INT.set(out, start, position - start - Cells.RECORD_HEADER_BYTES);
        length = position;
    }

    /** Begins a list or an object. Returns what {@link #end} takes. */
    public int begin(int kind) {
        reserve(NESTED_HEADER_BYTES);
        bytes[length++] = (byte) (kind << Cells.WIDTH_BITS | (Integer.BYTES - 1));
        length += Integer.BYTES;
        return length;
    }

    public void end(int begun) {
        INT.set(bytes, begun - Integer.BYTES, length - begun);
    }
}
