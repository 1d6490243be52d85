package io.paraload.coordinator.internal.decide;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.internal.decide.TaskProgress.Setback;
import io.paraload.protocol.Timeouts;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Tracks one load's tasks, and says what to do next. It does no I/O and reads no clock. Used only on the load's thread.
 *
 * <p>A pass reads the input once, for some of the tasks. Each of them is accepted, given its turn, started, and then
 * ready, unless it has a setback. Reading begins when none is waiting to be accepted. Invariants: a task has one current
 * attempt, and news of any other is ignored; turns are given in order, each once; an attempt that has had a setback
 * stays so, and one that is ready has one only if its server lacks its transaction, or -e ends the input earlier; the load's first failure stands, and
 * nothing begins after it. The one exception is a pass that is retracted, which takes with it what its rows may have caused.
 */
public final class LoadState {
    /** How many workers a task may lose. */
    static final int MAX_LOSSES = 3;

    /** Without a given interval, the longest that a task waits for the one before to be accepted. */
    static final long DEFAULT_TURN_MILLIS = 1000;

    /** A running worker accepts within milliseconds, so by now the task has gone to a dead one. */
    private static final long REPUBLISH_MILLIS = 3000;

    /** A declined task is published again at once so often, which takes it twice round the 16 partitions of its topic. */
    private static final int MAX_QUICK_REPUBLICATIONS = 32;

    private static final long TICK_MILLIS = 250;

    public interface Effects {
        void publish(Task task);

        /** Whether Kafka has yet to take in what was published. */
        boolean isQueueBehind();

        void openStream(Task task, Result.Accepted where);

        void giveTurn(Task task);

        void startReading();
    }

    /**
     * What the command and the input allow.
     *
     * @param eachForItself whether the others go on when a task fails
     * @param busyRetryMillis for how long a busy table is tried again
     */
    public record Rules(
            @Nullable Duration startInterval,
            boolean eachForItself,
            boolean rereadable,
            long busyRetryMillis,
            Timeouts timeouts) {}

    private final Rules rules;
    private final Effects effects;
    private final long lastBusyRetryMillis;
    private final Map<Integer, TaskProgress> byIndex = new TreeMap<>();
    private final Map<TaskId, TaskProgress> byId = new HashMap<>();
    private final Map<String, String> serverIdentities = new HashMap<>();

    /** Workers of an earlier release that were found to store elsewhere, with what is to be said of each. */
    private final Map<String, String> strayWorkers = new HashMap<>();

    private @Nullable LoadFailure failure;

    /** The first that no row can have caused. */
    private @Nullable LoadFailure firmFailure;

    // Of the current pass.
    private List<TaskProgress> members = List.of();
    private long lastAcceptanceMillis;
    private long lastPublicationMillis;
    private int turnCount;
    private long lastTurnMillis;
    private boolean reading;
    private boolean inputEnded;

    public LoadState(List<Task> planned, Rules rules, Effects effects, long nowMillis) {
        this.rules = rules;
        this.effects = effects;
        this.lastBusyRetryMillis = nowMillis + rules.busyRetryMillis();
        planned.forEach(task -> track(new TaskProgress(task, 0)));
    }

    private void track(TaskProgress progress) {
        byIndex.put(progress.task.getIndex(), progress);
        byId.put(progress.task.getId(), progress);
    }

    /** Only for an attempt that can no longer commit. */
    TaskProgress replace(TaskProgress fenced) {
        byId.remove(fenced.task.getId());
        TaskProgress next = fenced.nextAttempt();
        track(next);
        return next;
    }

    /** From now on, only a worker of that very server and database may take its tasks. */
    void bind(String server, String identity) {
        serverIdentities.put(server, identity);
    }

    private void publish(TaskProgress progress) {
        effects.publish(progress.task.toBuilder()
                .setServerIdentity(serverIdentities.getOrDefault(progress.task.getServer(), ""))
                .build());
    }

