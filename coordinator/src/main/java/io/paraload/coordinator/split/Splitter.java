package io.paraload.coordinator.split;

import io.paraload.dictionary.table.IndexKey;
import io.paraload.format.internal.Internal;
import io.paraload.protocol.Protocol;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Splits the input on several threads. Each reads a chunk, splits it, and hands it on when the chunks before it have
 * been. A chunk is split on the guess that it begins with a record; if the one before turns out to end inside quotes,
 * it is split again with that record's start in front. So the outcome is that of reading from the top on one thread.
 */
public final class Splitter implements AutoCloseable {
    /** A chunk and its sorted copy should stay in a core's cache, yet give each RDAREA a batch worth sending. */
    private static final int MIN_CHUNK_BYTES = 512 << 10;

    private static final int MAX_CHUNK_BYTES = 8 << 20;
    private static final int CHUNK_BYTES_PER_RDAREA = 16 << 10;

    private final Layout layout;
    private final InputSpec input;
    private final RowSink sink;
    private final ChunkReader reader;
    private final Tally tally;
    private final long lastLine;
    private final List<Thread> threads = new ArrayList<>();
    private final CompletableFuture<Tally> outcome = new CompletableFuture<>();

    private final Object turn = new Object();
    private long nextChunkIndex;
    // These belong to the thread whose turn it is.
    private long nextLine = 1;
    private long fileOffset;
    private final @Nullable KeyOrder order;
    private byte[] unfinished = new byte[0];

    public Splitter(Layout layout, InputSpec input, RowSink sink) {
        this(layout, input, sink, Long.MAX_VALUE);
    }

    /** The input ends with the record that begins at {@code lastLine}, as if that were a bad row at which to stop. */
    @Internal
    public Splitter(Layout layout, InputSpec input, RowSink sink, long lastLine) {
        this.lastLine = lastLine;
        this.layout = layout;
        this.input = input;
        this.sink = sink;
        this.reader = new ChunkReader(input, chunkBytes(layout, input));
        IndexKey key = layout.sieve().order();
        this.order = key == null
                ? null
                : new KeyOrder(
                        key, layout.rdareas().size(), input.dialect().encoding().charset());
        this.tally = new Tally(input, layout.rdareas().size());
    }

    static int chunkBytes(Layout layout, InputSpec input) {
        return input.chunkBytes() > 0
                ? input.chunkBytes()
                : Math.min(
                        Math.max(layout.rdareas().size() * CHUNK_BYTES_PER_RDAREA, MIN_CHUNK_BYTES), MAX_CHUNK_BYTES);
    }

    public Tally tally() {
        return tally;
    }

    /** Completes when all is handed on, or fails with an {@link InputException} or with what the sink threw. */
    public CompletableFuture<Tally> start() {
        AtomicInteger running = new AtomicInteger(input.threadCount());
        for (int i = 0; i < input.threadCount(); i++) {
            Thread thread = new Thread(() -> run(running), "splitter-" + i);
            thread.setDaemon(true);
            threads.add(thread);
        }
        threads.forEach(Thread::start);
        return outcome;
    }

    private void run(AtomicInteger running) {
        try {
            splitChunks();
            if (running.decrementAndGet() == 0) {
                input.checkFirstLineExists(nextLine);
                outcome.complete(tally);
            }
        } catch (Throwable failure) {
            outcome.completeExceptionally(failure);
            close();
        }
    }

    private void splitChunks() throws InputException, IOException, InterruptedException {
        Chunk chunk = new Chunk();
        ChunkSplitter splitter = new ChunkSplitter(layout, input, order);
        try {
            while (reader.read(chunk)) {
                if (order == null) {
                    splitter.split(chunk, 0, chunk.expectedPreambleLines);
                }
                synchronized (turn) {
                    while (nextChunkIndex != chunk.index) {
                        turn.wait();
                    }
                }
                handOn(chunk, splitter);
                if (splitter.isStopped()) {
                    tally.noteStop(nextLine - splitter.lineCount() + splitter.lastRecordLine());
                    outcome.complete(tally);
                    close();
                    return;
                }
                synchronized (turn) {
                    nextChunkIndex++;
                    turn.notifyAll();
                }
            }
        } catch (InterruptedException closing) {
            reader.stop();
            throw closing;
        }
    }

    private void handOn(Chunk chunk, ChunkSplitter splitter) throws InputException, IOException, InterruptedException {
        tally.noteLine(chunk.fileIndex, nextLine);
        nextLine += chunk.linesBefore;
        fileOffset += chunk.bytesBefore;
        long preambleLines = chunk.preambleLines + 1 - tally.placeOf(nextLine).line();
        boolean endsHere = splitter.lineCount() > lastLine - nextLine;
        if (order != null
                || endsHere
                || unfinished.length > 0
                || nextLine < input.firstLine()
                || Math.max(0, preambleLines) != chunk.expectedPreambleLines) {
            chunk.prepend(unfinished);
            splitter.splitUpTo(lastLine - nextLine, chunk, input.firstLine() - nextLine, preambleLines);
        }
        splitter.emit(chunk, nextLine, sink, tally);
        nextLine += splitter.lineCount();
        fileOffset += splitter.splitBytes();
        if (splitter.isNextTooLong()) {
            throw failureAtNextLine(tooLong(input, fileOffset));
        }
        unfinished = Arrays.copyOfRange(chunk.bytes, splitter.splitBytes(), chunk.length);
        if (splitter.isNextBroken() || (chunk.endsFile && unfinished.length > 0 && !splitter.isStopped())) {
            throw failureAtNextLine(splitter.describeDamage(fileOffset, unfinished.length));
        }
        fileOffset = chunk.endsFile ? 0 : fileOffset;
        sink.noteRead(tally.rowsRead());
        sink.flush();
    }

    static String tooLong(InputSpec input, long fileOffset) {
        if (!input.reading().hasLines()) {
            return "the record at byte offset " + fileOffset + " is longer than the limit of "
                    + (input.maxRecordBytes() >> 20) + " MiB; check the layout and the byte order";
        }
        boolean raisable = input.maxRecordBytes() < Protocol.MAX_RECORD_BYTES;
        return "the record is longer than " + input.maxRecordBytes() / 1024 + " KB; "
                + (raisable
                        ? input.reading().howToRaiseRecordLimit() + ", or "
                        : "that is the highest limit possible, so ")
                + "check that lines end in LF or CRLF"
                + (input.dialect().extended() ? " and that no quote is left open" : "");
    }

    private InputException failureAtNextLine(String cause) {
        Tally.Place place = tally.placeOf(nextLine);
        return new InputException(place.file() + ", line " + place.line() + ": " + cause);
    }

    /** Stops the threads without waiting for them: one may be opening a pipe that nobody writes. */
    @Override
    public void close() {
        threads.forEach(Thread::interrupt);
    }
}
