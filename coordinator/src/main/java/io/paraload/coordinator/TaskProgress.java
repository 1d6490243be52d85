package io.paraload.coordinator;

import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import org.jspecify.annotations.Nullable;

/** What the coordinator has heard of one task. Messages may come twice or out of order, so each fact is set once. */
final class TaskProgress {
    static final long NOT_YET = Long.MIN_VALUE;

    final Task task;
    boolean accepted;
    boolean hasTurn;
    /** By the worker's clock. */
    long startedAtMillis;
    /** These two are when we heard, by our own clock. */
    long startHeardMillis = NOT_YET;

    long drainedMillis = NOT_YET;
    Result.@Nullable Ready ready;
    boolean failed;
    Result.@Nullable Finished finished;
    boolean workerLost;

    TaskProgress(Task task) {
        this.task = task;
    }

    boolean isReady() {
        return ready != null && drainedMillis != NOT_YET;
    }

    /** Whether its worker says that it holds no transaction. */
    boolean isSettled() {
        return !accepted || failed || finished != null;
    }

    String describe() {
        return task.getId().getRdarea() + " on " + task.getServer();
    }
}
