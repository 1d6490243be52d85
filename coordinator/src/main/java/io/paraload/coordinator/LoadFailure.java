package io.paraload.coordinator;

import io.paraload.format.internal.Internal;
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

    @Internal
    public LoadFailure(Reason reason, String message) {
        this(reason, message, null);
    }

    @Internal
    public LoadFailure(Reason reason, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }
}
