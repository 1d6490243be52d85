package io.paraload.dictionary.internal;

import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;

/** The connections that definition statements use beside the dictionary's own. They are kept from one to the next. */
public final class Connections implements AutoCloseable {
    private static final int PROBE_SECONDS = 5;

    private final Map<Server, Connection> open = new HashMap<>();

    /** In autocommit mode, and with no limit on the time that a statement takes. */
    public Connection to(Server server) throws SQLException {
        Connection connection = open.get(server);
        if (connection == null || !connection.isValid(PROBE_SECONDS)) {
            connection = server.connect();
            open.put(server, connection);
            // So that the server gives up a long statement, and its locks, once we are killed.
            Sql.execute(
                    connection,
                    "select set_config('client_connection_check_interval', '1000', false) where version() !~* 'visual|mingw'");
        }
        return connection;
    }

    /** Which ends their transactions, unless those are prepared. */
    @Override
    public void close() throws SQLException {
        for (Connection connection : open.values()) {
            connection.close();
        }
        open.clear();
    }
}
