package io.paraload.format.internal.cells;

import io.paraload.format.internal.text.Bytes;

/**
 * The cells of one column for its next few rows, each as a slot. Most cells are so short that the slot holds them, with
 * their length in its high byte. Any other slot is negative, and says where its cell lies in an array. For one thread.
 */
public final class CellBatch {
    /** A batch of long cells ends once it has this many bytes. */
    public static final int FULL_BYTES = 32 << 10;

    static final int LENGTH_SHIFT = Long.SIZE - Byte.SIZE;

    private static final long CELL_MASK = (1L << LENGTH_SHIFT) - 1;

    public final long[] slots;

    byte[] bytes = new byte[0];
    int next;

    private final int maxRecordBytes;
    private CellSink cells;
    private int count;

    public CellBatch(int size, int maxRecordBytes) {
        this.slots = new long[size];
        this.maxRecordBytes = maxRecordBytes;
        this.cells = new CellSink(FULL_BYTES + maxRecordBytes);
    }

    /** For the last cell of a sink, which begins there. */
    public static long slotOf(CellSink sink, int start) {
        int length = sink.length() - start;
        return length < Long.BYTES
                ? (Bytes.word(sink.bytes(), start) & CELL_MASK) | (long) length << LENGTH_SHIFT
                : placeOf(sink, start);
    }

    /** Likewise, but it never holds the cell. For strings, where a choice by their lengths would often be mispredicted. */
    public static long placeOf(CellSink sink, int start) {
        return Long.MIN_VALUE | (long) start << Integer.SIZE | (sink.length() - start);
    }

    /** For a number of at most six bytes. */
    public static long slotOf(int kind, long number) {
        int extraBytes = Cells.extraBytesOf(number);
        return ((number << Byte.SIZE | kind << Cells.WIDTH_BITS | extraBytes) & CELL_MASK)
                | (2L + extraBytes) << LENGTH_SHIFT;
    }

    /** For cells that lie nowhere else. The room that a long one took is given back, since each column may have one. */
    public CellSink emptyCells() {
        if (cells.bytes().length > 8 * FULL_BYTES) {
            cells = new CellSink(FULL_BYTES + maxRecordBytes);
        }
        cells.truncate(0);
        return cells;
    }

    /** The first slots have been filled, for cells of that sink. */
    public void set(CellSink sink, int slotCount) {
        bytes = sink.bytes();
        count = slotCount;
        next = 0;
    }

    public int left() {
        return count - next;
    }

    public void drop(int rowCount) {
        next += rowCount;
    }
}
