package io.paraload.dictionary;

import io.paraload.dictionary.internal.ConnectFailure;
import io.paraload.dictionary.internal.SessionSettings;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.postgresql.ds.PGSimpleDataSource;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/**
 * A PostgreSQL database, as the front end or as a back end.
 *
 * @param sslMode as libpq spells it, or null for {@code prefer}
 */
public record Server(
        String name,
        String host,
        int port,
        String database,
        String user,
        String password,
        @Nullable String sslMode,
        @Nullable Path sslRootCertificate) {
    private static final int CONNECT_TIMEOUT_SECONDS = 10;

    public Server(String name, String host, int port, String database, String user, String password) {
        this(name, host, port, database, user, password, null, null);
    }

    Server as(String otherUser, String otherPassword) {
        return new Server(name, host, port, database, otherUser, otherPassword, sslMode, sslRootCertificate);
    }

    public PGSimpleDataSource dataSource() {
        PGSimpleDataSource source = new PGSimpleDataSource();
        source.setServerNames(new String[] {host});
        source.setPortNumbers(new int[] {port});
        source.setDatabaseName(database);
        source.setUser(user);
        source.setPassword(password);
        source.setApplicationName("paraload");
        source.setAssumeMinServerVersion("15");
        source.setConnectTimeout(CONNECT_TIMEOUT_SECONDS);
        source.setLoginTimeout(CONNECT_TIMEOUT_SECONDS);
        source.setTcpKeepAlive(true);
        if (sslMode != null) {
            source.setSslMode(sslMode);
        }
        if (sslRootCertificate != null) {
            source.setSslRootCert(sslRootCertificate.toString());
        }
        return source;
    }

    /** With the settings that our own statements rely on. */
    public Connection connect() throws SQLException {
        return SessionSettings.apply(connect(dataSource()));
    }

    /** Likewise, and the connection is given up when an answer takes longer than that. */
    public Connection connect(Duration patience) throws SQLException {
        PGSimpleDataSource source = dataSource();
        source.setSocketTimeout((int) patience.toSeconds());
        source.setLoginTimeout((int) Math.min(CONNECT_TIMEOUT_SECONDS, patience.toSeconds()));
        return SessionSettings.apply(connect(source));
    }

    /** Connects through a {@link #dataSource} that the caller has adjusted. The role's own settings stay. */
    public Connection connect(PGSimpleDataSource source) throws SQLException {
        try {
            return source.getConnection();
        } catch (SQLException failure) {
            String cause = failure.getCause() instanceof ConnectException
                    ? "nothing listens there; if the cluster is stopped, run pdstart"
                    : describe(failure);
            throw new ConnectFailure(this, cause, failure);
        }
    }

    /** As {@link #describe}, but a lost connection is told with this server's name. */
    public String explain(SQLException failure) {
        String state = String.valueOf(failure.getSQLState());
        String said = describe(failure);
        if (ConnectFailure.isBehind(failure) || !(state.startsWith("08") || state.startsWith("57P"))) {
            return said;
        }
        return failure.getCause() instanceof SocketTimeoutException
                ? this + " did not answer in time"
                : "lost " + this + ": " + said.replaceFirst("\\.$", "");
    }

    /** What the server or the driver said, on one line and without the statement. */
    public static String describe(SQLException failure) {
        SQLException first = failure.getNextException() != null ? failure.getNextException() : failure;
        ServerErrorMessage said = first instanceof PSQLException server ? server.getServerErrorMessage() : null;
        if (said == null) {
            return String.valueOf(first.getMessage());
        }
        return said.getMessage()
                + (said.getDetail() == null ? "" : ": " + said.getDetail().replace('\n', ' '));
    }

    /** Leaves out the password. */
    @Override
    public String toString() {
        return name + " at " + host + ":" + port;
    }
}
