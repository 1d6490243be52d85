package io.paraload.coordinator.internal.run;

import io.paraload.coordinator.Measurements;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.TaskId;
import io.paraload.protocol.message.Timings;
import org.jspecify.annotations.Nullable;

/** What has been heard of one task's times, through all its attempts. A result may come twice or late. */
final class TaskMeter {
    private final String name;
    private final String server;
    private TaskId attempt = TaskId.getDefaultInstance();
    private String worker = "";
    private long rowsSent;
    private long startNanos = Measurements.NEVER;
    private Timings earlier = Timings.getDefaultInstance();

    // Of the current attempt.
    private boolean ready;
    private long indexingStartNanos = Measurements.NEVER;
    private long endNanos = Measurements.NEVER;
    private @Nullable Timings last;

    TaskMeter(String name, String server) {
        this.name = name;
        this.server = server;
    }

    /** From now on, news of any other is ignored. */
    void follow(TaskId next) {
        attempt = next;
        earlier = total();
        ready = false;
        indexingStartNanos = Measurements.NEVER;
        endNanos = Measurements.NEVER;
        last = null;
    }

    void onResult(Result result, long nowNanos) {
        if (!result.getTask().equals(attempt) || endNanos != Measurements.NEVER) {
            return;
        }
        if (result.hasAccepted()) {
            worker = result.getAccepted().getHost() + ":" + result.getAccepted().getPort();
        } else if (result.hasStarted()) {
            startNanos = startNanos == Measurements.NEVER ? nowNanos : startNanos;
        } else if (result.hasIndexing()) {
            indexingStartNanos = isIndexing() ? indexingStartNanos : nowNanos;
        } else if (result.hasReady() || result.hasFailed() || result.hasFinished()) {
            ready = result.hasReady();
            endNanos = nowNanos;
            last = result.hasTimings() ? result.getTimings() : null;
        }
    }

    void addRowsSent(long count) {
        rowsSent += count;
    }

    boolean isReady() {
        return ready;
    }

    boolean isIndexing() {
        return indexingStartNanos != Measurements.NEVER && endNanos == Measurements.NEVER;
    }

    private Timings total() {
        Timings more = last;
        return more == null
                ? earlier
                : Timings.newBuilder()
                        .setOpeningNanos(earlier.getOpeningNanos() + more.getOpeningNanos())
                        .setWaitingNanos(earlier.getWaitingNanos() + more.getWaitingNanos())
                        .setConvertingNanos(earlier.getConvertingNanos() + more.getConvertingNanos())
                        .setStoringNanos(earlier.getStoringNanos() + more.getStoringNanos())
                        .setIndexingNanos(earlier.getIndexingNanos() + more.getIndexingNanos())
                        .setFinishingNanos(earlier.getFinishingNanos() + more.getFinishingNanos())
                        .setHeldBackNanos(earlier.getHeldBackNanos() + more.getHeldBackNanos())
                        .build();
    }

    Measurements.Span span() {
        return new Measurements.Span(
                name, server, worker, rowsSent, ready, startNanos, indexingStartNanos, endNanos, last, total());
    }
}
