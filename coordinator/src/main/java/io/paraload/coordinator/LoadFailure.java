package io.paraload.coordinator;

import io.paraload.format.internal.Internal;
import io.paraload.protocol.internal.SqlStates;
import org.jspecify.annotations.Nullable;

/** Why a load did not go through. The message is for the operator. */
public final class LoadFailure extends Exception {
    private static final long serialVersionUID = 1;

    public enum Reason {
        TABLE,
        INPUT,
        ERROR_FILE,
        /** Another load has an RDAREA. */
        LOCKED,
        /** A session that is not a load has the table. */
        TABLE_BUSY,
        CLUSTER,
        WORKER,
        CANCELLED,
        RIGHTS,
        /** The earlier load cannot be resumed. */
        RESUME,
        TOO_MANY_ERRORS
    }

    private final Reason reason;
    private final String sqlState;

    @Internal
    public LoadFailure(Reason reason, String message) {
        this(reason, message, null);
    }

    @Internal
    public LoadFailure(Reason reason, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.reason = reason;
        this.sqlState = SqlStates.of(cause);
    }

    private LoadFailure(LoadFailure failure, String sqlState) {
        super(failure.getMessage(), failure.getCause());
        this.reason = failure.reason;
        this.sqlState = sqlState;
    }

    /** For an error that a worker has reported. */
    @Internal
    public LoadFailure withSqlState(String state) {
        return new LoadFailure(this, state);
    }

    /** That of the server's error behind this one, or "". */
    public String sqlState() {
        return sqlState;
    }

    public Reason reason() {
        return reason;
    }
}
