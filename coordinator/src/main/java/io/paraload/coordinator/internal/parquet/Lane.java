package io.paraload.coordinator.internal.parquet;

import io.paraload.format.internal.cells.CellSink;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A thread that reads some of a file's row groups ahead of their turn. A failure comes out after the blocks before it. */
final class Lane {
    record Block(CellSink records, boolean endsGroup) {}

    private final ParquetRecords.Selection selection;
    private final long maxAheadBytes;
    private final Deque<Block> full = new ArrayDeque<>();
    private final Deque<CellSink> empty = new ArrayDeque<>();
    private long aheadBytes;
    private boolean isStopped;
    private @Nullable Throwable failure;

    Lane(ParquetRecords.Selection selection, IntStream groups, PageMemory memory, long maxAheadBytes) {
        this.selection = selection;
        this.maxAheadBytes = Math.max(maxAheadBytes, 4L * ParquetRecords.BLOCK_BYTES);
        int[] indexes = groups.toArray();
        Thread thread = new Thread(() -> run(indexes, memory), "row-groups");
        thread.setDaemon(true);
        thread.start();
    }

    private void run(int[] groups, PageMemory memory) {
        try {
            for (int group : groups) {
                RowGroupReader reader = new RowGroupReader(selection, group, memory);
                while (!reader.isDone()) {
                    CellSink records = awaitRoom();
                    reader.read(records, ParquetRecords.BLOCK_BYTES);
                    add(new Block(records, reader.isDone()));
                }
            }
        } catch (Throwable thrown) {
            fail(thrown);
        }
    }

    /** Once it is far enough ahead, it rests until half of that is taken, so that it is not woken for each block. */
    private synchronized CellSink awaitRoom() throws InterruptedException {
        if (aheadBytes >= maxAheadBytes) {
            while (!isStopped && aheadBytes > maxAheadBytes / 2) {
                wait();
            }
        }
        if (isStopped) {
            throw new InterruptedException();
        }
        if (!empty.isEmpty()) {
            return empty.pop();
        }
        CellSink records = selection.newBlock();
        records.reserve(ParquetRecords.BLOCK_BYTES + ParquetRecords.BLOCK_BYTES / 16);
        return records;
    }

    private synchronized void add(Block block) {
        full.add(block);
        aheadBytes += block.records().bytes().length;
        notifyAll();
    }

    private synchronized void fail(Throwable thrown) {
        failure = thrown;
        notifyAll();
    }

    /** Gives the next block, and takes an empty one to fill again. */
    synchronized Block exchange(CellSink used) throws IOException {
        try {
            while (full.isEmpty() && failure == null && !isStopped) {
                wait();
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
        if (full.isEmpty()) {
            throw failureToPassOn();
        }
        if (used.bytes().length <= 2 * ParquetRecords.BLOCK_BYTES) {
            empty.push(used);
        }
        Block block = full.remove();
        aheadBytes -= block.records().bytes().length;
        if (aheadBytes <= maxAheadBytes / 2) {
            notifyAll();
        }
        return block;
    }

    private IOException failureToPassOn() {
        if (failure instanceof RuntimeException unexpected) {
            throw unexpected;
        }
        if (failure instanceof Error error) {
            throw error;
        }
        return failure instanceof IOException known ? known : new InterruptedIOException("the load was stopped");
    }

    synchronized void stop() {
        isStopped = true;
        full.clear();
        empty.clear();
        notifyAll();
    }
}
