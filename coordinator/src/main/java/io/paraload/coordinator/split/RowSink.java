package io.paraload.coordinator.split;

import io.paraload.format.internal.Internal;
import io.paraload.protocol.message.Reject;
import java.io.IOException;

/** Takes what the splitter makes, in the order of the input and from one thread at a time. */
public interface RowSink {
    /** Rows as {@code RowBatch.putRow} lays them out, valid during the call. */
    void rows(int rdareaIndex, long firstLine, byte[] rows, int offset, int length);

    /** A row whose key is unreadable or has no RDAREA. */
    void reject(Reject reject) throws IOException;

    /** A row of that RDAREA that the {@link Sieve} has withheld. */
    @Internal
    default void reject(int rdareaIndex, Reject reject) throws IOException {
        reject(reject);
    }

    /** Ends a chunk, and may wait for room. */
    void flush() throws InterruptedException;

    /** How many rows have been read so far. */
    default void noteRead(long rowCount) {}
}
