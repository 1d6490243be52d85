package io.paraload.protocol.internal;

import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** The server's codes for its errors, which unlike their texts are the same in every language and release. */
public final class SqlStates {
    public static final String UNIQUE_VIOLATION = "23505";

    private SqlStates() {}

    /** The first among a failure and its causes, or "". */
    public static String of(@Nullable Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof SQLException known && known.getSQLState() != null) {
                return known.getSQLState();
            }
        }
        return "";
    }
}
