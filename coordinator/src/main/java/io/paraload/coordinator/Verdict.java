package io.paraload.coordinator;

import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.RdareaResult.State;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Server;
import io.paraload.protocol.message.Decision;
import io.paraload.protocol.queue.TaskQueue;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The second half of a load: it stores the decision, tells the workers, and sees it carried out. */
final class Verdict {
    private static final Logger LOG = LoggerFactory.getLogger(Verdict.class);
    /** After this long without the workers' word, the coordinator goes to the servers itself. */
    private static final long CONFIRM_TIMEOUT_MILLIS = 15_000;

    private final Dictionary dictionary;
    private final TaskQueue.CoordinatorEnd queue;
    private final Mailbox mailbox;
    private final LoadPlan plan;
    private final LoadState state;
    private boolean committing;
    private List<String> pendingServers = List.of();
    private @Nullable LoadFailure failure;

    Verdict(Dictionary dictionary, TaskQueue.CoordinatorEnd queue, Mailbox mailbox, LoadPlan plan, LoadState state) {
        this.dictionary = dictionary;
        this.queue = queue;
        this.mailbox = mailbox;
        this.plan = plan;
        this.state = state;
    }

    void carryOut(long rowsRejected) {
        failure = state.failure();
        committing = state.isReady();
        if (committing && !storeDecision(rowsRejected)) {
            return;
        }
        Decision.Builder decision = Decision.newBuilder().setLoadId(plan.loadId());
        queue.publish((committing
                        ? decision.setCommit(Decision.Commit.getDefaultInstance())
                        : decision.setAbort(Decision.Abort.getDefaultInstance()))
                .build());
        long deadline = Mailbox.nowMillis() + CONFIRM_TIMEOUT_MILLIS;
        while (state.awaitsConfirmation() && Mailbox.nowMillis() < deadline) {
            mailbox.deliver(state, deadline - Mailbox.nowMillis());
        }

        List<String> unconfirmed = state.tasks().stream()
                .filter(progress -> !isConfirmed(progress))
                .map(progress -> progress.task.getServer())
                .distinct()
                .toList();
        List<String> unsettled = Recovery.settle(dictionary.servers(), unconfirmed, plan.loadId(), committing);
        if (unsettled.isEmpty()) {
            endRecord();
        } else if (committing) {
            pendingServers = unsettled;
            failure = new LoadFailure(
                    Reason.CLUSTER,
                    "the load is decided, but could not be committed on " + String.join(", ", unsettled)
                            + ". Its rows are safe there, and pdstart commits them. Do not run the load again");
        }
    }

    /** A task that failed may have lost the answer to its PREPARE, so only the server can say that nothing is left. */
    private boolean isConfirmed(TaskProgress progress) {
        return !progress.accepted || (progress.finished != null && progress.finished.getCommitted() == committing);
    }

    private boolean storeDecision(long rowsRejected) {
        long rowsLoaded = state.tasks().stream()
                .mapToLong(progress -> Objects.requireNonNull(progress.ready).getRowsLoaded())
                .sum();
        try {
            dictionary.loads().decideToCommit(plan.loadId(), rowsLoaded, rowsRejected);
            return true;
        } catch (SQLException lost) {
            // It may be stored all the same, so neither verdict may be sent.
            pendingServers = plan.servers();
            failure = new LoadFailure(
                    Reason.CLUSTER,
                    "lost " + dictionary.servers().frontEnd() + " while storing the decision: "
                            + Server.describe(lost)
                            + ". pdstart commits all of the load or none; before you run it again, look up "
                            + plan.loadId() + " in _paraload.loads",
                    lost);
            return false;
        }
    }

    private void endRecord() {
        try {
            dictionary.loads().end(plan.loadId());
        } catch (SQLException lost) {
            LOG.warn("The record of load {} is left for the next command to close", plan.loadId(), lost);
        }
    }

    @Nullable
    LoadFailure failure() {
        return failure;
    }

    State stateOf(TaskProgress progress) {
        if (committing) {
            return pendingServers.contains(progress.task.getServer()) && !isConfirmed(progress)
                    ? State.PENDING
                    : State.COMMITTED;
        }
        return progress.failed || progress.workerLost ? State.FAILED : State.ROLLED_BACK;
    }
}
