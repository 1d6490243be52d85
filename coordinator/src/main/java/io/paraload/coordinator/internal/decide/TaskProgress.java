package io.paraload.coordinator.internal.decide;

import io.paraload.coordinator.LoadFailure;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import org.jspecify.annotations.Nullable;

/** What the coordinator has heard of one attempt at a task. Messages may come twice or out of order. */
public final class TaskProgress {
    static final long NOT_YET = Long.MIN_VALUE;

    /** Why an attempt will not be ready. */
    enum Setback {
        /** Its worker is gone or has no way to the server, and another may try. */
        LOST,
        /** Another session holds its table, so the whole load lets go and tries again. */
        BUSY,
        /** Its rows were not the input's, through no fault of its worker. */
        RETRACTED,
        /** For good. */
        FAILED
    }

    public final Task task;

    /** Earlier attempts whose workers were lost. */
    final int lossCount;

    /** As {@code host:port}, or "" until one has accepted. */
    public String worker = "";

    /** Whether that worker makes sure of its database, which one of an earlier release does not. */
    boolean workerChecksIdentity;

    /** Since it was last published for want of an answer. */
    int declineCount;

    /** Which worker declined it last, and why; or "". */
    String lastDecline = "";

    boolean hasTurn;

    /** By the worker's clock. */
    public long startedAtMillis;

    /** These two are when we heard, by our own clock. */
    long startHeardMillis = NOT_YET;

    long drainedMillis = NOT_YET;
    public Result.@Nullable Ready ready;

    public @Nullable Setback setback;

    public @Nullable LoadFailure cause;

    /** Whether nothing more is to be expected from its worker. */
    boolean closed;

    boolean committed;

    /** The last failure that its worker told of, even after it was ready; or an empty one. */
    Result.Failed lastWord = Result.Failed.getDefaultInstance();

    TaskProgress(Task task, int lossCount) {
        this.task = task;
        this.lossCount = lossCount;
    }

    TaskProgress nextAttempt() {
        TaskId id = task.getId().toBuilder()
                .setAttempt(task.getId().getAttempt() + 1)
                .build();
        return new TaskProgress(task.toBuilder().setId(id).build(), lossCount + (setback == Setback.LOST ? 1 : 0));
    }

    boolean isAccepted() {
        return !worker.isEmpty();
    }

    boolean awaitsAcceptance() {
        return !isAccepted() && setback == null;
    }

    /** Its rows are in a prepared transaction and its rejects are here, so it no longer needs its worker. */
    public boolean isReady() {
        return setback == null && isAccepted() && ready != null && drainedMillis != NOT_YET;
    }

    public String describe() {
        if (task.hasOwnTable()) {
            int more = task.getPartitionsCount() - 1;
            return task.getPartitions(0).getName()
                    + (more == 0 ? "" : more == 1 ? " or 1 other partition" : " or " + more + " other partitions")
                    + " in " + task.getServer();
        }
        return task.getId().getRdarea() + " on " + task.getServer();
    }
}
