package io.paraload.dictionary.catalog;

import io.paraload.dictionary.Sql;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** What is done with a server's sessions. */
public final class Sessions {
    private static final Duration PAUSE = Duration.ofMillis(20);

    private Sessions() {}

    /** How many more the server, the database and the login would take. */
    public static int freeCount(Connection connection) throws SQLException {
        String free = """
                select least(
                    current_setting('max_connections')::int - current_setting('superuser_reserved_connections')::int
                        - coalesce(current_setting('reserved_connections', true)::int, 0)
                        - (select count(*) from pg_stat_activity where datid is not null),
                    (select datconnlimit - (select count(*) from pg_stat_activity where datid = d.oid)
                     from pg_database d where datname = current_database() and datconnlimit >= 0),
                    (select rolconnlimit - (select count(*) from pg_stat_activity where usesysid = r.oid)
                     from pg_roles r where rolname = session_user and rolconnlimit >= 0))""";
        return Sql.query(connection, free, row -> row.getInt(1)).get(0);
    }

    /** Returns when no session has one of these names, or a name that goes on from one. */
    public static void end(Connection connection, List<String> prefixes, Duration patience) throws SQLException {
        long deadline = System.nanoTime() + patience.toNanos();
        while (!signal(connection, prefixes.toArray(String[]::new))) {
            if (System.nanoTime() - deadline > 0) {
                throw new SQLException("a session of the load did not end within " + patience.toSeconds() + " s");
            }
            LockSupport.parkNanos(PAUSE.toNanos());
        }
    }

    /** Tells those sessions to end, and returns whether there were none left. */
    public static boolean signal(Connection connection, String[] prefixes) throws SQLException {
        String terminate = """
                select pg_terminate_backend(pid) from pg_stat_activity
                where datname = current_database() and application_name || ':' ^@ any (?::text[])""";
        return Sql.query(connection, terminate, row -> true, (Object) prefixes).isEmpty();
    }

    /** Of a transaction whose session has ended. */
    public static boolean hasCommitted(Connection connection, String transactionId) throws SQLException {
        String status = Sql.query(
                        connection,
                        "select coalesce(pg_xact_status(?::xid8), 'forgotten')",
                        row -> row.getString(1),
                        transactionId)
                .get(0);
        if (!status.matches("committed|aborted")) {
            throw new SQLException("the transaction " + transactionId + " is " + status);
        }
        return status.equals("committed");
    }

    /** Closes a connection on which nothing is left to lose. */
    public static void drop(@Nullable Connection connection) {
        try {
            if (connection != null) {
                connection.close();
            }
        } catch (SQLException ignored) {
            // It is gone either way, and this must not turn a committed load into a failed one.
        }
    }
}
