package io.paraload.coordinator;

import io.paraload.protocol.message.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * How one RDAREA fared.
 *
 * @param rowsLoaded 0 unless they are committed
 * @param startedAtMillis by the worker's clock, or 0 if the task never started
 * @param path how the rows were stored, if they were
 */
public record RdareaResult(
        String name,
        String server,
        State state,
        long rowsLoaded,
        long rowsRejected,
        long valuesCut,
        long startedAtMillis,
        @Nullable StorePath path,
        String pathReason) {

    public enum State {
        COMMITTED,
        FAILED,
        /** Through another's failure. */
        ROLLED_BACK,
        /** A server was lost at the commit; the next command settles it. */
        PENDING
    }

    public ReturnCode returnCode() {
        return switch (state) {
            case COMMITTED -> rowsRejected > 0 ? ReturnCode.WARNING : ReturnCode.NORMAL;
            case FAILED, ROLLED_BACK, PENDING -> ReturnCode.ERROR;
        };
    }
}
