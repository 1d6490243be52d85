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

    private static final int SHORT_BYTES = 2 * Long.BYTES;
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
        int extraBytes = (Long.SIZE - Long.numberOfLeadingZeros(number ^ (number >> (Long.SIZE - 1)))) >>> 3;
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

    /** A cell that lies in the array of another sink. */
    public void copy(byte[] source, int start, int count) {
        reserve(count);
        if (count <= SHORT_BYTES) {
            WORD.set(bytes, length, (long) WORD.get(source, start));
            WORD.set(bytes, length + Long.BYTES, (long) WORD.get(source, start + Long.BYTES));
        } else {
            System.arraycopy(source, start, bytes, length, count);
        }
        length += count;
    }

    /** Begins a list or an object. Returns what {@link #end} takes. */
    public int begin(int kind) {
        reserve(NESTED_HEADER_BYTES);
        bytes[length++] = (byte) (kind << Cells.WIDTH_BITS | (Integer.BYTES - 1));
        return beginRecord();
    }

    /** Returns what {@link #end} takes. */
    public int beginRecord() {
        reserve(Cells.RECORD_HEADER_BYTES);
        length += Cells.RECORD_HEADER_BYTES;
        return length;
    }

    public void end(int begun) {
        INT.set(bytes, begun - Integer.BYTES, length - begun);
    }
}
