package io.paraload.coordinator.internal.run;

import io.paraload.coordinator.split.Splitter;
import io.paraload.coordinator.split.Tally;
import java.util.concurrent.CompletableFuture;

/** Reads and splits the whole input in this process. */
final class LocalRowSource implements RowSource {
    private final Splitter splitter;

    LocalRowSource(Splitter splitter) {
        this.splitter = splitter;
    }

    @Override
    public CompletableFuture<Tally> start() {
        return splitter.start();
    }

    @Override
    public Tally tally() {
        return splitter.tally();
    }

    @Override
    public void close() {
        splitter.close();
    }
}
