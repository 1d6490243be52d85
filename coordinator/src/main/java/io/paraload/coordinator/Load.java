package io.paraload.coordinator;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.split.Tally;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.LoadRecord;
import io.paraload.protocol.Network;
import io.paraload.protocol.queue.QueueException;
import io.paraload.protocol.queue.TaskQueue;
import io.paraload.protocol.stream.RowSender;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;

/** One load, from its plan to its result. The queue starts up while the caller takes the locks and plans. */
final class Load implements AutoCloseable {
    private final String id = UUID.randomUUID().toString();
    private final Network network;
    private final Mailbox mailbox;
    private final Consumer<String> notices;
    private final CompletableFuture<TaskQueue.CoordinatorEnd> joining;

    Load(TaskQueue queue, Network network, Mailbox mailbox, Consumer<String> notices) {
        this.network = network;
        this.mailbox = mailbox;
        this.notices = notices;
        this.joining = CompletableFuture.supplyAsync(() -> {
            try {
                return queue.coordinate(
                        id,
                        result -> mailbox.post(state -> state.onResult(result, mailbox.nowMillis())),
                        failure -> mailbox.fail(queueFailure(failure)));
            } catch (QueueException failure) {
                throw new CompletionException(queueFailure(failure));
            }
        });
    }

    private static LoadFailure queueFailure(QueueException failure) {
        return new LoadFailure(Reason.CLUSTER, failure.getMessage() + "; see pdls", failure);
    }

    String id() {
        return id;
    }

    LoadResult run(LoadRequest request, LoadPlan plan, Dictionary dictionary) throws LoadFailure, SQLException {
        try (ErrorFiles errorFiles = new ErrorFiles(
                        request,
                        plan.layout().rdareas(),
                        plan.resumption().done().keySet());
                RowSender sender = new RowSender(network)) {
            errorFiles.check(request.input().files());
            TaskQueue.CoordinatorEnd queue = joinedQueue();
            LoadRecord.Runner runner = new LoadRecord.Runner(
                    request.user(), hostName(), ProcessHandle.current().pid());
            int number = dictionary
                    .loads()
                    .begin(
                            id,
                            request.table(),
                            plan.servers(),
                            runner,
                            plan.resumption().start());

            BackEnds backEnds = new Settler(dictionary.servers());
            Transfer transfer = new Transfer(request, plan, queue, mailbox, sender, errorFiles);
            LoadState state = new LoadState(plan.tasks(), plan.rules(), transfer, mailbox.nowMillis());
            new Passes(state, mailbox, transfer, backEnds, notices).run();
            transfer.checkCounts(state);

            // Before the commit, so that no row is left out without a trace.
            List<LoadResult.ErrorFile> written = writeErrorFiles(errorFiles, state, transfer.tally());
            mailbox.deliver(state, 0);
            Accounts accounts = new Accounts(plan, state, transfer, errorFiles);
            Verdict.Ledger ledger = new RecordKeeper(dictionary, id, accounts.totals(), transfer.inputDigest());
            Verdict verdict = new Verdict(
                    id, state, new Verdict.Means(ledger, backEnds, queue::publish, mailbox, network.timeouts()));
            verdict.carryOut();
            return accounts.result(verdict, written, number);
        }
    }

    private static List<LoadResult.ErrorFile> writeErrorFiles(ErrorFiles errorFiles, LoadState state, Tally tally) {
        if (!state.toCommit().isEmpty()) {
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

    /** The JDK would ask the name service, which can take seconds. */
    private static String hostName() {
        try {
            return Files.readAllLines(Path.of("/proc/sys/kernel/hostname")).get(0);
        } catch (IOException notLinux) {
            return Objects.requireNonNullElse(System.getenv("HOSTNAME"), "");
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
