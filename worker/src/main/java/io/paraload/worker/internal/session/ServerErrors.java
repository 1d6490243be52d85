package io.paraload.worker.internal.session;

import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/** Reads the server's errors. {@link ServerRowError} has those that may be one row's fault. */
public final class ServerErrors {
    /** A lock timeout and a deadlock. */
    private static final Set<String> BUSY_STATES = Set.of("55P03", "40P01");
    /** Unique, foreign key and exclusion violations, whose detail is a key; that of others can be a whole row. */
    static final Set<String> KEY_STATES = Set.of("23505", "23503", "23P01");

    private ServerErrors() {}

    public static boolean isBusy(SQLException failure) {
        return BUSY_STATES.contains(String.valueOf(failure.getSQLState()));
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

    /** For want of a right, or because of row security. */
    public static boolean isDenial(SQLException failure) {
        return "42501".equals(failure.getSQLState());
    }

    /** What went wrong, for the operator. */
    public static String describe(SQLException failure) {
        if (isBusy(failure)) {
            return "another session holds a lock on the table";
        }
        ServerErrorMessage said = said(failure);
        if (said == null) {
            Throwable cause = failure.getCause() instanceof SQLException inner ? inner : failure;
            return "the server cannot be reached, or was lost: " + cause.getMessage();
        }
        return "the server says: " + said.getMessage()
                + (KEY_STATES.contains(String.valueOf(said.getSQLState())) ? ": " + said.getDetail() : "");
    }

    /** Null if the error is the driver's own. */
    static @Nullable ServerErrorMessage said(SQLException failure) {
        return failure instanceof PSQLException server ? server.getServerErrorMessage() : null;
    }
}
