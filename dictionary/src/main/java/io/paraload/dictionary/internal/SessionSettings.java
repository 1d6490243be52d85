package io.paraload.dictionary.internal;

import io.paraload.dictionary.Sql;
import java.sql.Connection;
import java.sql.SQLException;

/** What our sessions rely on, whatever the server, the database or the role has for its defaults. */
public final class SessionSettings {
    private static final int FIRST_VERSION_WITH_TRANSACTION_TIMEOUT = 17;

    /** Limits that are meant for queries would cut a load's commit in two. Each of our waits sets its own. */
    private static final String NO_TIMEOUTS = "set statement_timeout = 0; set lock_timeout = 0;"
            + " set idle_in_transaction_session_timeout = 0; set idle_session_timeout = 0;";

    /** A look that follows a lock must see what the lock's last holder committed. */
    private static final String READ_COMMITTED = "set default_transaction_isolation = 'read committed';";

    /**
     * A decision must be on disk before anyone hears it. Any other value than off says how long to wait for standbys, and
     * stays. It is set all the same, so that a reload of the server's configuration cannot turn it off.
     */
    private static final String DURABLE_COMMITS = "select set_config('synchronous_commit',"
            + " coalesce(nullif(current_setting('synchronous_commit'), 'off'), 'on'), false)";

    private SessionSettings() {}

    /** Takes one round trip. Closes the connection if that fails. */
    public static Connection apply(Connection connection) throws SQLException {
        try {
            boolean hasTransactionTimeout =
                    connection.getMetaData().getDatabaseMajorVersion() >= FIRST_VERSION_WITH_TRANSACTION_TIMEOUT;
            Sql.execute(
                    connection,
                    (hasTransactionTimeout ? "set transaction_timeout = 0;" : "")
                            + NO_TIMEOUTS
                            + READ_COMMITTED
                            + DURABLE_COMMITS);
            return connection;
        } catch (SQLException failure) {
            connection.close();
            throw failure;
        }
    }
}
