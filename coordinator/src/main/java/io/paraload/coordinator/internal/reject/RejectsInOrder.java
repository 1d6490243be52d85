package io.paraload.coordinator.internal.reject;

import io.paraload.protocol.message.Reject;
import java.io.IOException;
import java.io.InputStream;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;

/** The rejects of several spools, by their lines. */
final class RejectsInOrder {
    private record Head(Reject reject, InputStream rest) {}

    private final Queue<Head> heads =
            new PriorityQueue<>(Comparator.comparingLong(head -> head.reject().getLine()));

    RejectsInOrder(List<RejectSpool> spools) throws IOException {
        for (RejectSpool spool : spools) {
            for (InputStream run : spool.seal()) {
                offerNext(run);
            }
        }
    }

    boolean hasNext() {
        return !heads.isEmpty();
    }

    Reject next() throws IOException {
        Head head = heads.remove();
        offerNext(head.rest());
        return head.reject();
    }

    private void offerNext(InputStream run) throws IOException {
        Reject next = Reject.parseDelimitedFrom(run);
        if (next != null) {
            heads.add(new Head(next, run));
        }
    }
}
