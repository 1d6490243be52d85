package io.paraload.coordinator.split;

import io.paraload.format.internal.Internal;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.textfile.Syntax;
import io.paraload.protocol.internal.RangeLines;
import io.paraload.protocol.message.RangeOrder;
import io.paraload.protocol.message.RangeReport;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;

/**
 * Splits one range of a file, on one thread: the records that begin in it, the last of which may end far beyond. The
 * chunks depend only on the order and the bytes, so two readers of a range hand on the same batches.
 */
@Internal
public final class RangeSplitter {
    /** A reader holds two copies of a chunk for each range that it reads. */
    private static final int MAX_CHUNK_BYTES = 2 << 20;

    /** How much the guess looks at, past the first line end. */
    private static final int WINDOW_BYTES = 64 << 10;

    /** How much is read past the range's end at first, to finish its last record. */
    public static final int OVERRUN_BYTES = 4 << 10;

    private final InputSpec input;
    private final RangeOrder order;
    private final int chunkBytes;
    private final ChunkSplitter splitter;
    private final Tally tally;
    private final Chunk chunk = new Chunk();

    /** Where in the file the chunk begins. */
    private long offset;

    /** The bytes in the chunk's buffer, which may go on past its last whole line. */
    private int filled;

    private long start = -1;
    private long lineCount;

    public RangeSplitter(Layout layout, InputSpec input, RangeOrder order) {
        this.input = input;
        this.order = order;
        this.chunkBytes = Math.min(MAX_CHUNK_BYTES, Splitter.chunkBytes(layout, input));
        this.splitter = new ChunkSplitter(layout, input, null);
        this.tally = new Tally(input, layout.rdareas().size());
        this.offset = firstOffset(order);
    }

    /** Where the text that {@link #split} is given must begin. Only the byte before a range shows that a line begins with it. */
    public static long firstOffset(RangeOrder order) {
        return order.getExact() ? order.getFrom() : order.getFrom() - 1;
    }

    public Tally tally() {
        return tally;
    }

    /** Returns what is wrong with the record at which it had to stop, if any. */
    public Optional<String> split(InputStream text, Syntax syntax, RowSink sink)
            throws IOException, InputException, InterruptedException {
        if ((!order.getExact() && !findStart(text, syntax)) || offset >= order.getTo()) {
            return Optional.empty();
        }
        start = offset;
        while (true) {
            long left = order.getTo() - offset - filled;
            fill(
                    text,
                    left > 0
                            ? (int) Math.min(chunkBytes, left)
                            : Math.max(OVERRUN_BYTES, Math.min(filled, MAX_CHUNK_BYTES)));
            chunk.length = wholeLines();
            splitter.split(chunk, order.getSkipLines() - lineCount, order.getPreambleLines() - lineCount, (int)
                    Math.min(chunk.length, order.getTo() - offset));
            splitter.emit(chunk, RangeLines.firstOf(order.getRange()) + lineCount, sink, tally);
            lineCount += splitter.lineCount();
            drop(splitter.splitBytes());
            sink.flush();

            if (splitter.isNextTooLong()) {
                return Optional.of(Splitter.tooLong(input, offset));
            }
            if (offset >= order.getTo() || (chunk.endsFile && filled == 0)) {
                return Optional.empty();
            }
            if (splitter.isNextBroken() || chunk.endsFile) {
                return Optional.of(splitter.describeDamage(offset, filled));
            }
        }
    }

    private boolean findStart(InputStream text, Syntax syntax) throws IOException, InputException {
        long lineFeeds = Bytes.repeat((byte) '\n');
        int lineFeed = 0;
        while (lineFeed == filled) {
            drop(filled);
            if (chunk.endsFile || offset >= order.getTo() - 1) {
                return false;
            }
            fill(text, OVERRUN_BYTES);
            lineFeed = Bytes.indexOfDistant(chunk.bytes, 0, filled, lineFeeds);
        }
        fill(text, WINDOW_BYTES);
        int found = new RecordStartGuess(syntax).find(chunk.bytes, lineFeed + 1, filled);
        drop(Math.max(0, found));
        return found >= 0;
    }

    private void fill(InputStream text, int count) throws IOException, InputException {
        if (!chunk.endsFile) {
            chunk.length = filled;
            chunk.reserve(count);
            int got = text.readNBytes(chunk.bytes, filled, count);
            filled += got;
            chunk.endsFile = got < count;
            input.reading().checkUnchanged(order.getFile());
        }
    }

    /** A line that is too long goes out unfinished, to be reported. */
    private int wholeLines() {
        int length = filled;
        while (!chunk.endsFile && input.reading().hasLines() && length > 0 && chunk.bytes[length - 1] != '\n') {
            length--;
        }
        return filled - length > input.maxRecordBytes() + 1 ? filled : length;
    }

    private void drop(int count) {
        System.arraycopy(chunk.bytes, count, chunk.bytes, 0, filled - count);
        filled -= count;
        offset += count;
    }

    /** So far. */
    public RangeReport.Builder report() {
        RangeReport.Builder report = RangeReport.newBuilder()
                .setRange(order.getRange())
                .setStart(start)
                .setEnd(offset)
                .setLines(lineCount);
        tally.writeTo(report);
        return report;
    }
}
