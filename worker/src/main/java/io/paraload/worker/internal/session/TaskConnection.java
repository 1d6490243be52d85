package io.paraload.worker.internal.session;

import java.sql.Connection;
import java.sql.SQLException;
import org.postgresql.PGConnection;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A connection for one task. Unless it is {@link #keep kept}, closing it ends the session and its transaction. */
public final class TaskConnection implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(TaskConnection.class);

    private final Connection connection;
    private final ConnectionPool pool;
    private final SessionWatch watch;
    private boolean kept;
    private boolean closed;
    private boolean holding;

    TaskConnection(Connection connection, ConnectionPool pool, SessionWatch watch) {
        this.connection = connection;
        this.pool = pool;
        this.watch = watch;
    }

    public Connection connection() {
        return connection;
    }

    /** Until {@link #end}, closing does nothing. */
    synchronized void hold() {
        holding = true;
    }

    void end(boolean commit) throws SQLException {
        synchronized (this) {
            holding = false;
        }
        try (TaskConnection self = this) {
            new Session(connection).run(commit ? "commit" : "rollback");
            self.keep();
        }
    }

    public synchronized void keep() {
        kept = true;
    }

    /** Stops the running statement, and cuts the connection in case the server does not answer. For any thread. */
    public synchronized void cancel() {
        if (closed) {
            return;
        }
        kept = false;
        try {
            try {
                connection.unwrap(PGConnection.class).cancelQuery();
            } finally {
                connection.abort(Runnable::run);
            }
        } catch (SQLException failure) {
            LOG.debug("Cancelling failed; the coordinator or recovery ends the session", failure);
        }
    }

    @Override
    public synchronized void close() throws SQLException {
        if (holding) {
            return;
        }
        closed = true;
        watch.remove(this);
        if (kept) {
            connection.close();
        } else {
            // It may be in the middle of a COPY, where no ROLLBACK can be sent.
            pool.discard(connection);
        }
    }
}
