package io.paraload.api;

import io.paraload.coordinator.LoadMeter;
import java.util.OptionalLong;

/** How far a load is. The counts start again if the load has to read its input a second time. */
public final class LoadProgress {
    public enum Phase {
        /** Locking the table, and detecting the format. */
        STARTING,
        /** Reading and storing rows. */
        READING,
        /** All is read, and the server is not done. */
        STORING,
        INDEXING,
        COMMITTING,
        ROLLING_BACK,
        FINISHING
    }

    private final LoadMeter.Status status;

    LoadProgress(LoadMeter.Status status) {
        this.status = status;
    }

    public Phase phase() {
        return switch (status.phase()) {
            case STARTING -> Phase.STARTING;
            case READING -> Phase.READING;
            case STORING -> Phase.STORING;
            case INDEXING -> Phase.INDEXING;
            case COMMITTING -> Phase.COMMITTING;
            case ROLLING_BACK -> Phase.ROLLING_BACK;
            case FINISHING -> Phase.FINISHING;
        };
    }

    /** After any decompression. */
    public long bytesRead() {
        return status.bytesRead();
    }

    /** Empty for a stream, a compressed file or one that is recoded, and before the reading begins. */
    public OptionalLong totalBytes() {
        return status.bytesExpected() == 0 ? OptionalLong.empty() : OptionalLong.of(status.bytesExpected());
    }

    /** None of them is committed before the end. */
    public long rowsRead() {
        return status.rowsRead();
    }

    /** So far. */
    public long rowsRejected() {
        return status.rowsRejected();
    }

    @Override
    public String toString() {
        return phase() + ": " + rowsRead() + " rows read, " + rowsRejected() + " rejected";
    }
}
