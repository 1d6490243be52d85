package io.paraload.coordinator.internal.run;

import io.paraload.protocol.internal.RangeLines;
import io.paraload.protocol.message.RangeReport;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.LongSupplier;

/** Who has read a load's input, for the summary and the reports. For any thread. */
public final class ReaderMeter {
    /** Past this many, a reader's new range only lengthens its last stretch. */
    private static final int MAX_STRETCHES = 200;

    /** When a reader had one range, by the command's clock. */
    public record Stretch(long startNanos, long endNanos) {}

    /**
     * All that one reader has done, in every pass. What it has read twice counts twice.
     *
     * @param server its back end, or "" if it stores nothing
     * @param bytesSaved by compressing the rows for other workers
     * @param error why it was lost or dismissed, or ""
     */
    public record Reader(
            String address,
            String server,
            int rangeCount,
            long bytes,
            long rows,
            long bytesSaved,
            long blockedNanos,
            List<Stretch> stretches,
            String error) {}

    private static final class Work {
        final String server;
        final Map<Integer, Long> startNanos = new HashMap<>();
        final List<Stretch> stretches = new ArrayList<>();
        int rangeCount;
        long bytes;
        long rows;
        long bytesSaved;
        long blockedNanos;
        String error = "";

        Work(String server) {
            this.server = server;
        }
    }

    private final LongSupplier clock;
    private final Map<String, Work> byAddress = new TreeMap<>();
    private String commandReason = "";

    ReaderMeter(LongSupplier clock) {
        this.clock = clock;
    }

    synchronized void onCommandReads(String reason) {
        commandReason = reason;
    }

    synchronized void onJoined(String address, String server) {
        byAddress.putIfAbsent(address, new Work(server));
    }

    private Work workOf(String address) {
        return Objects.requireNonNull(byAddress.get(address));
    }

    synchronized void onAssigned(String address, int range) {
        workOf(address).startNanos.put(range, clock.getAsLong());
    }

    synchronized void onReport(String address, RangeReport report) {
        Work work = workOf(address);
        Long start = work.startNanos.remove(report.getRange());
        if (start != null) {
            long first = work.stretches.size() < MAX_STRETCHES
                    ? start
                    : work.stretches.remove(MAX_STRETCHES - 1).startNanos();
            work.stretches.add(new Stretch(first, clock.getAsLong()));
            work.rangeCount += report.getStopCase() == RangeReport.StopCase.STOP_NOT_SET ? 1 : 0;
            work.bytes += RangeLines.bytesOf(report);
            work.rows += report.getRows();
            work.bytesSaved += report.getBytesSaved();
            work.blockedNanos += report.getBlockedNanos();
        }
    }

    synchronized void onLost(String address, String cause) {
        workOf(address).error = cause;
    }

    /** Why the command has read the input itself, as it follows "because"; or "" if it has not. */
    public synchronized String commandReason() {
        return commandReason;
    }

    public synchronized List<Reader> all() {
        List<Reader> readers = new ArrayList<>();
        byAddress.forEach((address, work) -> readers.add(new Reader(
                address,
                work.server,
                work.rangeCount,
                work.bytes,
                work.rows,
                work.bytesSaved,
                work.blockedNanos,
                List.copyOf(work.stretches),
                work.error)));
        return readers;
    }

    /** Whether workers have read the input, in the pass that counts. */
    public synchronized boolean isOnWorkers() {
        return commandReason.isEmpty() && !byAddress.isEmpty();
    }
}
