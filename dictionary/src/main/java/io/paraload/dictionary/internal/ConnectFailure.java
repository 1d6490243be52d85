package io.paraload.dictionary.internal;

import java.sql.SQLException;

/** No session was opened, as opposed to one that was lost. The message names the server. */
public final class ConnectFailure extends SQLException {
    private static final long serialVersionUID = 1;

    public ConnectFailure(Object server, String cause, SQLException failure) {
        super("cannot connect to " + server + ": " + cause, failure.getSQLState(), failure);
    }

    /** Also for one that has been passed on inside another. */
    public static boolean isBehind(SQLException failure) {
        return failure instanceof ConnectFailure || failure.getCause() instanceof ConnectFailure;
    }
}
