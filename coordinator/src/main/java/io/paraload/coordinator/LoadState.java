package io.paraload.coordinator;

import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Tracks one load's tasks, and says what to do next. It does no I/O and reads no clock. Used only on the load's thread.
 *
 * <p>A task is accepted, given its turn, started, and then ready or failed. Reading begins when all are accepted.
 * Invariants: turns are given in order, each once; the first failure stands, and nothing begins after it; the load is
 * ready only when the input has ended and every task is ready and has sent all its rejects.
 */
final class LoadState {
    /** A running worker accepts within milliseconds. */
    static final long ACCEPT_TIMEOUT_MILLIS = 10_000;
    /** A task's result is published as its stream drains, so only a lost one takes this long. */
    static final long RESULT_TIMEOUT_MILLIS = 60_000;
    /** Without a given interval, the longest that a task waits for the one before to be accepted. */
    static final long DEFAULT_TURN_MILLIS = 1000;

    private static final long TICK_MILLIS = 250;

    interface Effects {
        void openStream(Task task, Result.Accepted where);

        void giveTurn(Task task);

        void startReading();
    }

    private final List<TaskProgress> tasks;
    private final Map<TaskId, TaskProgress> byId = new HashMap<>();
    private final @Nullable Duration startInterval;
    private final Effects effects;
    private int acceptedCount;
    private long lastAcceptanceMillis;
    private int turnCount = 1;
    private long lastTurnMillis;
    private boolean inputEnded;
    private @Nullable LoadFailure failure;

    LoadState(List<Task> planned, @Nullable Duration startInterval, Effects effects, long nowMillis) {
        this.tasks = planned.stream().map(TaskProgress::new).toList();
        this.startInterval = startInterval;
        this.effects = effects;
        this.lastAcceptanceMillis = nowMillis;
        this.lastTurnMillis = nowMillis;
        tasks.forEach(progress -> byId.put(progress.task.getId(), progress));
        tasks.get(0).hasTurn = true;
    }

    void onResult(Result result, long nowMillis) {
        TaskProgress progress = byId.get(result.getTask());
        if (progress == null) {
            return; // Another attempt's.
        }
        switch (result.getStateCase()) {
            case ACCEPTED -> onAccepted(progress, result.getAccepted(), nowMillis);
            case STARTED -> {
                progress.startedAtMillis = result.getStarted().getAtMillis();
                noteStart(progress, nowMillis);
            }
            case READY -> {
                progress.ready = result.getReady();
                noteStart(progress, nowMillis);
            }
            case FAILED -> {
                progress.failed = true;
                Reason reason = result.getFailed().getTableBusy() ? Reason.TABLE_BUSY : Reason.WORKER;
                fail(new LoadFailure(
                        reason, progress.describe() + ": " + result.getFailed().getCause()));
            }
            case FINISHED -> progress.finished = result.getFinished();
            case STATE_NOT_SET -> {} // News that a later release added.
        }
    }

    private void onAccepted(TaskProgress progress, Result.Accepted where, long nowMillis) {
        if (progress.accepted || failure != null) {
            return;
        }
        progress.accepted = true;
        lastAcceptanceMillis = nowMillis;
        effects.openStream(progress.task, where);
        if (progress.hasTurn && failure == null) {
            effects.giveTurn(progress.task);
        }
        if (++acceptedCount == tasks.size() && failure == null) {
            effects.startReading();
        }
    }

    private static void noteStart(TaskProgress progress, long nowMillis) {
        if (progress.startHeardMillis == TaskProgress.NOT_YET) {
            progress.startHeardMillis = nowMillis;
        }
    }

    void onDrained(int taskIndex, long nowMillis) {
        tasks.get(taskIndex).drainedMillis = nowMillis;
    }

    void onWorkerLost(List<Integer> taskIndexes, String cause) {
        taskIndexes.forEach(index -> tasks.get(index).workerLost = true);
        fail(new LoadFailure(Reason.WORKER, cause));
    }

    void onInputEnded() {
        inputEnded = true;
    }

    void fail(LoadFailure cause) {
        if (failure == null) {
            failure = cause;
        }
    }

    /** Gives the turns that are due, enforces the deadlines, and returns how long may pass before the next call. */
    long advance(long nowMillis) {
        checkDeadlines(nowMillis);
        while (failure == null && turnCount < tasks.size()) {
            long wait = millisToNextTurn(nowMillis);
            if (wait > 0) {
                return Math.min(wait, TICK_MILLIS);
            }
            TaskProgress next = tasks.get(turnCount++);
            next.hasTurn = true;
            lastTurnMillis = nowMillis;
            if (next.accepted) {
                effects.giveTurn(next.task);
            }
        }
        return TICK_MILLIS;
    }

    private long millisToNextTurn(long nowMillis) {
        TaskProgress last = tasks.get(turnCount - 1);
        if (startInterval == null) {
            return last.accepted ? 0 : lastTurnMillis + DEFAULT_TURN_MILLIS - nowMillis;
        }
        // Counted from the report of a start, since the start itself can lag its turn. The 1 covers rounding.
        return last.startHeardMillis == TaskProgress.NOT_YET
                ? TICK_MILLIS
                : last.startHeardMillis + startInterval.toMillis() + 1 - nowMillis;
    }

    private void checkDeadlines(long nowMillis) {
        if (acceptedCount < tasks.size() && nowMillis - lastAcceptanceMillis >= ACCEPT_TIMEOUT_MILLIS) {
            List<TaskProgress> waiting =
                    tasks.stream().filter(progress -> !progress.accepted).toList();
            String servers = waiting.stream()
                    .map(progress -> progress.task.getServer())
                    .distinct()
                    .collect(Collectors.joining(", "));
            if (failure == null) {
                waiting.forEach(progress -> progress.failed = true);
            }
            fail(new LoadFailure(
                    Reason.WORKER,
                    "no worker of " + servers + " took its tasks within " + ACCEPT_TIMEOUT_MILLIS / 1000
                            + " s; see pdls, and start one with pdstart or pdworker"));
        }
        for (TaskProgress progress : tasks) {
            boolean drained = progress.drainedMillis != TaskProgress.NOT_YET;
            if (drained && progress.ready == null && nowMillis - progress.drainedMillis >= RESULT_TIMEOUT_MILLIS) {
                fail(new LoadFailure(
                        Reason.CLUSTER,
                        "the result of " + progress.describe() + " did not come through Kafka within "
                                + RESULT_TIMEOUT_MILLIS / 1000 + " s; see pdls"));
            }
        }
    }

    boolean isReady() {
        return failure == null && inputEnded && tasks.stream().allMatch(TaskProgress::isReady);
    }

    /** Whether a worker may yet confirm the decision. */
    boolean awaitsConfirmation() {
        return tasks.stream().anyMatch(progress -> !progress.isSettled() && !progress.workerLost);
    }

    @Nullable
    LoadFailure failure() {
        return failure;
    }

    List<TaskProgress> tasks() {
        return tasks;
    }
}
