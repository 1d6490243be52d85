package io.paraload.coordinator.internal.run;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.LoadMeter;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.RdareaResult.State;
import io.paraload.coordinator.internal.KeyGap;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.decide.CommitProtocol;
import io.paraload.coordinator.internal.decide.LoadState;
import io.paraload.coordinator.internal.decide.RetryLoop;
import io.paraload.coordinator.internal.decide.TaskProgress;
import io.paraload.coordinator.internal.decide.TransactionResolver;
import io.paraload.coordinator.internal.plan.LoadPlan;
import io.paraload.coordinator.internal.range.ReadChoice;
import io.paraload.coordinator.internal.reject.ErrorFiles;
import io.paraload.coordinator.split.Tally;
import io.paraload.dictionary.LoadRecord;
import io.paraload.dictionary.Server;
import io.paraload.protocol.Network;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.queue.QueueException;
import io.paraload.protocol.queue.TaskQueue;
import io.paraload.protocol.stream.RowLink;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One load, from its plan to its result. The queue starts up while the caller takes the locks and plans. */
final class Load implements AutoCloseable {
    /** A thousand partitions may all have the same to say. */
    private static final int MAX_WARNINGS = 5;

    private final String id = UUID.randomUUID().toString();
    private final Network network;
    private final Mailbox mailbox;
    private final Consumer<Notice> notices;
    private final CompletableFuture<TaskQueue.CoordinatorEnd> joining;

    /** The request's, once there is one; no result comes before that. */
    private volatile @Nullable LoadRecorder meter;

    private volatile @Nullable RowSources sources;

    Load(TaskQueue queue, Network network, Mailbox mailbox, Consumer<Notice> notices) {
        this.network = network;
        this.mailbox = mailbox;
        this.notices = notices;
        this.joining = CompletableFuture.supplyAsync(() -> {
            try {
                return queue.coordinate(id, this::onResult, failure -> mailbox.fail(queueFailure(failure)));
            } catch (QueueException failure) {
                throw new CompletionException(queueFailure(failure));
            }
        });
    }

    private void onResult(Result result) {
        RowSources readers = sources;
        if (readers != null && result.getTask().getRdarea().isEmpty()) {
            readers.onAnswer(result);
            return;
        }
        LoadRecorder current = meter;
        if (current != null) {
            current.onResult(result);
        }
        mailbox.post(state -> state.onResult(result, mailbox.nowMillis()));
    }

    private static LoadFailure queueFailure(QueueException failure) {
        return new LoadFailure(Reason.CLUSTER, failure.getMessage() + "; see pdls", failure);
    }

    String id() {
        return id;
    }

    /** For any thread. */
    void fail(LoadFailure failure) {
        mailbox.fail(failure);
    }

    /** {@code savedRejects} is -1, unless an earlier load of the same job has begun the error files with that many records. */
    LoadResult run(LoadRequest request, LoadSession session, long savedRejects) throws LoadFailure, SQLException {
        LoadPlan plan = session.plan();
        ReadChoice choice = ReadChoice.of(request, plan, session.needOfOneReader());
        try (ErrorFiles errorFiles = new ErrorFiles(request, plan, savedRejects, choice.savedRejectLimit());
                EarlyStop stop = new EarlyStop(request, plan, errorFiles);
                RowLink.Maker links = session.newLinks()) {
            errorFiles.check(request.input().files());
            TaskQueue.CoordinatorEnd queue = joinedQueue();
            boolean dryRun = request.checks().dryRun();
            int number = dryRun ? 0 : session.begin();

            LoadRecorder recorder = request.meter().recorder();
            meter = recorder;
            recorder.beginLoad(plan, errorFiles, session.hasRemoteWorkers());
            TransactionResolver backEnds = session.backEnds();
            RowSources rowSources = new RowSources(
                    plan,
                    choice,
                    new RowSources.Means(
                            id, queue, links, network.timeouts(), recorder, savedRejects < 0 ? notices : told -> {}));
            sources = rowSources;
            Transfer transfer = new Transfer(
                    plan,
                    rowSources,
                    queue,
                    mailbox,
                    links,
                    errorFiles,
                    stop,
                    new RowCountNotices(request.directions().course().progressRows(), notices),
                    recorder);
            LoadState state = new LoadState(plan.tasks(), plan.rules(), transfer, mailbox.nowMillis());
            new RetryLoop(state, mailbox, transfer, backEnds, notices).run();
            mailbox.deliver(state, 0);
            errorFiles.numberLinesBy(transfer.lineNumbers());
            transfer.checkInput(state);
            transfer.checkCounts(state);
            state.tasks().stream()
                    .flatMap(progress -> Stream.ofNullable(progress.ready))
                    .flatMap(ready -> ready.getWarningsList().stream())
                    .limit(MAX_WARNINGS)
                    .map(Notice::warning)
                    .forEach(notices);
            ResultBuilder results = new ResultBuilder(plan, state, transfer, errorFiles);
            refuseToEmptyByMistake(request, plan, state, results.totals());

            recorder.enter(
                    dryRun || state.toCommit().isEmpty() ? LoadMeter.Phase.ROLLING_BACK : LoadMeter.Phase.COMMITTING);

            // Before the commit, so that no row is left out without a trace.
            List<LoadResult.ErrorFile> written = writeErrorFiles(errorFiles, state, transfer.tally());
            if (dryRun) {
                queue.publish(CommitProtocol.abortOf(id));
                recorder.endLoad(transfer.tally());
                return results.result(
                        progress -> stateAfterDryRun(progress, state),
                        CommitProtocol.firstFailure(state),
                        written,
                        number,
                        findKeyGaps(request, session, state, errorFiles));
            }
            refuseToReplaceWithNoRows(request, state, transfer.tally());
            lookBeforeDecision(session, state, transfer.tally());
            mailbox.deliver(state, 0);
            CommitProtocol.Ledger ledger = session.ledger(results.totals(), transfer.inputDigest());
            CommitProtocol commit = new CommitProtocol(
                    id, state, new CommitProtocol.Means(ledger, backEnds, queue::publish, mailbox, network.timeouts()));
            commit.carryOut();
            List<TaskProgress> fallen = state.toCommit().stream()
                    .filter(progress -> commit.stateOf(progress) == State.FAILED)
                    .toList();
            if (!fallen.isEmpty()) {
                fallen.forEach(progress -> errorFiles.discardRdarea(progress.task.getIndex()));
                written = writeErrorFiles(errorFiles, state, transfer.tally());
            }
            recorder.endLoad(transfer.tally());
            return results.result(
                    commit::stateOf,
                    commit.failure(),
                    written,
                    number,
                    findKeyGaps(request, session, state, errorFiles));
        }
    }

