package io.paraload.worker.store;

import io.paraload.format.Column;
import io.paraload.format.ServerInput;
import io.paraload.protocol.Protocol;
import io.paraload.protocol.Timeouts;
import io.paraload.protocol.internal.BackEndSql;
import io.paraload.protocol.internal.TaskTransactions;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import io.paraload.worker.internal.batch.BatchStore;
import io.paraload.worker.internal.batch.VerifyChecksum;
import io.paraload.worker.internal.direct.DataDirectory;
import io.paraload.worker.internal.direct.DirectStore;
import io.paraload.worker.internal.direct.FileJournal;
import io.paraload.worker.internal.session.ConnectionPool;
import io.paraload.worker.internal.session.ServerErrors;
import io.paraload.worker.internal.session.ServerHealth;
import io.paraload.worker.internal.session.ServerValueParser;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.session.SessionWatch;
import io.paraload.worker.internal.table.IndexBuildLimiter;
import io.paraload.worker.internal.table.StoreFailure;
import io.paraload.worker.internal.transaction.ClusterForeignKeys;
import io.paraload.worker.internal.transaction.StoreOpener;
import io.paraload.worker.internal.transaction.TableOpener;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
    private static final String NO_SUCH_TRANSACTION = "42704";
    private static final String CONNECTION_REJECTED = "08004";

    private final ConnectionPool pool;
    private final ServerHealth health;
    private final Duration silence;
    private final SessionWatch watch;
    private final SpoolFiles spoolFiles;
    private final Map<TaskId, Lease> held = new ConcurrentHashMap<>();
    private final IndexBuildLimiter indexBuilds = new IndexBuildLimiter();
    private final DirectStore.@Nullable Resources direct;
    private volatile ClusterForeignKeys references = new ClusterForeignKeys(null);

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
        this.pool = new ConnectionPool(server, taskConnections + SPARE_CONNECTIONS);
        this.health = new ServerHealth(pool);
        this.spoolFiles = spoolFiles;
        this.silence = silence;
        this.watch = new SessionWatch(pool, silence);
        DataDirectory directory = dataDirectory == null ? null : new DataDirectory(dataDirectory);
        this.direct = directory == null
                ? null
                : new DirectStore.Resources(directory, new FileJournal(() -> pool.borrow(silence), directory), syncer);
    }

    /** Without one, a task with a foreign key to another table fails. */
    public void useFrontEnd(DataSource frontEnd) {
        references = new ClusterForeignKeys(frontEnd);
    }

    /** Connections are opened one after another, which takes a while if they are many and the server is far away. */
    public void allowSlowConnections() {
        pool.serveOneLoad(silence);
    }

    /** A connection for one task. Unless it is {@link #keep kept}, closing it ends the session and its transaction. */
    public final class Lease implements AutoCloseable {
        private final Connection connection;
        private boolean kept;
        private boolean closed;
        private boolean holding;

        private Lease(Connection connection) {
            this.connection = connection;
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
            VerifyChecksum checksum = task.getVerify() ? VerifyChecksum.of(session, task, columns) : null;
            BatchStore.Company company = new BatchStore.Company(records, checksum);
            try {
                StoreOpener.Opened opened = task.hasOwnTable()
                        ? new TableOpener(session, task, columns).open(spoolFiles, indexBuilds, company)
                        : new StoreOpener(session, task, columns).open(spoolFiles, indexBuilds, direct, company);
                return new LoadTransaction(session, task, opened, checksum, references);
            } catch (StoreFailure failure) {
                throw new StoreException(failure);
            }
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
                pool.discard(connection);
            }
        }
    }

    public Lease lease() throws SQLException {
        return lease(cause -> {});
    }

    /** {@code onLost} is told if {@link #checkLeases} finds the session or the server gone. */
    public Lease lease(Consumer<String> onLost) throws SQLException {
        return lease(Task.getDefaultInstance(), onLost);
    }

    /** As the other, and makes sure that the connection leads to the server and database that the task names. */
    public Lease lease(Task task, Consumer<String> onLost) throws SQLException {
        for (int tries = 0; tries < 2; tries++) {
            Connection connection = pool.borrow();
            try {
                List<Integer> pid = pidIfOn(connection, task.getServerIdentity());
                if (!pid.isEmpty()) {
                    Lease lease = new Lease(connection);
                    watch.add(lease, pid.get(0), Protocol.transactionName(task), onLost);
                    return lease;
                }
            } catch (SQLException failure) {
                pool.discard(connection);
                throw failure;
            }
            pool.discard(connection);
            pool.renew(); // They may be from before a failover.
        }
        throw new SQLException("it has restarted or failed over since the load began", CONNECTION_REJECTED);
    }

    /** The driver's own number for the session is a pooler's invention, if there is one in between. */
    private List<Integer> pidIfOn(Connection connection, String identity) throws SQLException {
        connection.setNetworkTimeout(Runnable::run, (int) silence.toMillis());
        List<Integer> pid = new Session(connection)
                .list(
                        "select pg_catalog.pg_backend_pid() where ? in ('', " + BackEndSql.IDENTITY + ")",
                        row -> row.getInt(1),
                        identity);
        connection.setNetworkTimeout(Runnable::run, 0);
        return pid;
    }

    /** Why the task cannot be stored here now, if so. Asks the server, which takes at most 15 s. */
    public Optional<String> obstacleTo(Task task) {
        return health.obstacle(task.getServer(), task.getServerIdentity());
    }

    /** Makes the next {@link #obstacleTo} ask afresh. */
    public void noteDisconnection() {
        health.doubt();
    }

    /** Whether the server gives a connection within 5 s, and then answers within as long. */
    public boolean answers() {
        try (Connection connection = pool.borrow(ConnectionPool.CONNECT_TIMEOUT)) {
            new Session(connection).run("");
            return true;
        } catch (SQLException failure) {
            return false;
        }
    }

    /** To be called every few seconds, from one thread. It also closes the connections that no task has needed of late. */
    public void checkLeases() {
        watch.check();
        pool.shrink(!watch.isEmpty());
    }

    /** Ends a task's prepared or held transaction. Returns false if there is none, as when someone else has ended it. */
    public boolean finish(Task task, boolean commit) throws SQLException {
        Lease lease = held.remove(task.getId());
        if (lease != null) {
            lease.end(commit);
            return true;
        }
        try (Connection connection = pool.borrow(silence)) {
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
        return new ServerValueParser(() -> pool.borrow(silence), timeZone);
    }

    /** Removes the pages that aborted loads have left on disk. */
    public void sweep() {
        try {
            if (direct != null) {
                direct.journal().sweep();
            }
        } catch (SQLException | IOException failure) {
            LOG.warn("Could not look for files left by aborted loads: {}", failure.toString());
        }
    }

    public static boolean isBusy(SQLException failure) {
        return ServerErrors.isBusy(failure);
    }

    /** Whether the cause, or one behind it, is that a connection could not be had or was lost. */
    public static boolean isDisconnection(Throwable failure) {
        if (failure instanceof SQLTransientConnectionException
                || (failure instanceof SQLException known
                        && String.valueOf(known.getSQLState()).matches("08.*|57P0[123]"))) {
            return true;
        }
        return failure.getCause() != null && isDisconnection(failure.getCause());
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
