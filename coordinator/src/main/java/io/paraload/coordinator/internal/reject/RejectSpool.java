package io.paraload.coordinator.internal.reject;

import io.paraload.protocol.message.Reject;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** The rejects of one source. Those that the server refused, or that several readers found, come out of order, and are sorted a buffer at a time. */
public final class RejectSpool implements AutoCloseable {
    private static final int LATE_BUFFER_BYTES = 128 << 10;

    /** The buffer grows with what has been sorted, since each run takes memory when they are merged. */
    private static final int MAX_LATE_BUFFER_BYTES = 4 << 20;

    private static final int SORTED_BYTES_PER_BUFFER_BYTE = 256;

    private final long savedLimit;
    private final AtomicLong loadCount;
    private final RejectRuns inOrder = new RejectRuns();
    private final RejectRuns sorted = new RejectRuns();
    private final List<Reject> late = new ArrayList<>();
    private long lateBytes;
    private long sortedBytes;
    private long count;
    private long firstLine = Long.MAX_VALUE;
    private boolean sealed;

    /** Only the first {@code savedLimit} keep their records. Until it is closed, all count in {@code loadCount}. */
    RejectSpool(long savedLimit, AtomicLong loadCount) {
        this.savedLimit = savedLimit;
        this.loadCount = loadCount;
    }

    public synchronized void add(Reject reject) throws IOException {
        if (sealed) {
            return; // A straggler of a load that has failed.
        }
        Reject kept =
                count < savedLimit ? reject : reject.toBuilder().clearRecord().build();
        if (inOrder.continuesWith(kept)) {
            inOrder.add(kept);
        } else {
            late.add(kept);
            lateBytes += kept.getSerializedSize();
            if (lateBytes
                    >= Math.min(
                            MAX_LATE_BUFFER_BYTES, LATE_BUFFER_BYTES + sortedBytes / SORTED_BYTES_PER_BUFFER_BYTE)) {
                writeLate();
            }
        }
        if (!reject.getWarning()) {
            count++;
            firstLine = Math.min(firstLine, reject.getLine());
            loadCount.incrementAndGet();
        }
    }

    private void writeLate() throws IOException {
        late.sort(Comparator.comparingLong(Reject::getLine));
        for (Reject reject : late) {
            sorted.add(reject);
        }
        late.clear();
        sortedBytes += lateBytes;
        lateBytes = 0;
    }

    public synchronized long count() {
        return count;
    }

    /** The lowest that was rejected, or {@code Long.MAX_VALUE}. */
    public synchronized long firstLine() {
        return firstLine;
    }

    /** Ends the writing, and gives the rejects as runs of delimited messages, each in line order. */
    synchronized List<InputStream> seal() throws IOException {
        sealed = true;
        writeLate();
        List<InputStream> runs = new ArrayList<>(inOrder.runs());
        runs.addAll(sorted.runs());
        return runs;
    }

    @Override
    public synchronized void close() {
        sealed = true;
        loadCount.addAndGet(-count);
        count = 0;
        inOrder.close();
        sorted.close();
    }
}
