package io.paraload.dictionary.catalog;

import io.paraload.dictionary.Sql;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.sql.DataSource;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.TransactionState;

/**
 * Sessions from an application's data source. A load changes their settings and takes locks that last as long as they
 * do, so none goes back to a pool alive: it is closed first, and the pool replaces it.
 */
final class BorrowedSessions {
    private static final String NOT_SUPPORTED = "0A000";
    private static final String ROLE_AND_PATH = "select current_user || ' ' || current_setting('search_path')";

    private final DataSource source;
    private final Set<BaseConnection> inUse = ConcurrentHashMap.newKeySet();

    BorrowedSessions(DataSource source) {
        this.source = source;
    }

    static void requireOurDriver(Connection connection) throws SQLException {
        if (!connection.isWrapperFor(BaseConnection.class)) {
            throw new SQLException(
                    "the data source must give connections of the PostgreSQL JDBC driver", NOT_SUPPORTED);
        }
    }

    Connection open(int timeoutSeconds) throws SQLException {
        Connection handle = source.getConnection();
        BaseConnection session = handle.unwrap(BaseConnection.class);
        if (!inUse.add(session)) {
            throw new SQLException(
                    "the data source gave the same connection twice, and a load needs several of its own",
                    NOT_SUPPORTED);
        }
        try {
            refuseWorkInProgress(session);
        } catch (SQLException failure) {
            inUse.remove(session);
            Sessions.drop(handle);
            throw failure;
        }
        Connection connection = endingOnClose(session, handle);
        try {
            leaveTransaction(session);
            session.setReadOnly(false);
            session.setNetworkTimeout(Runnable::run, timeoutSeconds * 1000);
            return connection;
        } catch (SQLException failure) {
            Sessions.drop(connection);
            throw failure;
        }
    }

    private static boolean isInTransaction(BaseConnection session) {
        return session.getTransactionState() != TransactionState.IDLE;
    }

    /** It is the application's to commit or roll back. */
    private static void refuseWorkInProgress(BaseConnection session) throws SQLException {
        if (isInTransaction(session)
                && Sql.exists(session, "select where pg_current_xact_id_if_assigned() is not null")) {
            throw new SQLException(
                    "the data source gave a connection with uncommitted changes, and a load cannot join a transaction",
                    NOT_SUPPORTED);
        }
    }

    /** A pool without auto-commit has not committed its SET statements, and they decide which table a name means. */
    private static void leaveTransaction(BaseConnection session) throws SQLException {
        if (isInTransaction(session)) {
            List<String> before = Sql.query(session, ROLE_AND_PATH, row -> row.getString(1));
            session.setAutoCommit(true);
            if (!before.equals(Sql.query(session, ROLE_AND_PATH, row -> row.getString(1)))) {
                throw new SQLException(
                        "the data source sets the role or the search_path for one transaction only, and a load has several; use SET, not SET LOCAL",
                        NOT_SUPPORTED);
            }
        }
        session.setAutoCommit(true);
    }

    private Connection endingOnClose(BaseConnection session, Connection handle) {
        AtomicBoolean returned = new AtomicBoolean();
        return (Connection) Proxy.newProxyInstance(
                BorrowedSessions.class.getClassLoader(),
                new Class<?>[] {Connection.class},
                (proxy, method, arguments) -> {
                    String name = method.getName();
                    try {
                        return name.equals("equals") ? isSame(proxy, arguments[0]) : method.invoke(session, arguments);
                    } catch (InvocationTargetException failure) {
                        throw Objects.requireNonNull(failure.getCause());
                    } finally {
                        if ((name.equals("close") || name.equals("abort")) && !returned.getAndSet(true)) {
                            inUse.remove(session);
                            Sessions.drop(handle);
                        }
                    }
                });
    }

    @SuppressWarnings("ReferenceEquality") // A proxy equals only itself.
    private static boolean isSame(Object proxy, Object other) {
        return proxy == other;
    }
}
