package io.paraload.coordinator;

import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.Splitter;
import io.paraload.coordinator.split.Tally;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.stream.RowSender;
import java.io.IOException;
import java.util.List;
import java.util.Objects;

/** The first half of a load: it takes the rows to the workers, until every task is ready or something has failed. */
final class Transfer implements LoadState.Effects, TaskStreams.Listener {
    private final Mailbox mailbox;
    private final ErrorFiles errorFiles;
    private final TaskStreams streams;
    private final Splitter splitter;
    private final LoadState state;

    Transfer(LoadRequest request, LoadPlan plan, Mailbox mailbox, RowSender sender, ErrorFiles errorFiles) {
        this.mailbox = mailbox;
        this.errorFiles = errorFiles;
        this.streams = new TaskStreams(sender, plan.tasks().size(), errorFiles, this);
        this.splitter = new Splitter(plan.layout(), request.input(), streams);
        this.state = new LoadState(plan.tasks(), request.storing().startInterval(), this, Mailbox.nowMillis());
    }

    LoadState state() {
        return state;
    }

    Tally tally() {
        return splitter.tally();
    }

    void run() {
        try (splitter) {
            while (!state.isReady() && state.failure() == null) {
                long waitMillis = state.advance(Mailbox.nowMillis());
                mailbox.deliver(state, state.failure() == null ? waitMillis : 0);
            }
        }
        if (state.isReady()) {
            checkCounts();
        }
    }

    /** Every row read must be in a server's count, in the error files, or skipped on request. */
    private void checkCounts() {
        Tally tally = tally();
        long accounted = tally.rowsSkipped() + errorFiles.unrouted().count();
        for (TaskProgress progress : state.tasks()) {
            Result.Ready ready = Objects.requireNonNull(progress.ready);
            long sent = tally.rowsSent(progress.task.getIndex());
            long rejects = errorFiles.ofRdarea(progress.task.getIndex()).count();
            if (ready.getRowsLoaded() + rejects != sent || ready.getRowsRejected() != rejects) {
                state.fail(new LoadFailure(
                        Reason.WORKER,
                        progress.describe() + ": " + sent + " rows were sent, but the server stored "
                                + ready.getRowsLoaded() + ", and " + rejects + " of " + ready.getRowsRejected()
                                + " rejects came back"));
            }
            accounted += ready.getRowsLoaded() + rejects;
        }
        if (accounted != tally.rowsRead()) {
            state.fail(new LoadFailure(
                    Reason.INPUT, tally.rowsRead() + " rows were read, but " + accounted + " are accounted for"));
        }
    }

    @Override
    public void openStream(Task task, Result.Accepted where) {
        try {
            streams.open(task, where);
        } catch (IOException failure) {
            state.onWorkerLost(List.of(task.getIndex()), FileErrors.describe(failure));
        }
    }

    @Override
    public void giveTurn(Task task) {
        streams.start(task.getIndex());
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The callback takes both outcomes.
    public void startReading() {
        splitter.start().whenComplete((tally, failure) -> {
            if (failure == null) {
                mailbox.post(ignored -> endStreams());
            } else if (!(failure instanceof InterruptedException)) {
                mailbox.fail(explain(failure));
            }
        });
    }

    private void endStreams() {
        for (int index = 0; index < state.tasks().size(); index++) {
            streams.end(index, tally().rowsSent(index));
        }
        state.onInputEnded();
    }

    private static LoadFailure explain(Throwable failure) {
        if (failure instanceof InputException) {
            return new LoadFailure(Reason.INPUT, String.valueOf(failure.getMessage()));
        }
        if (failure instanceof IOException unwritable) {
            return ErrorFiles.unwritable(unwritable);
        }
        String advice =
                failure instanceof OutOfMemoryError ? "; raise -Xmx in PARALOAD_JAVA_OPTS, or lower --threads" : "";
        return new LoadFailure(Reason.INPUT, "reading failed: " + failure + advice, failure);
    }

    @Override
    public void onDrained(int taskIndex) {
        mailbox.post(load -> load.onDrained(taskIndex, Mailbox.nowMillis()));
    }

    @Override
    public void onWorkerLost(List<Integer> taskIndexes, String cause) {
        mailbox.post(load -> load.onWorkerLost(taskIndexes, cause));
    }

    @Override
    public void onFailure(LoadFailure failure) {
        mailbox.fail(failure);
    }
}
