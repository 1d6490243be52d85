package io.paraload.coordinator.internal;

/** Sees each record of a text file before it is routed, for what no worker could know. For one thread. */
public interface RecordScreen {
    enum Verdict {
        ROW,
        /** It is counted as skipped. */
        SKIPPED,
        REJECTED,
        /** The load cannot go on, since it is not known where this record ends. */
        FATAL
    }

    /** Forgets the records since the last {@link #endChunk}, as a chunk may be split again. */
    void beginChunk(byte[] bytes, int length);

    Verdict judge(byte[] bytes, int start, int end, int lineCount);

    void endChunk();

    /** Why a record gets that verdict. */
    String reasonFor(Verdict verdict);
}
