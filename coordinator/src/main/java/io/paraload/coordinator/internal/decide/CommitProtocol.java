package io.paraload.coordinator.internal.decide;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.RdareaResult.State;
import io.paraload.protocol.Protocol;
import io.paraload.protocol.Timeouts;
import io.paraload.protocol.message.Decision;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The second half of a load: it stores the decision, tells the workers, and sees it carried out. Invariants: nobody is
 * told to commit before that is stored; nobody is told anything while we do not know what is stored; an RDAREA counts
 * as committed only on the word of its worker or of its receipt.
 */
public final class CommitProtocol {
    private static final long RETRY_PAUSE_MILLIS = 1000;

    /** A rollback needs no worker, which gets this long only to spare the server's log our ending of its session. */
    private static final long ABORT_COURTESY_MILLIS = 2000;

    /** The load's record. After a failure any call may or may not have taken effect. */
    public interface Ledger {
        /** Returns false if someone has decided to abort. */
        boolean decideToCommit(Set<String> transactions, String error) throws SQLException;

        /** Returns false if the decision to commit is there already. */
        boolean decideToAbort(String error) throws SQLException;

        /** No transaction of the load is left. If this fails, recovery notes it. */
        void end(String error);

        /** For the user: where the decision is kept. */
        default String keeper() {
            return "the front end";
        }

        /** For the user, of a load whose decision is not known. */
        default String howItEnds() {
            return "the load commits or rolls back by itself, and pdls -d load says which";
        }

        /** For the user, of rows that are decided: when or by whom they are committed. */
        default String howItCommits() {
            return "once the server is back";
        }
    }

    public record Means(
            Ledger ledger,
            TransactionResolver backEnds,
            Consumer<Decision> workers,
            Events events,
            Timeouts timeouts) {}

    private enum Outcome {
        COMMIT,
        ABORT,
        UNKNOWN
    }

    private final String loadId;
    private final LoadState state;
    private final Means means;
    private final List<TaskProgress> chosen;
    private final Set<String> transactions;
    private final Set<String> unsettled = new TreeSet<>();
    private Outcome outcome = Outcome.ABORT;
    private @Nullable LoadFailure failure;

    public CommitProtocol(String loadId, LoadState state, Means means) {
        this.loadId = loadId;
        this.state = state;
        this.means = means;
        this.chosen = state.toCommit();
        this.transactions = chosen.stream()
                .map(progress -> Protocol.transactionName(progress.task))
                .collect(Collectors.toCollection(TreeSet::new));
        this.failure = firstFailure(state);
    }

    public static @Nullable LoadFailure firstFailure(LoadState state) {
        return Optional.ofNullable(state.failure())
                .or(() -> state.tasks().stream()
                        .flatMap(progress -> Stream.ofNullable(progress.cause))
                        .findFirst())
                .orElse(null);
    }

    public static Decision abortOf(String loadId) {
        return Decision.newBuilder()
                .setLoadId(loadId)
                .setAbort(Decision.Abort.getDefaultInstance())
                .build();
    }

    public void carryOut() {
        boolean recorded = true;
        if (failure == null || !chosen.isEmpty()) {
            outcome = decideToCommit();
        } else {
            try {
                means.ledger().decideToAbort(error());
            } catch (SQLException lost) {
                recorded = false; // Only we could decide to commit, so recovery will store the same.
            }
        }
        if (outcome == Outcome.COMMIT) {
            commit();
        } else if (outcome == Outcome.ABORT) {
            abort();
        }
        if (outcome != Outcome.UNKNOWN && unsettled.isEmpty() && recorded) {
            means.ledger().end(error());
        }
    }

    private Outcome decideToCommit() {
        try {
            if (means.ledger().decideToCommit(transactions, error())) {
                return Outcome.COMMIT;
            }
            failure = new LoadFailure(Reason.CANCELLED, "the load was cancelled just before its commit");
            return Outcome.ABORT;
        } catch (SQLException lost) {
            return findOut(lost);
        }
    }

    /** Deciding to abort both reads what is stored and shuts out our statement, should that still be on its way. */
    private Outcome findOut(SQLException lost) {
        String cause = "the decision to commit went unanswered: " + lost.getMessage();
        long deadline = deadline();
        do {
            try {
                if (!means.ledger().decideToAbort(cause)) {
                    return Outcome.COMMIT;
                }
                failure = new LoadFailure(Reason.CLUSTER, cause, lost);
                return Outcome.ABORT;
            } catch (SQLException stillLost) {
                means.events().pause(state, RETRY_PAUSE_MILLIS);
            }
        } while (means.events().nowMillis() < deadline);
        failure = new LoadFailure(
                Reason.CLUSTER,
                cause + ". Once " + means.ledger().keeper() + " is back, "
                        + means.ledger().howItEnds() + ". Run it again only with --resume",
                lost);
        return Outcome.UNKNOWN;
    }

