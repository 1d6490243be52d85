package io.paraload.coordinator.internal.run;

import io.paraload.coordinator.split.Tally;
import java.util.concurrent.CompletableFuture;

/** One pass over a load's input, which gives each task its rows. */
interface RowSource extends AutoCloseable {
    /** Completes at the end of the input, when the tally has the rows of each task and the input's digest. */
    CompletableFuture<Tally> start();

    /** So far. For any thread. */
    Tally tally();

    /** For a pass that is failing. Returns false if there is nothing to find out; else {@link #start}'s future completes. */
    default boolean windDown() {
        return false;
    }

    /** Stops reading. */
    @Override
    void close();
}
