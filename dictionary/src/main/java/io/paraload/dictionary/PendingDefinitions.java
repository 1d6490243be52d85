package io.paraload.dictionary;

import io.paraload.dictionary.internal.BackEndLink;
import io.paraload.format.internal.Internal;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/**
 * The definition statements whose transactions on back ends may be prepared. Each of a statement's transactions, on the front
 * end too, holds a lock named after it. So whoever gets that lock on the front end may read the decision, and whoever gets it
 * on a back end knows that nothing is, or will be, prepared there.
 */
public final class PendingDefinitions {
    /** Someone else has ended that prepared transaction, or is doing so. */
    private static final Set<String> TAKEN_STATES = Set.of("42704", "55000");

    private static final int WAIT_MILLIS = 2000;

    private record Pending(List<String> servers, boolean committed) {}

    private final Dictionary dictionary;

    @Internal
    public PendingDefinitions(Dictionary dictionary) {
        this.dictionary = dictionary;
    }

    @Internal
    public static String lock(UUID id) {
        return "select pg_advisory_xact_lock(" + Locks.DEFINITION + ", " + key(id) + ")";
    }

    private static int key(UUID id) {
        return id.hashCode() & Integer.MAX_VALUE;
    }

    /** Two back ends may be databases of one server, where the names of prepared transactions must differ. */
    @Internal
    public static String name(UUID id, String server) {
        return Sql.literal("paraload-definition:" + id + ":" + server);
    }

    /** Committed at once, before anything is prepared. */
    @Internal
    public static void announce(Connection beside, UUID id, Set<String> servers) throws SQLException {
        Sql.update(
                beside, "insert into _paraload.pending_definitions values (?, ?)", id, servers.toArray(String[]::new));
    }

    @Internal
    public static void decideToCommit(Connection inTransaction, UUID id) throws SQLException {
        if (Sql.update(inTransaction, "update _paraload.pending_definitions set committed = true where id = ?", id)
                != 1) {
            throw new IllegalStateException("the definition " + id + " was settled while it ran");
        }
    }

    /**
     * Settles those whose transaction on the front end is over.
     *
     * @return a line on each that committed, and has yet to do so on a back end
     */
    public List<String> settle() throws SQLException {
        Connection frontEnd = dictionary.connection();

        List<String> waiting = new ArrayList<>();
        for (UUID id : Sql.query(
                frontEnd, "select id from _paraload.pending_definitions", row -> row.getObject(1, UUID.class))) {
            if (!Sql.exists(
                    frontEnd, "select where pg_try_advisory_xact_lock_shared(?, ?)", Locks.DEFINITION, key(id))) {
                continue;
            }
            // Read after the lock was free, so that it is the last word.
            for (Pending pending : Sql.query(
                    frontEnd,
                    "select servers, committed from _paraload.pending_definitions where id = ?",
                    row -> new Pending(List.of((String[]) row.getArray(1).getArray()), row.getBoolean(2)),
                    id)) {
                List<String> unsettled = carryOut(id, pending.servers(), pending.committed(), true);
                if (pending.committed() && !unsettled.isEmpty()) {
                    waiting.add("a definition has yet to commit on " + String.join(", ", unsettled) + "; see pdls");
                }
            }
        }
        return waiting;
    }

    /** Returns the servers where that failed; if there are none, the statement is over. */
    @Internal
    public List<String> carryOut(UUID id, List<String> servers, boolean commit) throws SQLException {
        return carryOut(id, servers, commit, false);
    }

    private List<String> carryOut(UUID id, List<String> servers, boolean commit, boolean isOrphan) throws SQLException {
        List<String> unsettled = new ArrayList<>();
        for (String server : servers) {
            try {
                if (isOrphan) { // This host may know a copy by that name, where there is nothing to end.
                    Server described = dictionary.servers().backEnd(server);
                    try (Connection backEnd =
                            described.connect(dictionary.servers().silence())) {
                        BackEndLink.verify(dictionary.servers(), described, backEnd);
                    }
                }
                end(id, server, commit);
            } catch (SQLException unreachable) {
                unsettled.add(server);
            }
        }
        if (unsettled.isEmpty()) {
            Sql.update(dictionary.connection(), "delete from _paraload.pending_definitions where id = ?", id);
        }
        return unsettled;
    }

    private void end(UUID id, String server, boolean commit) throws SQLException {
        Connection backEnd = dictionary.connections().to(dictionary.servers().backEnd(server));
        backEnd.setNetworkTimeout(
                Runnable::run, (int) dictionary.servers().silence().toMillis());
        try {
            Sql.execute(backEnd, (commit ? "commit" : "rollback") + " prepared " + name(id, server));
        } catch (SQLException failure) {
            if (!TAKEN_STATES.contains(String.valueOf(failure.getSQLState()))) {
                throw failure;
            }
            Sql.execute(backEnd, "select set_config('lock_timeout', '" + WAIT_MILLIS + "', true); " + lock(id));
        } finally {
            if (!backEnd.isClosed()) {
                backEnd.setNetworkTimeout(Runnable::run, 0);
            }
        }
    }
}