    private void commit() {
        means.workers()
                .accept(Decision.newBuilder()
                        .setLoadId(loadId)
                        .setCommit(Decision.Commit.newBuilder().addAllTransactions(transactions))
                        .build());
        awaitWorkers(means.timeouts().answer().toMillis());
        long deadline = deadline();
        Optional<SQLException> trouble = settleUnconfirmed();
        while (isPending() && means.events().nowMillis() < deadline) {
            means.events().pause(state, RETRY_PAUSE_MILLIS);
            trouble = settleUnconfirmed();
        }
        for (TaskProgress progress : chosen) {
            if (stateOf(progress) == State.FAILED) {
                failure = new LoadFailure(
                                Reason.CLUSTER,
                                means.backEnds().holdPrepared()
                                        ? "the prepared transaction of " + progress.describe()
                                                + " was rolled back by someone else"
                                        : "the commit of " + progress.describe() + " failed"
                                                + (progress.lastWord.getCause().isEmpty()
                                                        ? ""
                                                        : ": " + progress.lastWord.getCause()))
                        .withSqlState(progress.lastWord.getSqlState());
                progress.cause = failure;
            }
        }
        if (isPending() && !means.backEnds().holdPrepared()) {
            failure = new LoadFailure(
                    Reason.CLUSTER,
                    "it is not known what was committed on " + String.join(", ", unsettled) + " ("
                            + trouble.orElseThrow().getMessage()
                            + "). Do not run the load again, unless with --resume");
        } else if (isPending()) {
            failure = new LoadFailure(
                    Reason.CLUSTER,
                    "the load is decided, but could not be committed on " + String.join(", ", unsettled) + " ("
                            + trouble.orElseThrow().getMessage() + "). Its rows are safe there, and are committed "
                            + means.ledger().howItCommits() + ". Do not run the load again, unless with --resume");
        }
    }

    private void abort() {
        means.workers().accept(abortOf(loadId));
        awaitWorkers(ABORT_COURTESY_MILLIS);
        settleUnconfirmed();
    }

    private void awaitWorkers(long maxMillis) {
        List<TaskProgress> tasks = state.tasks();
        BooleanSupplier waiting = () -> tasks.stream().anyMatch(progress -> progress.isAccepted() && !progress.closed);
        means.events().deliverWhile(state, waiting, maxMillis);
    }

    /** A worker that says it has rolled back may have lost the answer to its PREPARE, so only a commit is believed. */
    private Optional<SQLException> settleUnconfirmed() {
        Map<String, List<TaskProgress>> byServer = state.tasks().stream()
                .filter(progress -> progress.isAccepted() && !progress.committed)
                .collect(Collectors.groupingBy(
                        progress -> progress.task.getServer(), TreeMap::new, Collectors.toList()));
        Optional<SQLException> trouble = Optional.empty();
        unsettled.clear();
        for (Map.Entry<String, List<TaskProgress>> server : byServer.entrySet()) {
            try {
                Set<String> receipts = means.backEnds()
                        .settle(
                                server.getKey(),
                                loadId,
                                name -> outcome == Outcome.COMMIT && transactions.contains(name));
                server.getValue()
                        .forEach(progress -> progress.committed =
                                receipts.contains(progress.task.getId().getRdarea()));
            } catch (SQLException unreachable) {
                unsettled.add(server.getKey());
                trouble = Optional.of(unreachable);
            }
        }
        return trouble;
    }

    private boolean isPending() {
        return chosen.stream().anyMatch(progress -> stateOf(progress) == State.PENDING);
    }

    private long deadline() {
        return means.events().nowMillis() + means.timeouts().answer().toMillis();
    }

    private String error() {
        return failure == null ? "" : String.valueOf(failure.getMessage());
    }

    /** Null only if every task is committed. */
    public @Nullable LoadFailure failure() {
        return failure;
    }

    public State stateOf(TaskProgress progress) {
        if (progress.committed) {
            return State.COMMITTED;
        }
        if (outcome == Outcome.ABORT || !transactions.contains(Protocol.transactionName(progress.task))) {
            return progress.setback == null ? State.ROLLED_BACK : State.FAILED;
        }
        return outcome == Outcome.UNKNOWN || unsettled.contains(progress.task.getServer())
                ? State.PENDING
                : State.FAILED;
    }
}
