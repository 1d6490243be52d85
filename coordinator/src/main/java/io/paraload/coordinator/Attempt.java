package io.paraload.coordinator;

import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.split.Tally;
import io.paraload.dictionary.Dictionary;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.queue.QueueException;
import io.paraload.protocol.queue.TaskQueue;
import io.paraload.protocol.stream.RowSender;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;

/** One try at a load, under an id of its own. The queue and the network start up while the caller plans. */
final class Attempt implements AutoCloseable {
    private final String loadId = UUID.randomUUID().toString();
    private final Mailbox mailbox = new Mailbox();
    private final CompletableFuture<TaskQueue.CoordinatorEnd> joining;

    Attempt(TaskQueue queue) {
        joining = CompletableFuture.supplyAsync(() -> {
            try {
                return queue.coordinate(
                        loadId,
                        result -> mailbox.post(state -> state.onResult(result, Mailbox.nowMillis())),
                        failure -> mailbox.fail(queueFailure(failure)));
            } catch (QueueException failure) {
                throw new CompletionException(queueFailure(failure));
            }
        });
    }

    private static LoadFailure queueFailure(QueueException failure) {
        return new LoadFailure(Reason.CLUSTER, failure.getMessage() + "; see pdls", failure);
    }

    String loadId() {
        return loadId;
    }

    /** For any thread. It has no effect once the load is decided. */
    void cancel() {
        mailbox.fail(new LoadFailure(Reason.CANCELLED, "the load was cancelled by a signal"));
    }

    LoadResult run(LoadRequest request, LoadPlan plan, Dictionary dictionary) throws LoadFailure, SQLException {
        try (ErrorFiles errorFiles = new ErrorFiles(request, plan.layout().rdareas());
                RowSender sender = new RowSender()) {
            errorFiles.check(request.input().files());
            TaskQueue.CoordinatorEnd queue = joinedQueue();
            dictionary.loads().begin(loadId, request.table(), plan.servers());
            plan.tasks().forEach(queue::publish);
            Transfer transfer = new Transfer(request, plan, mailbox, sender, errorFiles);
            transfer.run();

            // Before the commit, so that no row is left out without a trace.
            List<LoadResult.ErrorFile> written = List.of();
            Tally tally = transfer.tally();
            try {
                written = errorFiles.write(tally);
            } catch (LoadFailure failure) {
                transfer.state().fail(failure);
            }
            Verdict verdict = new Verdict(dictionary, queue, mailbox, plan, transfer.state());
            verdict.carryOut(written.stream()
                    .mapToLong(LoadResult.ErrorFile::rowsRejected)
                    .sum());

            List<RdareaResult> rdareas = transfer.state().tasks().stream()
                    .map(progress -> resultOf(progress, verdict.stateOf(progress), errorFiles))
                    .toList();
            LoadResult.Input input = new LoadResult.Input(
                    tally.bytesRead(),
                    tally.rowsRead(),
                    tally.rowsSkipped(),
                    errorFiles.unrouted().count());
            return new LoadResult(rdareas, input, written, firstCut(transfer.state(), tally), verdict.failure());
        }
    }

    private static String firstCut(LoadState state, Tally tally) {
        return state.tasks().stream()
                .flatMap(progress -> Stream.ofNullable(progress.ready))
                .filter(ready -> ready.getFirstCutLine() > 0)
                .min(Comparator.comparingLong(Result.Ready::getFirstCutLine))
                .map(ready -> ErrorFiles.where(tally, ready.getFirstCutLine(), ready.getFirstCutColumn()))
                .orElse("");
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

    private static RdareaResult resultOf(TaskProgress progress, RdareaResult.State state, ErrorFiles errorFiles) {
        Result.Ready ready = state == RdareaResult.State.COMMITTED ? progress.ready : null;
        return new RdareaResult(
                progress.task.getId().getRdarea(),
                progress.task.getServer(),
                state,
                ready == null ? 0 : ready.getRowsLoaded(),
                errorFiles.ofRdarea(progress.task.getIndex()).count(),
                ready == null ? 0 : ready.getValuesCut(),
                progress.startedAtMillis,
                ready == null ? null : ready.getPath(),
                ready == null ? "" : ready.getPathReason());
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // A queue that never opened has nothing to close.
    public void close() {
        joining.thenAccept(TaskQueue.CoordinatorEnd::close);
    }
}