    void beginPass(List<TaskProgress> tasks, long nowMillis) {
        members = tasks;
        lastAcceptanceMillis = nowMillis;
        lastPublicationMillis = nowMillis;
        turnCount = 0;
        reading = false;
        inputEnded = false;
        if (failure == null) {
            members.stream().filter(TaskProgress::awaitsAcceptance).forEach(this::publish);
        }
    }

    public void onResult(Result result, long nowMillis) {
        TaskProgress progress = byId.get(result.getTask());
        if (progress == null) {
            return;
        }
        switch (result.getStateCase()) {
            case ACCEPTED -> onAccepted(progress, result.getAccepted(), nowMillis);
            case DECLINED -> {
                Result.Declined declined = result.getDeclined();
                onDeclined(progress, declined.getHost() + ":" + declined.getPort(), declined.getCause());
            }
            case STARTED -> {
                progress.startedAtMillis = result.getStarted().getAtMillis();
                noteStart(progress, nowMillis);
            }
            case READY -> {
                progress.ready = result.getReady();
                noteStart(progress, nowMillis);
            }
            case FAILED -> onFailed(progress, result.getFailed(), nowMillis);
            case FINISHED -> {
                progress.closed = true;
                progress.committed |= result.getFinished().getCommitted();
            }
            case INDEXING -> {} // Only the meter cares.
            case STATE_NOT_SET -> {} // News that a later release added.
        }
    }

    private void onAccepted(TaskProgress progress, Result.Accepted where, long nowMillis) {
        if (!progress.awaitsAcceptance() || failure != null) {
            return;
        }
        String worker = where.getHost() + ":" + where.getPort();
        if (strayWorkers.containsKey(worker)) {
            onDeclined(progress, worker, strayWorkers.get(worker));
            return;
        }
        progress.worker = worker;
        progress.workerChecksIdentity = where.getChecksIdentity();
        lastAcceptanceMillis = nowMillis;
        effects.openStream(progress.task, where);
        if (progress.hasTurn) {
            effects.giveTurn(progress.task);
        }
    }

    /** Each publication goes to the next partition, and so to another worker if there is one. */
    private void onDeclined(TaskProgress progress, String worker, String cause) {
        if (progress.awaitsAcceptance() && failure == null) {
            progress.lastDecline =
                    "the worker of " + progress.task.getServer() + " at " + worker + " cannot store: " + cause;
            if (progress.declineCount++ < MAX_QUICK_REPUBLICATIONS) {
                publish(progress);
            }
        }
    }

    private static void noteStart(TaskProgress progress, long nowMillis) {
        if (progress.startHeardMillis == TaskProgress.NOT_YET) {
            progress.startHeardMillis = nowMillis;
        }
    }

    private void onFailed(TaskProgress progress, Result.Failed failed, long nowMillis) {
        progress.closed = true;
        progress.lastWord = failed;
        if (failed.getDisconnected()) {
            onWorkerLost(progress.task.getId(), progress.describe() + ": " + failed.getCause());
            return;
        }
        boolean retried = failed.getTableBusy() && rules.rereadable() && nowMillis < lastBusyRetryMillis;
        setBack(
                progress,
                retried ? Setback.BUSY : Setback.FAILED,
                new LoadFailure(
                                failed.getTableBusy() ? Reason.TABLE_BUSY : Reason.WORKER,
                                progress.describe() + ": " + failed.getCause()
                                        + (failed.getTableBusy() ? "; --lock-wait sets the timeout" : ""))
                        .withSqlState(failed.getSqlState()));
    }

    public void onDrained(TaskId task, long nowMillis) {
        TaskProgress progress = byId.get(task);
        if (progress != null && progress.drainedMillis == TaskProgress.NOT_YET) {
            progress.drainedMillis = nowMillis;
        }
    }

    public void onWorkerLost(TaskId task, String cause) {
        TaskProgress progress = byId.get(task);
        if (progress == null) {
            return;
        }
        progress.closed = true;
        String noRetry = !rules.rereadable()
                ? "; a pipe cannot be read again for another worker"
                : progress.lossCount + 1 >= MAX_LOSSES ? "; that was the last of " + MAX_LOSSES + " tries" : "";
        setBack(
                progress,
                noRetry.isEmpty() ? Setback.LOST : Setback.FAILED,
                new LoadFailure(
                        Reason.WORKER,
                        noRetry.isEmpty() ? cause : cause + noRetry + "; see pdls and the worker's log"));
    }

