package io.paraload.coordinator.internal.backup;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.internal.ddl.PostgresDdl;
import io.paraload.dictionary.internal.ddl.PostgresText;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableDefinition;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * Locks partitions on all of their servers at once. No server can see a deadlock that spans two, so each wait is short, and
 * after one that fails all locks are given up and taken anew.
 */
final class PartitionLocks {
    /** Under the front end's deadlock_timeout, so that a client is never the one to be cancelled. */
    private static final int GATE_WAIT_MILLIS = 900;

    /** Over a back end's deadlock_timeout, after which autovacuum gives way. */
    private static final int WAIT_MILLIS = 1500;

    private static final Duration PAUSE = Duration.ofMillis(100);
    private static final Set<String> BUSY_STATES = Set.of("55P03", "40P01");

    /** Gives the transaction on a back end. */
    interface Sessions {
        Connection on(String server) throws SQLException;
    }

    private final Dictionary dictionary;
    private final Sessions sessions;
    private final List<String> servers;
    private final Map<String, List<String>> relations = new TreeMap<>();
    private final List<String> parents;

    PartitionLocks(Dictionary dictionary, Collection<StoredTable> tables, Scope scope, Sessions sessions)
            throws SQLException {
        this.dictionary = dictionary;
        this.sessions = sessions;
        List<Rdarea> rdareas = dictionary.rdareas();
        for (StoredTable table : tables) {
            PostgresDdl ddl = new PostgresDdl(table, rdareas);
            for (Partition.Leaf leaf : scope.leavesOf(table)) {
                relations
                        .computeIfAbsent(ddl.serverOf(leaf), server -> new ArrayList<>())
                        .add(ddl.relation(leaf));
            }
        }
        this.servers = new ArrayList<>(relations.keySet());
        this.parents = tables.stream()
                .map(StoredTable::definition)
                .filter(TableDefinition::isPartitioned)
                .map(table -> PostgresText.name(table.name()))
                .toList();
    }

    /** Waits until no writer is in any of them, and keeps writers out until {@link #admitWriters}. */
    void stopWriters(Duration patience, Consumer<String> progress) throws LoadFailure, SQLException {
        take(
                "lock table %1$s in access share mode; savepoint writers; lock table %1$s in share mode",
                patience, progress);
    }

    /** The transactions keep their snapshots, and the locks that ward off TRUNCATE, which a snapshot would not survive. */
    void admitWriters() throws SQLException {
        for (String server : servers) {
            Sql.execute(sessions.on(server), "select; rollback to writers");
        }
    }

    /** Keeps everyone out until the transactions end. */
    void own(Duration patience, Consumer<String> progress) throws LoadFailure, SQLException {
        take("lock table %1$s in access exclusive mode", patience, progress);
        for (String server : servers) {
            Sql.execute(sessions.on(server), "release attempt; set local lock_timeout = " + patience.toMillis());
        }
    }

    private void take(String statement, Duration patience, Consumer<String> progress) throws LoadFailure, SQLException {
        long deadline = System.nanoTime() + patience.toNanos();
        for (boolean first = true; ; first = false) {
            Optional<String> busy = attempt(statement);
            if (busy.isEmpty()) {
                return;
            }
            if (System.nanoTime() - deadline > 0) {
                throw new LoadFailure(
                        Reason.TABLE_BUSY,
                        "a transaction on " + busy.get() + " still uses one of the tables after " + patience.toSeconds()
                                + " s; look for it in pg_stat_activity and pg_prepared_xacts there, and try again when it has ended");
            }
            if (first) {
                progress.accept("Waiting for a transaction on " + busy.get() + " to end.");
            }
            LockSupport.parkNanos(PAUSE.toNanos());
        }
    }

    /** Returns the server that was busy. Writers are first stopped on the front end, or busy ones would always be half way. */
    private Optional<String> attempt(String statement) throws SQLException {
        Server frontEnd = dictionary.servers().frontEnd();
        Connection gate = dictionary.connections().to(frontEnd);
        Sql.execute(gate, "begin; set local lock_timeout = " + GATE_WAIT_MILLIS);
        try {
            if (!parents.isEmpty() && !tryLock(gate, "lock table " + only(parents) + " in share mode")) {
                return Optional.of(frontEnd.name());
            }
            for (int done = 0; done < servers.size(); done++) {
                String server = servers.get(done);
                if (!tryLock(
                        sessions.on(server),
                        "savepoint attempt; set local lock_timeout = " + WAIT_MILLIS + "; "
                                + statement.formatted(only(Objects.requireNonNull(relations.get(server)))))) {
                    for (String tried : servers.subList(0, done + 1)) {
                        Sql.execute(sessions.on(tried), "rollback to attempt; release attempt");
                    }
                    // Clients seem to come to this one first, so we do too.
                    Collections.rotate(servers.subList(0, done + 1), 1);
                    return Optional.of(server);
                }
            }
            return Optional.empty();
        } finally {
            Sql.execute(gate, "rollback");
        }
    }

    private static String only(List<String> names) {
        return names.stream().map(name -> "only " + name).collect(joining(", "));
    }

    private static boolean tryLock(Connection connection, String statement) throws SQLException {
        try {
            Sql.execute(connection, statement);
            return true;
        } catch (SQLException failure) {
            if (!BUSY_STATES.contains(String.valueOf(failure.getSQLState()))) {
                throw failure;
            }
            return false;
        }
    }
}