    /** They are only advice, and not worth waiting for a server that may be lost. */
    private List<KeyGap> findKeyGaps(LoadRequest request, LoadSession session, LoadState state, ErrorFiles errorFiles) {
        LoadFailure failure = state.failure();
        if (!request.wording().isPlain()
                || !errorFiles.hasRowsWithoutPartition()
                || (failure != null && failure.reason() != Reason.TOO_MANY_ERRORS)) {
            return List.of();
        }
        try {
            return session.keyGaps().find(errorFiles);
        } catch (SQLException | IOException unknown) {
            notices.accept(Notice.warning("Cannot tell which partitions are missing: "
                    + (unknown instanceof SQLException refused ? Server.describe(refused) : unknown.getMessage())));
            return List.of();
        }
    }

    /** Most likely the file is not the one that was meant. */
    private static void refuseToEmptyByMistake(
            LoadRequest request, LoadPlan plan, LoadState state, LoadRecord.Totals totals) {
        if (!plan.input().policy().mayReplaceWithNothing()
                && request.storing().replace()
                && !request.storing().isUnseen()
                && plan.doneTasks().isEmpty()
                && state.toCommit().size() == plan.tasks().size()
                && totals.rowsLoaded() == 0
                && totals.rowsRejected() > 0) {
            state.fail(new LoadFailure(
                    Reason.TOO_MANY_ERRORS,
                    "every row was rejected, so " + request.wording().replaceOption()
                            + " has not replaced the table's rows"));
        }
    }

    private static void refuseToReplaceWithNoRows(LoadRequest request, LoadState state, Tally tally) {
        if (request.storing().replace()
                && !request.storing().allowsEmpty()
                && !state.toCommit().isEmpty()
                && tally.rowsRead() == 0) {
            state.fail(new LoadFailure(
                    Reason.INPUT,
                    "the input has no rows, so the table's rows were not replaced; "
                            + (request.wording().isPlain() ? "--allow-empty" : "allowEmpty(true)") + " permits that"));
        }
    }

    private static State stateAfterDryRun(TaskProgress progress, LoadState state) {
        return progress.setback != null ? State.FAILED : state.failure() == null ? State.CHECKED : State.ROLLED_BACK;
    }

    private static void lookBeforeDecision(LoadSession session, LoadState state, Tally tally) {
        try {
            if (!state.toCommit().isEmpty()) {
                session.beforeDecision(state.toCommit(), tally);
            }
        } catch (LoadFailure failure) {
            state.fail(failure);
        }
    }

    private static List<LoadResult.ErrorFile> writeErrorFiles(ErrorFiles errorFiles, LoadState state, Tally tally) {
        if (state.toCommit().isEmpty() && errorFiles.continuesOthers()) {
            errorFiles.leaveRejectsFile();
        } else if (!state.toCommit().isEmpty()) {
            // The load that resumes this one reports them, and a reject that is reported twice gets loaded twice.
            state.tasks().stream()
                    .filter(progress -> !progress.isReady())
                    .forEach(progress -> errorFiles.discardRdarea(progress.task.getIndex()));
        }
        try {
            return errorFiles.write(tally);
        } catch (LoadFailure failure) {
            state.fail(failure);
            return List.of();
        }
    }

    private TaskQueue.CoordinatorEnd joinedQueue() throws LoadFailure {
        try {
            return joining.join();
        } catch (CompletionException failure) {
            if (failure.getCause() instanceof LoadFailure known) {
                throw known;
            }
            throw failure;
        }
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // A queue that never opened has nothing to close.
    public void close() {
        joining.thenAccept(TaskQueue.CoordinatorEnd::close);
    }
}
