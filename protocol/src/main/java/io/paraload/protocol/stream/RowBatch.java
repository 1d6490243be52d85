package io.paraload.protocol.stream;

import io.paraload.protocol.internal.Internal;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Records for one RDAREA, in the order of the file, and a cursor over them. The bytes are valid until {@link #close}.
 *
 * <pre>
 * int64 first line | rows          row: int32 length | int32 lines after the first | uint16 partition | record
 * </pre>
 */
public final class RowBatch implements AutoCloseable {
    public static final int ROW_HEADER_BYTES = 10;
    public static final int MAX_PARTITIONS = 1 << 16;
    static final int HEADER_BYTES = Long.BYTES;

    private static final VarHandle LONG = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
    private static final VarHandle CHAR = MethodHandles.byteArrayViewVarHandle(char[].class, ByteOrder.BIG_ENDIAN);

    private final byte[] bytes;
    private final int offset;
    private final int limit;
    private final Runnable release;
    private int recordStart;
    private int recordEnd;

    public RowBatch(byte[] bytes, int offset, int length, Runnable release) {
        this.bytes = bytes;
        this.offset = offset;
        this.limit = offset + length;
        this.release = release;
        this.recordEnd = offset + HEADER_BYTES;
    }

    /** Lays out one row at {@code position}, and returns the position after it. */
    public static int putRow(
            byte[] rows, int position, int lineOffset, int partition, byte[] from, int start, int length) {
        LONG.set(rows, position, (long) length << 32 | lineOffset);
        CHAR.set(rows, position + Long.BYTES, (char) partition);
        System.arraycopy(from, start, rows, position + ROW_HEADER_BYTES, length);
        return position + ROW_HEADER_BYTES + length;
    }

    /** Adds bytes to the record of the last row, which lies between those two positions. Returns the position after it. */
    @Internal
    public static int extendRow(byte[] rows, int position, int rowEnd, byte[] from, int start, int length) {
        LONG.set(rows, position, (long) LONG.get(rows, position) + ((long) length << 32));
        System.arraycopy(from, start, rows, rowEnd, length);
        return rowEnd + length;
    }

    public boolean nextRow() {
        if (recordEnd == limit) {
            return false;
        }
        int start = recordEnd + ROW_HEADER_BYTES;
        long length = start > limit ? Long.MAX_VALUE : (long) LONG.get(bytes, recordEnd) >>> 32;
        if (length > limit - start) {
            throw new IllegalStateException("the row at byte " + (recordEnd - offset) + " overruns its batch");
        }
        recordStart = start;
        recordEnd = start + (int) length;
        return true;
    }

    public byte[] bytes() {
        return bytes;
    }

    public int recordStart() {
        return recordStart;
    }

    public int recordEnd() {
        return recordEnd;
    }

    public int partitionIndex() {
        return (char) CHAR.get(bytes, recordStart - Character.BYTES);
    }

    /** What its rows' lines count from. */
    public long firstLine() {
        return (long) LONG.get(bytes, offset);
    }

    public long lineNumber() {
        return firstLine() + (int) (long) LONG.get(bytes, recordStart - ROW_HEADER_BYTES);
    }

    /** Where the whole batch lies in {@link #bytes}. */
    public int offset() {
        return offset;
    }

    public int length() {
        return limit - offset;
    }

    @Override
    public void close() {
        release.run();
    }
}
