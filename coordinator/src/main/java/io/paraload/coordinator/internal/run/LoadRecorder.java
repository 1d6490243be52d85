package io.paraload.coordinator.internal.run;

import io.paraload.coordinator.LoadMeter.Phase;
import io.paraload.coordinator.LoadMeter.Status;
import io.paraload.coordinator.Measurements;
import io.paraload.coordinator.internal.plan.LoadPlan;
import io.paraload.coordinator.internal.reject.ErrorFiles;
import io.paraload.coordinator.split.Tally;
import io.paraload.dictionary.table.TableName;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Keeps the figures that a {@code LoadMeter} shows. It hears of each chunk and each result, and never of a row. For any thread. */
public final class LoadRecorder {
    /** At this many, every other sample is dropped and the interval grows. */
    private static final int MAX_SAMPLES = 512;

    private static final long FIRST_INTERVAL_NANOS = 10_000_000;

    private final long originNanos = System.nanoTime();
    private final Map<Phase, Long> phaseNanos = new HashMap<>();
    private final Map<String, TaskMeter> tasks = new LinkedHashMap<>();
    private final List<Measurements.Sample> samples = new ArrayList<>();
    private final ReaderMeter readers = new ReaderMeter(this::now);
    private Phase phase = Phase.STARTING;
    private long phaseStartNanos;
    private long intervalNanos = FIRST_INTERVAL_NANOS;
    private long blockedNanos;
    private boolean overNetwork;
    private String tableName = "";
    private volatile boolean watched;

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

    private long now() {
        return System.nanoTime() - originNanos;
    }

    /** Whether the load's table is one that pddef did not make, and so has partitions and no RDAREAs. */
    public synchronized boolean isOfOwnTable() {
        return plan != null && !plan.layout().ofRdareas();
    }

    /** For a table whose own name is not the one that the request has. */
    public synchronized void nameTable(String name) {
        tableName = name;
    }

    public synchronized String tableNameOr(TableName requested) {
        return tableName.isEmpty() ? requested.toString() : tableName;
    }

    /** A progress bar or a chart will show the figures, so they should be fresh. */
    public void watch() {
        watched = true;
    }

    boolean isWatched() {
        return watched;
    }

    public ReaderMeter readers() {
        return readers;
    }

    synchronized void beginLoad(LoadPlan planned, ErrorFiles rejects, boolean remoteWorkers) {
        overNetwork = remoteWorkers;
        plan = planned;
        errorFiles = rejects;
        for (Task task : planned.tasks()) {
            tasks.putIfAbsent(task.getId().getRdarea(), new TaskMeter(planned.nameOf(task), task.getServer()));
        }
    }

    synchronized void beginPass(List<Task> members, Tally tally) {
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
    synchronized void onChunk(long waitedNanos) {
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

    synchronized void onResult(Result result) {
        TaskMeter task = tasks.get(result.getTask().getRdarea());
        if (task != null) {
            task.onResult(result, now());
        }
    }

    /** The tally is that of the pass that counts. */
    synchronized void endLoad(Tally tally) {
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
        return status(
                current == null ? 0 : current.input().expectedBytes()); // Which asks the disk, so not under the lock.
    }

    private synchronized Status status(long bytesExpected) {
        long bytes = earlierBytes + (pass == null ? 0 : pass.bytesRead());
        boolean indexing = phase == Phase.STORING && tasks.values().stream().anyMatch(TaskMeter::isIndexing);
        return new Status(
                indexing ? Phase.INDEXING : phase,
                bytes,
                bytes > bytesExpected ? 0 : bytesExpected, // A later file was compressed, or one has grown.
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
