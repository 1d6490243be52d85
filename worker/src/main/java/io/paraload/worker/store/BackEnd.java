package io.paraload.worker.store;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import io.paraload.format.Column;
import io.paraload.format.ServerInput;
import io.paraload.protocol.Timeouts;
import io.paraload.protocol.internal.TaskTransactions;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A worker's PostgreSQL server, and its connections to it. */
public final class BackEnd implements AutoCloseable {
    /** Beside one for each running task, for short statements: decisions, the file journal and odd values. */
    public static final int SPARE_CONNECTIONS = 4;

    private static final Logger LOG = LoggerFactory.getLogger(BackEnd.class);
    private static final int CONNECT_TIMEOUT_MILLIS = 5000;
    private static final int WARM_CONNECTIONS = 12;
    private static final String NO_SUCH_TRANSACTION = "42704";

    private final HikariDataSource pool;
    private final Duration silence;
    private final SessionWatch watch;
    private final SpoolFiles spoolFiles;
    private final Map<TaskId, Lease> held = new ConcurrentHashMap<>();
    private final IndexBuilds indexBuilds = new IndexBuilds();
    private final DirectStore.@Nullable Means means;
    private volatile References references = new References(null);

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

    /** Without one, a task with a foreign key to another table fails. */
    public void useFrontEnd(DataSource frontEnd) {
        references = new References(frontEnd);
    }

    /** Connections are opened one after another, which takes a while if they are many and the server is far away. */
    public void allowSlowConnections() {
        pool.getHikariConfigMXBean().setConnectionTimeout(silence.toMillis());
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
        private boolean holding;

        private Lease(Connection connection, Consumer<String> onLost) throws SQLException {
            this.connection = connection;
            watch.add(this, connection.unwrap(PGConnection.class).getBackendPID(), onLost);
        }

        /** For a task whose rows the server cannot refuse one by one. */
        public LoadTransaction begin(Task task, List<Column> columns) throws SQLException, IOException, StoreException {
            return begin(task, columns, Records.NONE);
        }

        public LoadTransaction begin(Task task, List<Column> columns, Records records)
                throws SQLException, IOException, StoreException {
            return begin(task, columns, records, new Session(connection));
        }

        /** As the other, and books the time that the server takes. */
        public LoadTransaction begin(Task task, List<Column> columns, Records records, TaskClock clock)
                throws SQLException, IOException, StoreException {
            return begin(task, columns, records, new Session(connection, clock));
        }

        private LoadTransaction begin(Task task, List<Column> columns, Records records, Session session)
                throws SQLException, IOException, StoreException {
            Checksum checksum = task.getVerify() ? Checksum.of(session, task, columns) : null;
            BatchStore.Company company = new BatchStore.Company(records, checksum);
            StoreOpener.Opened opened = task.hasOwnTable()
                    ? new TableOpener(session, task, columns).open(spoolFiles, indexBuilds, company)
                    : new StoreOpener(session, task, columns).open(spoolFiles, indexBuilds, means, company);
            return new LoadTransaction(session, task, opened, checksum, references);
        }

        /** Keeps the session, with its open transaction, for {@link #finish}. Until then closing does nothing. */
        public synchronized void hold(Task task) {
            holding = true;
            held.put(task.getId(), this);
        }

        private void end(boolean commit) throws SQLException {
            synchronized (this) {
                holding = false;
            }
            try (Lease self = this) {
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

    /** Whether the server gives a connection within 5 s, and then answers within as long. */
    public boolean answers() {
        try (Connection connection = connect(Duration.ofMillis(CONNECT_TIMEOUT_MILLIS))) {
            new Session(connection).run("");
            return true;
        } catch (SQLException failure) {
            return false;
        }
    }

    /** To be called every few seconds, from one thread. */
    public void checkLeases() {
        watch.check();
    }

    /** Ends a task's prepared or held transaction. Returns false if there is none, as when someone else has ended it. */
    public boolean finish(Task task, boolean commit) throws SQLException {
        Lease lease = held.remove(task.getId());
        if (lease != null) {
            lease.end(commit);
            return true;
        }
        try (Connection connection = connect(silence)) {
            Session session = new Session(connection);
            String name = session.literal(TaskTransactions.preparedName(task));
            session.run((commit ? "commit" : "rollback") + " prepared " + name);
            return true;
        } catch (SQLException failure) {
            if (NO_SUCH_TRANSACTION.equals(failure.getSQLState())) {
                return false;
            }
            throw failure;
        }
    }

    /** Asks on a spare connection, since a task's own may be in the middle of a COPY. */
    public ServerInput input(String timeZone) {
        return new ServerParser(() -> connect(silence), timeZone);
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
        return ServerErrors.isBusy(failure);
    }

    /** What went wrong, for the operator. */
    public static String describe(SQLException failure) {
        return ServerErrors.describe(failure);
    }

    @Override
    public void close() {
        pool.close();
    }
}
