package io.paraload.reader.internal;

import com.sun.management.OperatingSystemMXBean;
import io.paraload.protocol.message.ReadPlan;
import java.lang.management.ManagementFactory;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleSupplier;

/**
 * Whether a reader compresses the rows for other hosts just now. Left to itself, it does so only with time that is to
 * spare: while its ranges mostly wait for the input or for their peers, and its host has idle cores. For any thread.
 */
final class CompressionChoice {
    /** Long enough for the system to measure its load. */
    private static final long PERIOD_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private static final double MIN_WAITING_SHARE = 0.5;
    private static final double MAX_CPU_LOAD = 0.85;

    private final ReadPlan.Compression wish;
    private final DoubleSupplier cpuLoad;
    private volatile boolean hasTimeToSpare;
    private long periodStartNanos;
    private long waitedNanos;
    private long elapsedNanos;

    CompressionChoice(ReadPlan.Compression wish) {
        this(wish, CompressionChoice::hostCpuLoad, System.nanoTime());
    }

    /** {@code cpuLoad} gives the share of the cores that has been in use since it was last asked. */
    CompressionChoice(ReadPlan.Compression wish, DoubleSupplier cpuLoad, long nowNanos) {
        this.wish = wish;
        this.cpuLoad = cpuLoad;
        this.periodStartNanos = nowNanos;
    }

    /** In a container, that of its quota. */
    private static double hostCpuLoad() {
        double load = ManagementFactory.getOperatingSystemMXBean() instanceof OperatingSystemMXBean system
                ? system.getCpuLoad()
                : -1;
        return load >= 0 ? load : 1;
    }

    boolean compresses(boolean onLoopback) {
        return wish == ReadPlan.Compression.COMPRESSION_ON || (hasTimeToSpare && !onLoopback);
    }

    /** A range has spent that long since its last call, and that much of it in waiting. */
    synchronized void note(long spentNanos, long waitingNanos, long nowNanos) {
        elapsedNanos += spentNanos;
        waitedNanos += waitingNanos;
        if (wish == ReadPlan.Compression.COMPRESSION_AUTO && nowNanos - periodStartNanos >= PERIOD_NANOS) {
            hasTimeToSpare = cpuLoad.getAsDouble() < MAX_CPU_LOAD && waitedNanos >= MIN_WAITING_SHARE * elapsedNanos;
            periodStartNanos = nowNanos;
            waitedNanos = 0;
            elapsedNanos = 0;
        }
    }
}
