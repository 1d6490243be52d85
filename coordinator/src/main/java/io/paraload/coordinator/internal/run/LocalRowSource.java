package io.paraload.coordinator.internal.run;

import io.paraload.coordinator.internal.plan.LoadPlan;
import io.paraload.coordinator.split.RowSink;
import io.paraload.coordinator.split.Splitter;
import io.paraload.coordinator.split.Tally;
import java.util.concurrent.CompletableFuture;

/** Reads and splits the whole input in this process. */
final class LocalRowSource implements RowSource {
    private final Splitter splitter;

    LocalRowSource(LoadPlan plan, RowSink sink) {
        this.splitter = new Splitter(plan.layout(), plan.input().spec(), sink);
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
