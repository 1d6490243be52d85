package io.paraload.coordinator.internal.parquet;

import io.paraload.format.internal.cells.CellSink;

/** The cells of one column for its next few rows. For one thread. */
final class ColumnBatch {
    /** Where each cell lies in {@link #bytes}, as {@link LeafReader#span} puts it. */
    final long[] spans;

    byte[] bytes = new byte[0];
    int count;
    int next;

    private final int maxRecordBytes;
    private CellSink cells;

    ColumnBatch(int size, int maxRecordBytes) {
        this.spans = new long[size];
        this.maxRecordBytes = maxRecordBytes;
        this.cells = new CellSink(LeafReader.BATCH_BYTES + maxRecordBytes);
    }

    /** For cells that lie nowhere else. The room that a long one took is given back, since each column may have one. */
    CellSink emptyCells() {
        if (cells.bytes().length > 8 * LeafReader.BATCH_BYTES) {
            cells = new CellSink(LeafReader.BATCH_BYTES + maxRecordBytes);
        }
        cells.truncate(0);
        return cells;
    }

    void set(byte[] array, int cellCount) {
        bytes = array;
        count = cellCount;
        next = 0;
    }
}
