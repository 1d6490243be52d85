package io.paraload.coordinator.internal.reject;

import io.paraload.protocol.message.Reject;
import java.io.IOException;
import java.io.InputStream;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.LongUnaryOperator;

/** The rejects of several spools, by their lines. */
final class RejectsInOrder {
    private record Head(Reject reject, InputStream rest) {}

    private final Queue<Head> heads =
            new PriorityQueue<>(Comparator.comparingLong(head -> head.reject().getLine()));

    private final LongUnaryOperator lines;

    RejectsInOrder(List<RejectSpool> spools, LongUnaryOperator lines) throws IOException {
        this.lines = lines;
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
        for (Reject next = Reject.parseDelimitedFrom(run); next != null; next = Reject.parseDelimitedFrom(run)) {
            long line = lines.applyAsLong(next.getLine());
            if (line > 0 || next.getLine() == 0) {
                heads.add(new Head(
                        line == next.getLine()
                                ? next
                                : next.toBuilder().setLine(line).build(),
                        run));
                return;
            }
        }
    }
}
