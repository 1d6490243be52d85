package io.paraload.coordinator.internal.run;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.LoadMeter;
import io.paraload.coordinator.internal.decide.LoadState;
import io.paraload.coordinator.internal.decide.RetryLoop;
import io.paraload.coordinator.internal.decide.TaskProgress;
import io.paraload.coordinator.internal.plan.LoadPlan;
import io.paraload.coordinator.internal.reject.ErrorFiles;
import io.paraload.coordinator.internal.reject.RejectSpool;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.Tally;
import io.paraload.format.ServerInput;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.queue.TaskQueue;
import io.paraload.protocol.stream.RowLink;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Takes the rows to the workers, pass after pass, and makes sure that each pass reads the same bytes. */
public final class Transfer implements LoadState.Effects, RetryLoop.Carrier {

    private final LoadPlan plan;
    private final RowSources sources;
    private final TaskQueue.CoordinatorEnd queue;
    private final Mailbox mailbox;
    private final RowLink.Maker sender;
    private final ErrorFiles errorFiles;
    private final EarlyStop stop;
    private final RowCountNotices rowsRead;
    private final LoadRecorder meter;

    private record Pass(TaskStreams streams, RowSource source) {}

    /** The streams of earlier ones stay open, which tells their workers that the prepared tasks are still wanted. */
    private final List<Pass> passes = new ArrayList<>();

    private @Nullable Pass reading;

    private List<Task> members = List.of();

    /** Whether the pass has begun to read, and its source has yet to say how that ended. */
    private boolean awaitsOutcome;

    /** Of the first pass that reached the end. */
    private @Nullable Tally whole;

    Transfer(
            LoadPlan plan,
            RowSources sources,
            TaskQueue.CoordinatorEnd queue,
            Mailbox mailbox,
            RowLink.Maker sender,
            ErrorFiles errorFiles,
            EarlyStop stop,
            RowCountNotices rowsRead,
            LoadRecorder meter) {
        this.stop = stop;
        this.rowsRead = rowsRead;
        this.meter = meter;
        this.plan = plan;
        this.sources = sources;
        this.queue = queue;
        this.mailbox = mailbox;
        this.sender = sender;
        this.errorFiles = errorFiles;
    }

    Tally tally() {
        return whole != null ? whole : last().source().tally();
    }

    /** "" unless the whole input has been read. */
    String inputDigest() {
        return whole == null ? "" : whole.digest();
    }

    private Pass last() {
        return passes.get(passes.size() - 1);
    }

    @Override
    public void beginPass(List<Task> tasks) {
        tasks.forEach(task -> errorFiles.discardRdarea(task.getIndex()));
        RejectSpool unrouted = whole == null ? errorFiles.restartUnrouted() : null;
        TaskStreams streams =
                new TaskStreams(sender, plan.layout().rdareas().size(), errorFiles, unrouted, mailbox, rowsRead, meter);
        streams.keepRejectsOf(tasks);
        reading = new Pass(streams, sources.open(streams, stop));
        members = tasks;
        awaitsOutcome = false;
        passes.add(reading);
        meter.beginPass(tasks, last().source().tally());
    }

    @Override
    public boolean windDown() {
        return awaitsOutcome && last().source().windDown();
    }

    @Override
    public boolean endsInputEarlier(LoadState state) {
        boolean earlier = stop.endsInputEarlier(state);
        whole = earlier ? null : whole;
        return earlier;
    }

    @Override
    public void endPass(boolean letGo) {
        reading = null;
        last().source().close();
        if (letGo) {
            passes.forEach(pass -> pass.streams().close());
            passes.subList(0, passes.size() - 1).clear();
        }
    }

    @Override
    public void publish(Task task) {
        queue.publish(
                task.toBuilder().setSavedRejectLimit(sources.savedRejectLimit()).build());
    }

    @Override
    public boolean isQueueBehind() {
        return queue.isBehind();
    }

    @Override
    public void openStream(Task task, Result.Accepted where) {
        last().streams().open(task, where);
    }

