package io.paraload.coordinator.internal.decide;

import io.paraload.protocol.Protocol;
import io.paraload.protocol.message.Decision;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;

/** A worker that may die, or freeze and then go on as if nothing had happened. */
final class SimulatedWorker {
    private final int port;
    private final Random random;
    private final SimulatedTime time;
    private final SimulatedServers servers;
    private final Map<TaskId, Attempt> attempts = new LinkedHashMap<>();
    private long frozenUntilMillis;
    private boolean dead;

    private static final class Attempt {
        final Task task;
        boolean attached;
        boolean cut;
        boolean begun;
        boolean hasRows;
        boolean stopped;
        boolean ready;

        Attempt(Task task) {
            this.task = task;
        }
    }

    SimulatedWorker(int port, Random random, SimulatedTime time, SimulatedServers servers) {
        this.port = port;
        this.random = random;
        this.time = time;
        this.servers = servers;
    }

    void onTask(Task task) {
        act(() -> {
            attempts.computeIfAbsent(task.getId(), id -> new Attempt(task));
            publish(
                    task,
                    Result.newBuilder()
                            .setAccepted(
                                    Result.Accepted.newBuilder().setHost("w").setPort(port)));
        });
    }

    void open(Task task) {
        Attempt attempt = attempts.get(task.getId());
        attempt.attached = true;
        if (dead || frozenUntilMillis > time.nowMillis()) {
            cut(attempt);
        }
    }

    void start(Task task) {
        Attempt attempt = attempts.get(task.getId());
        act(() -> {
            if (attempt.stopped) {
                return;
            }
            publish(task, Result.newBuilder().setStarted(Result.Started.getDefaultInstance()));
            int fate = random.nextInt(40);
            attempt.begun = fate > 1 && servers.begin(task);
            if (attempt.begun) {
                prepareIfDue(attempt);
            } else {
                fail(attempt, fate == 0);
            }
        });
    }

    void end(Task task) {
        Attempt attempt = attempts.get(task.getId());
        act(() -> {
            attempt.hasRows = true;
            prepareIfDue(attempt);
        });
    }

    private void prepareIfDue(Attempt attempt) {
        if (!attempt.begun || !attempt.hasRows || attempt.stopped) {
            return;
        }
        // Now and then the answer to a PREPARE that worked is lost.
        attempt.ready = servers.prepare(attempt.task) && random.nextInt(60) > 0;
        if (attempt.ready) {
            report(attempt, Result.newBuilder().setReady(Result.Ready.getDefaultInstance()));
        } else {
            fail(attempt, false);
        }
    }

    private void fail(Attempt attempt, boolean busy) {
        attempt.stopped = true;
        report(attempt, Result.newBuilder().setFailed(Result.Failed.newBuilder().setTableBusy(busy)));
    }

    private void report(Attempt attempt, Result.Builder result) {
        publish(attempt.task, result);
        time.within(300, () -> {
            if (!attempt.cut) {
                time.tellCoordinator(state -> state.onDrained(attempt.task.getId(), time.nowMillis()));
            }
        });
    }

    void onDecision(Decision decision) {
        act(() -> attempts.values().forEach(attempt -> {
            boolean commit =
                    decision.getCommit().getTransactionsList().contains(Protocol.transactionName(attempt.task));
            attempt.stopped = true;
            if (!attempt.ready || servers.finish(attempt.task, commit)) {
                Result.Finished.Builder finished = Result.Finished.newBuilder().setCommitted(attempt.ready && commit);
                publish(attempt.task, Result.newBuilder().setFinished(finished));
            } else {
                publish(attempt.task, Result.newBuilder().setFailed(Result.Failed.getDefaultInstance()));
            }
        }));
    }

    void die() {
        dead = true;
        attempts.values().forEach(this::cut);
    }

    /** The worst case: it never learns that its streams were closed. */
    void freeze(int millis) {
        frozenUntilMillis = time.nowMillis() + millis;
        attempts.values().forEach(this::cut);
    }

    private void cut(Attempt attempt) {
        if (attempt.attached) {
            time.within(10_000, () -> {
                attempt.cut = true;
                time.tellCoordinator(state -> state.onWorkerLost(attempt.task.getId(), "lost"));
            });
        }
    }

    private void act(Runnable action) {
        time.within(200, () -> {
            if (frozenUntilMillis > time.nowMillis()) {
                time.after(frozenUntilMillis - time.nowMillis(), () -> act(action));
            } else if (!dead) {
                action.run();
            }
        });
    }

    private void publish(Task task, Result.Builder result) {
        Result message = result.setTask(task.getId()).build();
        time.send(() -> time.tellCoordinator(state -> state.onResult(message, time.nowMillis())));
    }
}
