package io.paraload.coordinator.control;

import io.paraload.coordinator.split.Reading;
import io.paraload.format.Framing;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;

/** The records of one file, one after another, for one thread. */
final class RecordStream implements Closeable {
    private static final int BUFFER_BYTES = 256 << 10;

    private final Reading.Opened file;
    private final Framing framing;
    private final int maxRecordBytes;
    private ByteBuffer buffer;
    private boolean ended;
    private long offset;
    private long lines;
    private int lastLineCount;

    RecordStream(Reading.Opened file, Framing framing, int maxRecordBytes) {
        this.file = file;
        this.framing = framing;
        this.maxRecordBytes = maxRecordBytes;
        this.buffer = ByteBuffer.allocate(BUFFER_BYTES + file.head().remaining())
                .put(file.head())
                .flip();
    }

    boolean hasNext() throws IOException {
        if (!buffer.hasRemaining() && !ended) {
            refill();
        }
        return buffer.hasRemaining();
    }

    byte[] next() throws IOException {
        int end = framing.recordEnd(buffer.array(), buffer.position(), buffer.limit());
        while (end == Framing.UNFINISHED && !ended && buffer.remaining() <= maxRecordBytes + 1) {
            refill();
            end = framing.recordEnd(buffer.array(), buffer.position(), buffer.limit());
        }
        if (end != Framing.BROKEN && (end < 0 ? buffer.limit() : end) - buffer.position() > maxRecordBytes + 2) {
            throw new IOException("line " + (lines + 1) + ": the record is longer than " + maxRecordBytes / 1024
                    + " KB; see maxreclen");
        }
        if (end == Framing.BROKEN || (end == Framing.UNFINISHED && !(ended && framing.mayEndHere()))) {
            throw new IOException("line " + (lines + 1) + ": " + framing.describeDamage(offset, buffer.remaining()));
        }
        lastLineCount = framing.lineCount(buffer.array(), buffer.position());
        byte[] record = new byte[(end < 0 ? buffer.limit() : end) - buffer.position()];
        buffer.get(record);
        offset += record.length;
        lines += lastLineCount;
        return record;
    }

    private void refill() throws IOException {
        buffer = buffer.remaining() > buffer.capacity() / 2
                ? ByteBuffer.allocate(2 * buffer.capacity()).put(buffer)
                : buffer.compact();
        Reading.fill(file.rest(), buffer);
        ended = buffer.hasRemaining();
        buffer.flip();
    }

    /** Those of the last record. */
    int lineCount() {
        return lastLineCount;
    }

    @Override
    public void close() throws IOException {
        file.rest().close();
    }
}
