package io.paraload.worker.internal.transaction;

import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.session.TaskConnections;
import java.sql.Connection;
import java.sql.SQLException;

/**
 * Two-phase commit: the transaction outlives its session, its worker and a crash of the server.
 *
 * @param name its {@code gid} in {@code pg_prepared_xacts}
 */
record PreparedCommit(String name) implements CommitMode {
    private static final String NO_SUCH_TRANSACTION = "42704";

    @Override
    public boolean holdsSession() {
        return false;
    }

    /** The server does not prepare a transaction that has touched one. */
    @Override
    public boolean allowsTemporaryTables() {
        return false;
    }

    @Override
    public void prepare(Session session) throws SQLException {
        session.run("prepare transaction " + session.literal(name));
    }

    @Override
    public boolean finish(TaskConnections connections, boolean commit) throws SQLException {
        try (Connection connection = connections.borrowSpare()) {
            Session session = new Session(connection);
            session.run((commit ? "commit" : "rollback") + " prepared " + session.literal(name));
            return true;
        } catch (SQLException failure) {
            if (NO_SUCH_TRANSACTION.equals(failure.getSQLState())) {
                return false;
            }
            throw failure;
        }
    }
}
