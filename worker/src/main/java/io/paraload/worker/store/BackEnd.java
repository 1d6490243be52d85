package io.paraload.worker.store;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import io.paraload.format.Column;
import io.paraload.protocol.Protocol;
import io.paraload.protocol.Timeouts;
import io.paraload.protocol.message.Task;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A worker's PostgreSQL server, and its connections to it. */
public final class BackEnd implements AutoCloseable {
    /** Beside one for each running task, for short statements: decisions and the file journal. */
    public static final int SPARE_CONNECTIONS = 4;

    private static final Logger LOG = LoggerFactory.getLogger(BackEnd.class);
    private static final int CONNECT_TIMEOUT_MILLIS = 5000;
    private static final int WARM_CONNECTIONS = 12;
    private static final String NO_SUCH_TRANSACTION = "42704";
    /** A lock timeout and a deadlock. */
    private static final Set<String> BUSY_STATES = Set.of("55P03", "40P01");
    /** Unique, foreign key and exclusion violations, whose detail is a key; that of others can be a whole row. */
    private static final Set<String> KEY_STATES = Set.of("23505", "23503", "23P01");

    private final HikariDataSource pool;
    private final Duration silence;
    private final SessionWatch watch;
    private final SpoolFiles spoolFiles;
    private final IndexBuilds indexBuilds = new IndexBuilds();
    private final DirectStore.@Nullable Means means;

    /** Without a data directory, rows go through COPY alone. */
    public BackEnd(
            DataSource server,
            int taskConnections,
            SpoolFiles spoolFiles,
            @Nullable Path dataDirectory,
            Executor syncer) {
        this(server, taskConnections, spoolFiles, dataDirectory, syncer, Timeouts.DEFAULT.silence());
    }

    /** A server that is silent for that long counts as lost. */
    public BackEnd(
            DataSource server,
            int taskConnections,
            SpoolFiles spoolFiles,
            @Nullable Path dataDirectory,
            Executor syncer,
            Duration silence) {
        HikariConfig config = new HikariConfig();
        config.setPoolName("back-end");
        config.setDataSource(server);
        config.setMaximumPoolSize(taskConnections + SPARE_CONNECTIONS);
        config.setMinimumIdle(Math.min(taskConnections, WARM_CONNECTIONS));
        config.setConnectionTimeout(CONNECT_TIMEOUT_MILLIS);
        config.setInitializationFailTimeout(-1); // A worker outlasts its server's restarts, so it may start first too.
        this.pool = new HikariDataSource(config);
        this.spoolFiles = spoolFiles;
        this.silence = silence;
        this.watch = new SessionWatch(() -> connect(silence.dividedBy(3)), silence);
        DataDirectory directory = dataDirectory == null ? null : new DataDirectory(dataDirectory);
        this.means = directory == null
                ? null
                : new DirectStore.Means(directory, new FileJournal(() -> connect(silence), directory), syncer);
    }

    /** For short statements. A task's own can rightly take hours, and are watched instead. */
    private Connection connect(Duration patience) throws SQLException {
        Connection connection = pool.getConnection();
        connection.setNetworkTimeout(Runnable::run, (int) patience.toMillis());
        return connection;
    }

    /** A connection for one task. Unless it is {@link #keep kept}, closing it ends the session and its transaction. */
    public final class Lease implements AutoCloseable {
        private final Connection connection;
        private boolean kept;
        private boolean closed;

        private Lease(Connection connection, Consumer<String> onLost) throws SQLException {
            this.connection = connection;
            watch.add(this, connection.unwrap(PGConnection.class).getBackendPID(), onLost);
        }

        public LoadTransaction begin(Task task, List<Column> columns) throws SQLException, IOException, StoreException {
            Session session = new Session(connection);
            return new LoadTransaction(
                    session, task, new StoreOpener(session, task, columns).open(spoolFiles, indexBuilds, means));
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
            closed = true;
            watch.remove(this);
            if (kept) {
                connection.close();
            } else {
                // It may be in the middle of a COPY, where no ROLLBACK can be sent.
                connection.abort(Runnable::run);
                pool.evictConnection(connection);
            }
        }
    }

    public Lease lease() throws SQLException {
        return lease(cause -> {});
    }

    /** {@code onLost} is told if {@link #checkLeases} finds the session or the server gone. */
    public Lease lease(Consumer<String> onLost) throws SQLException {
        return new Lease(pool.getConnection(), onLost);
    }

    /** To be called every few seconds, from one thread. */
    public void checkLeases() {
        watch.check();
    }

    /** Ends a task's prepared transaction. Returns false if there is none, as when someone else has ended it. */
    public boolean finish(Task task, boolean commit) throws SQLException {
        try (Connection connection = connect(silence)) {
            Session session = new Session(connection);
            String name = session.literal(Protocol.transactionName(task));
            session.run((commit ? "commit" : "rollback") + " prepared " + name);
            return true;
        } catch (SQLException failure) {
            if (NO_SUCH_TRANSACTION.equals(failure.getSQLState())) {
                return false;
            }
            throw failure;
        }
    }

    /** Removes the pages that aborted loads have left on disk. */
    public void sweep() {
        try {
            if (means != null) {
                means.journal().sweep();
            }
        } catch (SQLException | IOException failure) {
            LOG.warn("Could not look for files left by aborted loads: {}", failure.toString());
        }
    }

    public static boolean isBusy(SQLException failure) {
        return BUSY_STATES.contains(String.valueOf(failure.getSQLState()));
    }

    /** What went wrong, for the operator. */
    public static String describe(SQLException failure) {
        if (isBusy(failure)) {
            return "another session holds a lock on the table";
        }
        ServerErrorMessage said = failure instanceof PSQLException server ? server.getServerErrorMessage() : null;
        if (said == null) {
            Throwable cause = failure.getCause() instanceof SQLException inner ? inner : failure;
            return "the server cannot be reached, or was lost: " + cause.getMessage();
        }
        return "the server says: " + said.getMessage()
                + (KEY_STATES.contains(String.valueOf(said.getSQLState())) ? ": " + said.getDetail() : "");
    }

    @Override
    public void close() {
        pool.close();
    }
}
