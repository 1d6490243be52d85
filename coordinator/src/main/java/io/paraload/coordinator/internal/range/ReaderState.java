package io.paraload.coordinator.internal.range;

import io.paraload.protocol.message.RangeOrder;
import io.paraload.protocol.message.RangeProgress;
import java.util.HashSet;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;

/** What a {@link RangeDealer} knows of one reader. */
final class ReaderState {
    /** One range that it is reading. */
    static final class Assignment {
        final RangeOrder order;
        final long startMillis;
        RangeProgress progress = RangeProgress.getDefaultInstance();
        long progressMillis;
        boolean cancelled;

        Assignment(RangeOrder order, long nowMillis) {
            this.order = order;
            this.startMillis = nowMillis;
            this.progressMillis = nowMillis;
        }
    }

    final String address;
    final int slotCount;
    final Map<Integer, Assignment> assignments = new TreeMap<>();

    /** The tasks that it has no way to. It is of use only if they are all lost anyway. */
    final Set<Integer> unreached = new HashSet<>();

    String unreachedCause = "";

    // Of the ranges that it has finished.
    private long bytes;
    private long millis;

    ReaderState(String address, int slotCount) {
        this.address = address;
        this.slotCount = slotCount;
    }

    void noteFinished(long byteCount, long tookMillis) {
        bytes += byteCount;
        millis += tookMillis;
    }

    /** How long it would take for that many, if it has shown its speed. */
    OptionalDouble millisFor(long byteCount) {
        return bytes == 0 ? OptionalDouble.empty() : OptionalDouble.of((double) byteCount * millis / bytes);
    }
}
