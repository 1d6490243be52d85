package io.paraload.dictionary.internal;

import java.util.Properties;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGProperty;
import org.postgresql.plugin.AuthenticationPlugin;
import org.postgresql.plugin.AuthenticationRequestType;
import org.postgresql.util.PSQLException;
import org.postgresql.util.PSQLState;

/** Tells a missing password from other refusals. The driver gives them all one SQLSTATE, and translates their texts. */
public final class PasswordPlugin implements AuthenticationPlugin {
    /** The server has asked for one. */
    public static final class NoPassword extends PSQLException {
        private static final long serialVersionUID = 1;

        NoPassword() {
            super("the server wants a password, and none was given", PSQLState.CONNECTION_REJECTED);
        }
    }

    private final @Nullable String password;

    /** The driver calls this. */
    public PasswordPlugin(Properties connection) {
        this.password = PGProperty.PASSWORD.getOrDefault(connection);
    }

    @Override
    public char @Nullable [] getPassword(AuthenticationRequestType type) throws PSQLException {
        if (password != null && !password.isEmpty()) {
            return password.toCharArray();
        }
        if (type == AuthenticationRequestType.GSS) {
            return null; // A ticket may do.
        }
        throw new NoPassword();
    }
}
