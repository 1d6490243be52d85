package io.paraload.worker;

import io.paraload.protocol.message.Reject;
import io.paraload.protocol.message.Rejects;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.stream.InboundStream;
import java.io.IOException;

/** Counts what becomes of one task's rows, and sends the rejects back. For the task's thread. */
final class RowOutcomes {
    private static final int REJECT_FRAME_BYTES = 64 << 10;

    /** A frame that is not full goes after this long, so that the command can show the rejects as they come. */
    private static final long REJECT_DELAY_NANOS = 500_000_000;

    private final InboundStream.Replies replies;
    private final WorkerCounters counters;
    private final long savedRejectLimit;
    private final long[] rejectedByPartition;
    private final Rejects.Builder rejects = Rejects.newBuilder();
    private final Result.Ready.Builder ready = Result.Ready.newBuilder();
    private long rejectsSentNanos = System.nanoTime();
    private int rejectBytes;
    private long loadedCount;
    private long rejectedCount;

    // How many of them the worker's counters have.
    private long countedRows;
    private long countedRejects;

    RowOutcomes(Task task, InboundStream.Replies replies, WorkerCounters counters) {
        this.replies = replies;
        this.counters = counters;
        this.savedRejectLimit = task.getSavedRejectLimit();
        this.rejectedByPartition = new long[task.getPartitionsCount()];
    }

    void addLoaded(int count) {
        loadedCount += count;
    }

    long loadedCount() {
        return loadedCount;
    }

    void addCuts(long count, long firstLine, String firstColumn) {
        if (count > 0 && (ready.getValuesCut() == 0 || firstLine < ready.getFirstCutLine())) {
            ready.setFirstCutLine(firstLine).setFirstCutColumn(firstColumn);
        }
        ready.setValuesCut(ready.getValuesCut() + count);
    }

    /** A reject with its record, or a warning. */
    void add(int partitionIndex, Reject reject) throws IOException, InterruptedException {
        Reject sent = reject;
        if (!reject.getWarning()) {
            rejectedByPartition[partitionIndex]++;
            sent = rejectedCount++ < savedRejectLimit
                    ? reject
                    : reject.toBuilder().clearRecord().build();
        }
        rejects.addRejects(sent);
        rejectBytes += sent.getSerializedSize();
        if (rejectBytes >= REJECT_FRAME_BYTES) {
            sendRejects();
        }
    }

    void endBatch(int byteCount) throws IOException, InterruptedException {
        counters.addBatch(loadedCount + rejectedCount - countedRows, byteCount);
        countedRows = loadedCount + rejectedCount;
        if (rejectBytes > 0 && System.nanoTime() - rejectsSentNanos >= REJECT_DELAY_NANOS) {
            sendRejects();
        }
    }

    /** For when no row can be refused any more. */
    void end(long sentRowCount) throws IOException, InterruptedException {
        sendRejects();
        if (loadedCount + rejectedCount != sentRowCount) {
            throw new IllegalStateException("%d rows were sent, but %d were loaded and %d rejected"
                    .formatted(sentRowCount, loadedCount, rejectedCount));
        }
    }

    private void sendRejects() throws IOException, InterruptedException {
        if (rejectBytes > 0) {
            replies.send(rejects.build());
            rejects.clear();
            rejectBytes = 0;
            rejectsSentNanos = System.nanoTime();
            counters.addRejects(rejectedCount - countedRejects);
            countedRejects = rejectedCount;
        }
    }

    /** With what only the server knows. */
    Result.Ready.Builder joinedWith(Result.Ready findings) {
        ready.mergeFrom(findings).setRowsRejected(rejectedCount);
        for (int i = 0; i < Math.min(rejectedByPartition.length, ready.getSharesCount()); i++) {
            ready.setShares(i, ready.getShares(i).toBuilder().setRowsRejected(rejectedByPartition[i]));
        }
        return ready;
    }
}
