package io.paraload.coordinator;

import io.paraload.coordinator.internal.plan.LoadPlan;
import io.paraload.coordinator.internal.reject.ErrorFiles;
import io.paraload.coordinator.internal.run.TaskMeter;
import io.paraload.coordinator.split.Tally;
import io.paraload.format.internal.Internal;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Follows one command's load, for whoever shows its progress or reports on it. The load tells it of each chunk and each
 * result, and never of a row; nothing that the load decides depends on it. For any thread.
 */
public final class LoadMeter {
    /** At this many, every other sample is dropped and the interval grows. */
    static final int MAX_SAMPLES = 512;

    private static final long FIRST_INTERVAL_NANOS = 10_000_000;

    public enum Phase {
        /** Locking, planning, and waiting for workers to accept. */
        STARTING,
        READING,
        /** All is read, and the workers are not done. */
        STORING,
        /** As STORING, while an index is being built. */
        INDEXING,
        /** Writing the error files, and carrying out the decision. */
        COMMITTING,
        ROLLING_BACK,
        FINISHING
    }

    /**
     * How far the load is.
     *
     * @param bytesExpected 0 if the input's size is not known
     */
    public record Status(
            Phase phase,
            long bytesRead,
            long bytesExpected,
            long rowsRead,
            long rowsRejected,
            int readyCount,
            int taskCount) {}

    private final long originNanos = System.nanoTime();
    private final Map<Phase, Long> phaseNanos = new HashMap<>();
    private final Map<String, TaskMeter> tasks = new LinkedHashMap<>();
    private final List<Measurements.Sample> samples = new ArrayList<>();
    private Phase phase = Phase.STARTING;
    private long phaseStartNanos;
    private long intervalNanos = FIRST_INTERVAL_NANOS;
    private long blockedNanos;
    private boolean overNetwork;

    // Of the current load, of which a job has many.
    private @Nullable LoadPlan plan;
    private @Nullable ErrorFiles errorFiles;
    private @Nullable Tally pass;

    // Of a job's earlier loads.
    private long earlierRows;
    private long earlierBytes;
    private long earlierRejects;

    // Of all passes before the current one.
    private long passedRows;
    private long passedBytes;

    public LoadMeter() {}

    private long now() {
        return System.nanoTime() - originNanos;
    }

    @Internal
    public synchronized void beginLoad(LoadPlan planned, ErrorFiles rejects) {
        plan = planned;
        errorFiles = rejects;
        for (Task task : planned.tasks()) {
            overNetwork = !task.hasOwnTable();
            tasks.putIfAbsent(task.getId().getRdarea(), new TaskMeter(planned.nameOf(task), task.getServer()));
        }
    }

    @Internal
    public synchronized void beginPass(List<Task> members, Tally tally) {
        leavePass();
        pass = tally;
        for (Task task : members) {
            meterOf(task).follow(task.getId());
        }
        enter(Phase.STARTING);
    }

    private TaskMeter meterOf(Task task) {
        return Objects.requireNonNull(tasks.get(task.getId().getRdarea()));
    }

    private void leavePass() {
        if (pass != null) {
            passedRows += pass.rowsRead();
            passedBytes += pass.bytesRead();
            pass = null;
        }
    }

    @Internal
    public synchronized void enter(Phase next) {
        long now = now();
        if ((phase == Phase.READING) != (next == Phase.READING)) {
            sample(now);
        }
        phaseNanos.put(phase, phaseNanos.getOrDefault(phase, 0L) + now - phaseStartNanos);
        phase = next;
        phaseStartNanos = now;
    }

    /** A chunk has been handed on, after that long a wait for room. */
    @Internal
    public synchronized void onChunk(long waitedNanos) {
        blockedNanos += waitedNanos;
        long now = now();
        if (phase == Phase.READING && now - samples.get(samples.size() - 1).atNanos() >= intervalNanos) {
            sample(now);
        }
    }

    private void sample(long now) {
        if (samples.size() == MAX_SAMPLES) {
            for (int i = MAX_SAMPLES - 2; i > 0; i -= 2) {
                samples.remove(i);
            }
            intervalNanos = Math.max(intervalNanos, 2 * (now - samples.get(0).atNanos()) / MAX_SAMPLES);
        }
        samples.add(new Measurements.Sample(
                now,
                passedRows + (pass == null ? 0 : pass.rowsRead()),
                passedBytes + (pass == null ? 0 : pass.bytesRead())));
    }

    @Internal
    public synchronized void onResult(Result result) {
        TaskMeter task = tasks.get(result.getTask().getRdarea());
        if (task != null) {
            task.onResult(result, now());
        }
    }

    /** The tally is that of the pass that counts. */
    @Internal
    public synchronized void endLoad(Tally tally) {
        enter(Phase.FINISHING);
        leavePass();
        for (Task task : Objects.requireNonNull(plan).tasks()) {
            meterOf(task).addRowsSent(tally.rowsSent(task.getIndex()));
        }
        earlierRows += tally.rowsRead();
        earlierBytes += tally.bytesRead();
        earlierRejects += Objects.requireNonNull(errorFiles).rejectCount();
        errorFiles = null;
    }

    public Status status() {
        LoadPlan current;
        synchronized (this) {
            current = plan;
        }
        return status(current == null ? 0 : current.expectedBytes()); // Which asks the disk, so not under the lock.
    }

    private synchronized Status status(long bytesExpected) {
        long bytes = earlierBytes + (pass == null ? 0 : pass.bytesRead());
        boolean indexing = phase == Phase.STORING && tasks.values().stream().anyMatch(TaskMeter::isIndexing);
        return new Status(
                indexing ? Phase.INDEXING : phase,
                bytes,
                bytes > bytesExpected ? 0 : bytesExpected, // A later file was packed, or one has grown.
                earlierRows + (pass == null ? 0 : pass.rowsRead()),
                earlierRejects + (errorFiles == null ? 0 : errorFiles.rejectCount()),
                (int) tasks.values().stream().filter(TaskMeter::isReady).count(),
                tasks.size());
    }

    /** Up to now. */
    public synchronized Measurements measurements() {
        enter(phase);
        return new Measurements(
                phaseStartNanos,
                Map.copyOf(phaseNanos),
                Math.min(blockedNanos, phaseNanos.getOrDefault(Phase.READING, 0L)),
                overNetwork,
                List.copyOf(samples),
                tasks.values().stream().map(TaskMeter::span).toList());
    }
}
