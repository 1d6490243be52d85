package io.paraload.coordinator.internal.database;

import io.paraload.coordinator.internal.decide.TaskProgress;
import io.paraload.coordinator.internal.decide.TransactionResolver;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.Database;
import io.paraload.dictionary.catalog.Sessions;
import io.paraload.protocol.Protocol;
import io.paraload.protocol.internal.TaskTransactions;
import io.paraload.protocol.message.Task;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Ends the transactions that workers in this process hold open or have prepared. Such a worker never begins an attempt that it has been
 * told to stop, so ending the sessions is fence enough.
 */
final class OpenTransactions implements TransactionResolver {
    private final Map<String, Database> databases = new HashMap<>();
    private final @Nullable TwoPhaseCommit twoPhase;
    private final Duration patience;
    private List<TaskProgress> ready = List.of();

    OpenTransactions(List<WriterAssignment.Site> sites, @Nullable TwoPhaseCommit twoPhase, Duration patience) {
        this.twoPhase = twoPhase;
        this.patience = patience;
        sites.forEach(site -> databases.put(site.name(), site.database()));
    }

    /** These are the only ones that can commit. */
    void expect(List<TaskProgress> tasks) {
        ready = tasks;
    }

    @Override
    public boolean holdPrepared() {
        return twoPhase != null;
    }

    @Override
    public void fence(String server, List<Task> attempts) throws SQLException {
        try (Connection connection = connect(server)) {
            Sessions.end(
                    connection,
                    attempts.stream()
                            .map(task -> Protocol.transactionName(task) + ":")
                            .toList(),
                    patience);
            for (Task task : twoPhase == null ? List.<Task>of() : attempts) {
                new PreparedTransactions(connection).end(TaskTransactions.preparedName(task), false);
            }
        }
    }

    /** Only its own session can commit a transaction that is not prepared, so all that is left is to learn whether it did. */
    @Override
    public Set<String> settle(String server, String loadId, Predicate<String> commits) throws SQLException {
        Set<String> committed = new HashSet<>();
        try (Connection connection = connect(server)) {
            Sessions.end(connection, List.of(Protocol.transactionPrefix(loadId)), patience);
            if (twoPhase != null) {
                new PreparedTransactions(connection).endRows(loadId, twoPhase.suffixAt(server), commits);
            }
            for (TaskProgress progress : ready) {
                if (progress.task.getServer().equals(server)
                        && Sessions.hasCommitted(connection, transactionOf(progress))) {
                    committed.add(progress.task.getId().getRdarea());
                }
            }
        }
        return committed;
    }

    /** Of any one that was ready. A decision is removed only after all have committed. */
    boolean hasOneCommitted() throws SQLException {
        TaskProgress first = ready.get(0);
        try (Connection connection = connect(first.task.getServer())) {
            return !Sql.query(
                            connection,
                            "select where pg_xact_status(?::xid8) = 'committed'",
                            row -> true,
                            transactionOf(first))
                    .isEmpty();
        }
    }

    static String transactionOf(TaskProgress progress) {
        return Objects.requireNonNull(progress.ready).getTransactionId();
    }

    Connection connect(String server) throws SQLException {
        return Objects.requireNonNull(databases.get(server)).connect(patience);
    }
}
