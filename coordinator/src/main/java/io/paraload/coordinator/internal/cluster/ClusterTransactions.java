package io.paraload.coordinator.internal.cluster;

import io.paraload.coordinator.internal.decide.TransactionResolver;
import io.paraload.dictionary.Receipts;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Servers;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.Sessions;
import io.paraload.dictionary.internal.BackEndLink;
import io.paraload.protocol.Protocol;
import io.paraload.protocol.internal.BackEndSql;
import io.paraload.protocol.message.Task;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Finds and ends a load's transactions on the servers themselves.
 *
 * @param isStandIn whether the load was another command's, whose host may know other databases by the same names
 */
public record ClusterTransactions(Servers servers, boolean isStandIn) implements TransactionResolver {
    private static final String DISK_FULL = "53100";

    /** Another session has ended a prepared transaction, or is doing so. */
    private static final Set<String> RACE_STATES = Set.of("42704", "55000");

    private static final Duration PAUSE = Duration.ofMillis(20);

    public interface Work<T> {
        T on(Connection connection) throws SQLException;
    }

    @Override
    public CompletableFuture<String> identify(String server) {
        return ask(
                server,
                connection -> Sql.query(connection, "select " + BackEndSql.IDENTITY, row -> row.getString(1))
                        .get(0));
    }

    @Override
    public CompletableFuture<List<Task>> findMissing(String server, List<Task> ready) {
        return ask(server, connection -> {
            Set<String> prepared = preparedNames(connection);
            return ready.stream()
                    .filter(task -> !prepared.contains(Protocol.transactionName(task)))
                    .toList();
        });
    }

    public Set<String> preparedNames(String server) throws SQLException {
        return on(server, ClusterTransactions::preparedNames);
    }

    private static Set<String> preparedNames(Connection connection) throws SQLException {
        return Set.copyOf(Sql.query(
                connection,
                "select gid from pg_prepared_xacts where database = current_database()",
                row -> row.getString(1)));
    }

    private <T> CompletableFuture<T> ask(String server, Work<T> work) {
        return CompletableFuture.supplyAsync(
                () -> {
                    try {
                        return on(server, work);
                    } catch (SQLException failure) {
                        throw new CompletionException(failure);
                    }
                },
                question -> {
                    Thread thread = new Thread(question, server);
                    thread.setDaemon(true);
                    thread.start();
                });
    }

    @Override
    public void fence(String server, List<Task> attempts) throws SQLException {
        String[] prefixes = attempts.stream()
                .map(task -> Protocol.transactionName(task) + ":")
                .toArray(String[]::new);
        on(server, connection -> {
            fence(connection, prefixes, name -> false);
            return true;
        });
    }

    @Override
    public Set<String> settle(String server, String loadId, Predicate<String> commits) throws SQLException {
        return on(server, connection -> {
            fence(connection, new String[] {Protocol.transactionPrefix(loadId)}, commits);
            return new Receipts(connection)
                    .of(List.of(loadId)).stream().map(Receipts.Receipt::rdarea).collect(Collectors.toSet());
        });
    }

    public <T> T on(String name, Work<T> work) throws SQLException {
        Server server = servers.backEnd(name);
        try (Connection connection = server.connect(servers.silence())) {
            if (isStandIn) {
                BackEndLink.verify(servers, server, connection);
            }
            return work.on(connection);
        } catch (SQLException failure) {
            throw new SQLException(server.explain(failure), failure.getSQLState(), failure);
        }
    }

    /** A worker names its session and then looks for a fence, so either it sees ours or we see its session. */
    private void fence(Connection connection, String[] prefixes, Predicate<String> commits) throws SQLException {
        String insert =
                "insert into _paraload.fences select unnest(?::text[]) order by 1 on conflict do nothing returning 1";
        try {
            Sql.query(connection, insert, row -> true, (Object) prefixes);
        } catch (SQLException failure) {
            if (!DISK_FULL.equals(failure.getSQLState())) {
                throw failure;
            }
            endTransactions(connection, prefixes, commits); // They are most likely what fills it.
            Sql.query(connection, insert, row -> true, (Object) prefixes);
        }
        endTransactions(connection, prefixes, commits);
    }

    /** The sessions go first, since one may yet prepare. */
    private void endTransactions(Connection connection, String[] prefixes, Predicate<String> commits)
            throws SQLException {
        long deadline = System.nanoTime() + servers.silence().toNanos();
        while (!Sessions.signal(connection, prefixes) || !endPrepared(connection, prefixes, commits)) {
            if (System.nanoTime() - deadline > 0) {
                throw new SQLException("a session of the load did not end within "
                        + servers.silence().toSeconds() + " s");
            }
            LockSupport.parkNanos(PAUSE.toNanos());
        }
    }

    /** Returns false if another session got in the way, so that we must look again. */
    private static boolean endPrepared(Connection connection, String[] prefixes, Predicate<String> commits)
            throws SQLException {
        String prepared =
                "select gid from pg_prepared_xacts where database = current_database() and gid || ':' ^@ any (?::text[])";
        boolean alone = true;
        for (String name : Sql.query(connection, prepared, row -> row.getString(1), (Object) prefixes)) {
            try {
                Sql.execute(
                        connection, (commits.test(name) ? "commit" : "rollback") + " prepared " + Sql.literal(name));
            } catch (SQLException failure) {
                if (!RACE_STATES.contains(String.valueOf(failure.getSQLState()))) {
                    throw failure;
                }
                alone = false;
            }
        }
        return alone;
    }
}