    /** For an attempt that was ready. Its worker rolls back whatever it has prepared when it hears the decision. */
    void onTransactionMissing(TaskProgress progress) {
        String cause = "its rows were prepared in another database than this host knows as " + progress.task.getServer()
                + ", or someone has rolled them back";
        if (!progress.workerChecksIdentity) {
            strayWorkers.put(
                    progress.worker, cause + "; stop that worker, or make cluster.json agree on the two hosts");
        }
        progress.ready = null;
        onWorkerLost(
                progress.task.getId(), progress.describe() + ", by the worker at " + progress.worker + ": " + cause);
    }

    private void setBack(TaskProgress progress, Setback setback, LoadFailure cause) {
        if (failure != null || progress.setback != null || progress.isReady()) {
            return;
        }
        if (setback == Setback.FAILED) {
            giveUp(progress, cause);
        } else {
            progress.setback = setback;
            progress.cause = cause;
        }
    }

    void giveUp(TaskProgress progress, LoadFailure cause) {
        progress.setback = Setback.FAILED;
        progress.cause = cause;
        if (!rules.eachForItself()) {
            fail(cause);
        }
    }

    public void onInputEnded() {
        inputEnded = true;
    }

    public void fail(LoadFailure cause) {
        if (failure == null) {
            failure = cause;
        }
        if (firmFailure == null && cause.reason() != Reason.WORKER && cause.reason() != Reason.TOO_MANY_ERRORS) {
            firmFailure = cause;
        }
    }

    /** Whether something has failed that would not count if the pass's rows turned out to be cut in the wrong places. */
    boolean mayBlameRows() {
        return firmFailure == null
                && (failure != null || members.stream().anyMatch(progress -> progress.setback == Setback.FAILED));
    }

    /** Before the end of the input: the pass's rows are wrong or incomplete, so all of its tasks begin again. */
    public void retractPass() {
        failure = firmFailure;
        for (TaskProgress progress : failure == null ? members : List.<TaskProgress>of()) {
            progress.setback = Setback.RETRACTED;
            progress.cause = null;
        }
    }

    /** After the last pass: the tasks that are ready hold too many rows, so they begin again. */
    void retractReady() {
        toCommit().forEach(progress -> progress.setback = Setback.RETRACTED);
    }

    /** Does what is due, enforces the deadlines, and returns how long may pass before the next call. */
    long advance(long nowMillis) {
        checkAcceptances(nowMillis);
        checkResults(nowMillis);
        if (isPassOver()) {
            return 0;
        }
        long wait = giveTurns(nowMillis);
        if (!reading && members.stream().noneMatch(TaskProgress::awaitsAcceptance)) {
            reading = true;
            effects.startReading();
        }
        return wait;
    }

    private long giveTurns(long nowMillis) {
        while (turnCount < members.size()) {
            long wait = turnCount == 0 ? 0 : millisToTurnAfter(members.get(turnCount - 1), nowMillis);
            if (wait > 0) {
                return Math.min(wait, TICK_MILLIS);
            }
            TaskProgress next = members.get(turnCount++);
            next.hasTurn = true;
            lastTurnMillis = nowMillis;
            if (next.isAccepted() && next.setback == null) {
                effects.giveTurn(next.task);
            }
        }
        return TICK_MILLIS;
    }

    private long millisToTurnAfter(TaskProgress last, long nowMillis) {
        Duration interval = rules.startInterval();
        if (interval == null) {
            return last.awaitsAcceptance() ? lastTurnMillis + DEFAULT_TURN_MILLIS - nowMillis : 0;
        }
        if (last.startHeardMillis == TaskProgress.NOT_YET) {
            return last.setback == null ? TICK_MILLIS : 0;
        }
        // Counted from the report of a start, since the start itself can lag its turn. The 1 covers rounding.
        return last.startHeardMillis + interval.toMillis() + 1 - nowMillis;
    }

