package io.paraload.worker.internal.batch;

import io.paraload.worker.internal.copy.CopyEncoder;
import io.paraload.worker.internal.copy.CopyRowView;
import io.paraload.worker.store.Row;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Rows that are kept until the server has taken them: each as COPY's binary format frames it, and as it was read. Where
 * the server parses the values, the frames hold their text.
 */
final class Batch {
    private static final int ROW_OVERHEAD_BYTES = 20;

    private final int columnCount;
    private final CopyEncoder encoder;
    private byte[] records = new byte[0];
    private long[] lines = new long[16];
    private int[] rowStarts = new int[17];
    private int[] recordStarts = new int[17];
    private int count;

    Batch(int columnCount) {
        this.columnCount = columnCount;
        this.encoder = new CopyEncoder(columnCount);
    }

    /** Returns false, having kept nothing of it, if the row is bad. */
    boolean add(Row row, long line, ByteBuffer record) {
        if (!encoder.add(row)) {
            return false;
        }
        if (count == lines.length) {
            lines = Arrays.copyOf(lines, 2 * count);
            rowStarts = Arrays.copyOf(rowStarts, 2 * count + 1);
            recordStarts = Arrays.copyOf(recordStarts, 2 * count + 1);
        }
        int start = recordStarts[count];
        int end = start + record.remaining();
        if (records.length < end) {
            records = Arrays.copyOf(records, end + start / 2);
        }
        record.get(records, start, end - start);
        lines[count++] = line;
        rowStarts[count] = encoder.size();
        recordStarts[count] = end;
        return true;
    }

    int count() {
        return count;
    }

    int heldBytes() {
        return encoder.size() + recordStarts[count] + count * ROW_OVERHEAD_BYTES;
    }

    int[] allRows() {
        return IntStream.range(0, count).toArray();
    }

    long line(int row) {
        return lines[row];
    }

    ByteBuffer record(int row) {
        return ByteBuffer.wrap(records, recordStarts[row], recordStarts[row + 1] - recordStarts[row]);
    }

    byte[] bytes() {
        return encoder.bytes();
    }

    /** In {@link #bytes}. That of the row after the last is their end. */
    int start(int row) {
        return rowStarts[row];
    }

    void clear() {
        count = 0;
        encoder.clear();
    }

    void save(int row, DataOutputStream out) throws IOException {
        out.writeLong(lines[row]);
        out.writeInt(recordStarts[row + 1] - recordStarts[row]);
        out.write(records, recordStarts[row], recordStarts[row + 1] - recordStarts[row]);
        out.writeInt(start(row + 1) - start(row));
        out.write(bytes(), start(row), start(row + 1) - start(row));
    }

    /** Adds a row that {@link #save} wrote. */
    void restore(DataInputStream in) throws IOException {
        long line = in.readLong();
        ByteBuffer record = ByteBuffer.wrap(in.readNBytes(in.readInt()));
        byte[] framed = in.readNBytes(in.readInt());
        CopyRowView fields = new CopyRowView(columnCount);
        fields.read(framed, 0);
        add(
                out -> {
                    for (int i = 0; i < columnCount; i++) {
                        if (fields.isNull(i)) {
                            out.writeNull();
                        } else {
                            out.writeBytes(framed, fields.start(i), fields.length(i));
                        }
                    }
                    return true;
                },
                line,
                record);
    }
}
