package io.paraload.dictionary.catalog;

import io.paraload.dictionary.Sql;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.ds.PGSimpleDataSource;

/** Opens sessions that suit a load, whatever the role or the database sets for its applications. */
final class SessionSource extends PGSimpleDataSource {
    private static final long serialVersionUID = 1;

    /** The load has limits of its own. A commit that was reported must survive a crash. */
    private static final String SETTINGS = """
            select set_config(name, wanted, false) from (values
                ('statement_timeout', '0'), ('transaction_timeout', '0'), ('idle_session_timeout', '0'),
                ('idle_in_transaction_session_timeout', '0'), ('default_transaction_isolation', 'read committed'),
                ('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'))) settings (name, wanted)
            where current_setting(name, true) <> wanted""";

    private static final String CANCELLED = "57014";
    private static final String PROTOCOL_VIOLATION = "08P01";
    private static final int MAX_TRIES = 10;

    /** Shared by the sources of one database. */
    private final AtomicBoolean poolerChecked;

    /** If present, it has the sessions, and our own properties only describe them. */
    private final transient @Nullable BorrowedSessions borrowed;

    SessionSource(AtomicBoolean poolerChecked, @Nullable BorrowedSessions borrowed) {
        this.poolerChecked = poolerChecked;
        this.borrowed = borrowed;
    }

    private Connection open(@Nullable String user, @Nullable String password) throws SQLException {
        return borrowed != null ? borrowed.open(getSocketTimeout()) : super.getConnection(user, password);
    }

    @Override
    public Connection getConnection(@Nullable String user, @Nullable String password) throws SQLException {
        Connection connection = open(user, password);
        try {
            // Before any setting, which a pooler would pass on to its other clients. A pooler makes up the driver's
            // number.
            if (!poolerChecked.get()
                    && processOf(connection)
                            != connection.unwrap(PGConnection.class).getBackendPID()) {
                try (Connection other = open(user, password)) {
                    refuseSharedSessions(connection, other);
                }
            }
            poolerChecked.set(true);
            firstValue(connection, SETTINGS);
            return connection;
        } catch (SQLException failure) {
            Sessions.drop(connection);
            throw failure;
        }
    }

    /** While another client is in a transaction, a pooler that shares sessions has given it ours, or gives us a new one. */
    private static void refuseSharedSessions(Connection connection, Connection other) throws SQLException {
        int ours = processOf(connection);
        boolean shared;
        try {
            Sql.execute(other, "begin");
            shared = processOf(other) == ours || processOf(connection) != ours;
            Sql.execute(other, "rollback");
        } catch (SQLException failure) {
            if (!PROTOCOL_VIOLATION.equals(failure.getSQLState())) {
                throw failure;
            }
            shared = true; // In statement mode no transaction may begin.
        }
        if (shared) {
            throw new SQLException(
                    "it is a connection pooler, such as PgBouncer, in transaction or statement mode, and a load needs"
                            + " sessions of its own; connect to the server itself, or to a pool in session mode",
                    "0A000");
        }
    }

    private static int processOf(Connection connection) throws SQLException {
        return Integer.parseInt(firstValue(connection, "select pg_backend_pid()"));
    }

    /** Leaves no prepared statement behind. The role's statement_timeout still applies, and may be very short. */
    private static String firstValue(Connection connection, String query) throws SQLException {
        for (int tries = 1; ; tries++) {
            try (Statement statement = connection.createStatement();
                    ResultSet rows = statement.executeQuery(query)) {
                return rows.next() ? rows.getString(1) : "";
            } catch (SQLException failure) {
                if (!CANCELLED.equals(failure.getSQLState()) || tries == MAX_TRIES) {
                    throw failure;
                }
            }
        }
    }
}