    private void checkAcceptances(long nowMillis) {
        if (reading || failure != null) {
            return;
        }
        List<TaskProgress> waiting =
                members.stream().filter(TaskProgress::awaitsAcceptance).toList();
        // After a loss, a worker may have to be started first.
        boolean afterLoss = waiting.stream().anyMatch(progress -> progress.lossCount > 0);
        Duration limit = rules.timeouts().answer().multipliedBy(afterLoss ? 2 : 1);
        if (nowMillis - lastAcceptanceMillis >= limit.toMillis()) {
            String servers = waiting.stream()
                    .map(progress -> progress.task.getServer())
                    .distinct()
                    .collect(joining(", "));
            String within = " within " + limit.toSeconds() + " s; see pdls";
            String declines = waiting.stream()
                    .filter(progress -> !progress.lastDecline.isEmpty())
                    .collect(toMap(
                            progress -> progress.task.getServer(),
                            progress -> progress.lastDecline,
                            (first, other) -> first,
                            TreeMap::new))
                    .values()
                    .stream()
                    .collect(joining("; "));
            String untaken = "no worker of " + servers + " took its tasks" + within;
            LoadFailure cause = !declines.isEmpty()
                    ? new LoadFailure(Reason.WORKER, untaken + "; " + declines)
                    : effects.isQueueBehind()
                            ? new LoadFailure(Reason.CLUSTER, "Kafka did not take the tasks" + within)
                            : new LoadFailure(Reason.WORKER, untaken + ", and start one with pdstart or pdworker");
            waiting.forEach(progress -> giveUp(progress, cause));
        } else if (nowMillis - Math.max(lastAcceptanceMillis, lastPublicationMillis) >= REPUBLISH_MILLIS) {
            lastPublicationMillis = nowMillis;
            for (TaskProgress progress : waiting) {
                progress.declineCount = 0;
                publish(progress);
            }
        }
    }

    /** A result is published as its stream drains, so only a lost one takes long. */
    private void checkResults(long nowMillis) {
        Duration limit = rules.timeouts().silence();
        for (TaskProgress progress : members) {
            if (progress.drainedMillis != TaskProgress.NOT_YET
                    && progress.ready == null
                    && progress.setback == null
                    && nowMillis - progress.drainedMillis >= limit.toMillis()) {
                setBack(
                        progress,
                        Setback.FAILED,
                        new LoadFailure(
                                Reason.CLUSTER,
                                "the result of " + progress.describe() + " did not come through Kafka within "
                                        + limit.toSeconds() + " s; see pdls"));
            }
        }
    }

    /** A pass without tasks still reads the input, which a resumed load must check. */
    boolean isPassOver() {
        return failure != null
                || isBusy()
                || (!members.isEmpty() && members.stream().allMatch(progress -> progress.setback != null))
                || (inputEnded
                        && members.stream().allMatch(progress -> progress.setback != null || progress.isReady()));
    }

    boolean isBusy() {
        return members.stream().anyMatch(progress -> progress.setback == Setback.BUSY);
    }

    /** Once a pass is over, the tasks for another. */
    List<TaskProgress> toRepeat() {
        boolean all = isBusy();
        return tasks().stream()
                .filter(progress -> failure == null && progress.setback != Setback.FAILED)
                .filter(progress -> all || progress.setback == Setback.LOST || progress.setback == Setback.RETRACTED)
                .toList();
    }

    /** Once the last pass is over, the tasks that may commit. */
    public List<TaskProgress> toCommit() {
        return failure != null
                ? List.of()
                : tasks().stream().filter(TaskProgress::isReady).toList();
    }

    /** What fails the whole load. */
    public @Nullable LoadFailure failure() {
        return failure;
    }

    /** The current attempt of each. */
    public List<TaskProgress> tasks() {
        return List.copyOf(byIndex.values());
    }
}
