package io.paraload.coordinator;

import io.paraload.coordinator.internal.run.LoadRecorder;
import io.paraload.format.internal.Internal;

/**
 * Follows one command's load, for whoever shows its progress or reports on it. The load tells it of each chunk and each
 * result, and never of a row; nothing that the load decides depends on it. For any thread.
 */
public final class LoadMeter {
    public enum Phase {
        /** Locking, planning, and waiting for workers to accept. */
        STARTING,
        READING,
        /** All is read, and the workers are not done. */
        STORING,
        /** As STORING, while an index is being built. */
        INDEXING,
        /** Writing the error files, and carrying out the decision. */
        COMMITTING,
        ROLLING_BACK,
        FINISHING
    }

    /**
     * How far the load is.
     *
     * @param bytesExpected 0 if the input's size is not known
     */
    public record Status(
            Phase phase,
            long bytesRead,
            long bytesExpected,
            long rowsRead,
            long rowsRejected,
            int readyCount,
            int taskCount) {}

    private final LoadRecorder recorder = new LoadRecorder();

    public LoadMeter() {}

    /** The side on which the load writes. */
    @Internal
    public LoadRecorder recorder() {
        return recorder;
    }

    public Status status() {
        return recorder.status();
    }

    /** Up to now. */
    public Measurements measurements() {
        return recorder.measurements();
    }
}
