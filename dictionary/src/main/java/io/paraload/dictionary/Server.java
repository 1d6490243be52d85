package io.paraload.dictionary;

import java.net.ConnectException;
import java.sql.Connection;
import java.sql.SQLException;
import org.postgresql.ds.PGSimpleDataSource;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/** A PostgreSQL database, as the front end or as a back end. */
public record Server(String name, String host, int port, String database, String user, String password) {
    private static final int CONNECT_TIMEOUT_SECONDS = 10;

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
        return source;
    }

    public Connection connect() throws SQLException {
        return connect(dataSource());
    }

    /** Connects through a {@link #dataSource} that the caller has adjusted. */
    public Connection connect(PGSimpleDataSource source) throws SQLException {
        try {
            return source.getConnection();
        } catch (SQLException failure) {
            String cause = failure.getCause() instanceof ConnectException
                    ? "nothing listens there; if the cluster is stopped, run pdstart"
                    : describe(failure);
            throw new SQLException("cannot connect to " + this + ": " + cause, failure.getSQLState(), failure);
        }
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
