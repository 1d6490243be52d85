package io.paraload.coordinator.internal.database;

import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.Database;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collection;

/**
 * The stored decision of a {@code --db} load whose transactions are prepared. Invariants: it is stored only on the
 * session that has held the load's lock from the start; no transaction commits before that; it is removed after the last.
 */
final class TwoPhaseCommit {
    private final String loadId;
    private final Connection session;
    private final Database database;
    private final Duration patience;
    private final String suffixAway;
    private final String decision;
    private final int process;
    private boolean mayBeStored;

    TwoPhaseCommit(DatabasePlanner planner, long table, Collection<String> foreignIdentities, Duration patience)
            throws SQLException {
        this.loadId = planner.loadId();
        this.session = planner.session();
        this.database = planner.database();
        this.patience = patience;
        PreparedTransactions prepared = new PreparedTransactions(session);
        this.suffixAway = PreparedTransactions.awayFrom(prepared.identity());
        this.decision = PreparedTransactions.decision(loadId, table, foreignIdentities);
        this.process = Sql.query(session, "select pg_backend_pid()", row -> row.getInt(1))
                .get(0);
        if (!prepared.tryLock(loadId)) {
            throw new SQLException("another session holds the advisory lock that this load chose; run it again");
        }
    }

    String suffixAt(String site) {
        return site.equals(database.name()) ? PreparedTransactions.AT_HOME : suffixAway;
    }

    void storeDecision() throws SQLException {
        mayBeStored = true;
        Sql.execute(session, "begin; prepare transaction " + Sql.literal(decision));
    }

    /** False if nobody can ever commit the load's transactions. */
    boolean mayBeStored() {
        return mayBeStored;
    }

    interface Witness {
        boolean sawACommit() throws SQLException;
    }

    /** For when storing it went unanswered. Another command may have carried it out and removed it since. */
    boolean isStored(Witness witness) throws SQLException {
        if (mayBeStored) {
            try (Connection fresh = database.connect(patience)) {
                PreparedTransactions prepared = new PreparedTransactions(fresh);
                prepared.takeLockFrom(process, loadId);
                mayBeStored = prepared.list().contains(new PreparedTransactions.Name(decision)) || witness.sawACommit();
            }
        }
        return mayBeStored;
    }

    void removeDecision() throws SQLException {
        try {
            new PreparedTransactions(session).end(decision, false);
        } catch (SQLException lost) {
            try (Connection fresh = database.connect(patience)) {
                new PreparedTransactions(fresh).end(decision, false);
            }
        }
    }
}