    @Override
    public void giveTurn(Task task) {
        last().streams().start(task.getIndex());
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The callback takes both outcomes.
    public void startReading() {
        Pass pass = last();
        awaitsOutcome = true;
        meter.enter(LoadMeter.Phase.READING);
        pass.source()
                .start()
                .whenComplete((tally, failure) -> mailbox.post(state -> {
                    if (reading == null || !pass.streams().equals(reading.streams())) {
                        return; // We stopped it.
                    }
                    awaitsOutcome = false;
                    if (failure == null) {
                        onInputEnded(tally, state);
                    } else if (failure instanceof RemoteRowSource.Retracted) {
                        retract(pass, state);
                    } else if (!(failure instanceof RemoteRowSource.WoundDown)) {
                        state.fail(explain(failure));
                    }
                }));
    }

    private void retract(Pass pass, LoadState state) {
        state.retractPass();
        members.forEach(task -> errorFiles.discardRdarea(task.getIndex()));
        if (whole == null) {
            errorFiles.restartUnrouted();
        }
        pass.streams().close();
    }

    /** Of a line as a worker has named it: its number through all the files, or 0 if the reading did not get so far. */
    LongUnaryOperator lineNumbers() {
        return sources.lineNumbers(tally());
    }

    private void onInputEnded(Tally tally, LoadState state) {
        if (whole != null && !whole.digest().equals(tally.digest())) {
            state.fail(new LoadFailure(
                    Reason.INPUT,
                    "the input changed before it could be read again; let the writer of "
                            + plan.input().spec().files().stream()
                                    .map(Path::toString)
                                    .collect(joining(", "))
                            + " finish, and load again"));
            return;
        }
        Optional<LoadFailure> objection = plan.resumption().objectionTo(tally.digest());
        if (objection.isPresent()) {
            state.fail(objection.get());
            return;
        }
        whole = tally;
        meter.enter(LoadMeter.Phase.STORING);
        last().streams().end(tally);
        state.onInputEnded();
    }

    public static LoadFailure explain(Throwable failure) {
        if (failure instanceof LoadFailure known) {
            return known;
        }
        if (failure instanceof ServerInput.Unreachable) {
            return new LoadFailure(Reason.CLUSTER, String.valueOf(failure.getMessage()), failure);
        }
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

    /** A writer that paused may have let the reading reach an end that was not the file's last. */
    void checkInput(LoadState state) {
        try {
            plan.input().spec().reading().checkBeforeCommit();
        } catch (InputException changed) {
            state.fail(explain(changed));
        }
    }

    /** Every row read must have gone to an RDAREA or an error file, or be skipped; and each that commits must have all. */
    void checkCounts(LoadState state) {
        Tally tally = tally();
        for (TaskProgress progress : state.toCommit()) {
            Result.Ready ready = Objects.requireNonNull(progress.ready);
            long sent = tally.rowsSent(progress.task.getIndex());
            long rejects = errorFiles.ofRdarea(progress.task.getIndex()).count();
            if (ready.getRowsLoaded() + ready.getRowsSkipped() + rejects != sent
                    || ready.getRowsRejected() != rejects) {
                state.fail(new LoadFailure(
                        Reason.WORKER,
                        progress.describe() + ": " + sent + " rows were sent, but the server stored "
                                + ready.getRowsLoaded() + ", and " + rejects + " of " + ready.getRowsRejected()
                                + " rejects came back"));
            }
            long withheld = tally.rowsWithheld(progress.task.getIndex());
            if (errorFiles.withheldFrom(progress.task.getIndex()).count() != withheld) {
                state.fail(new LoadFailure(
                        Reason.INPUT, progress.describe() + ": not all of " + withheld + " rejects were kept"));
            }
        }
        long accounted = tally.rowsSkipped()
                + errorFiles.unrouted().count()
                + IntStream.range(0, plan.layout().rdareas().size())
                        .mapToLong(index -> tally.rowsSent(index) + tally.rowsWithheld(index))
                        .sum();
        if (whole != null && accounted != tally.rowsRead()) {
            state.fail(new LoadFailure(
                    Reason.INPUT, tally.rowsRead() + " rows were read, but " + accounted + " are accounted for"));
        }
    }
}
