package io.paraload.worker;

import io.paraload.protocol.internal.RepeatFilter;
import io.paraload.protocol.stream.InboundStream;
import io.paraload.protocol.stream.RowBatch;
import java.util.function.Consumer;

/** The rows that readers send to one task. A range that is read twice gets through once. */
final class PeerRows {
    private final RepeatFilter repeats = new RepeatFilter();
    private final Consumer<RowBatch> task;

    PeerRows(Consumer<RowBatch> task) {
        this.task = task;
    }

    /** Under one lock, so that a reader whose batch is dropped hears its confirmation only once the task has the other's. */
    private synchronized void add(RowBatch batch) {
        if (repeats.isNew(batch.firstLine())) {
            task.accept(batch);
        } else {
            batch.close();
        }
    }

    /** A reader that is lost leaves the task as it is, since another goes on where it stopped. */
    InboundStream newStream(InboundStream.Replies replies) {
        return new InboundStream() {
            @Override
            public void onStart() {}

            @Override
            public void onRows(RowBatch batch) {
                add(batch);
            }

            @Override
            public void onEnd(long rowCount) {
                replies.drained();
            }

            @Override
            public void onClosed(String cause) {}
        };
    }
}
