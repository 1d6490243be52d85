package io.paraload.protocol.internal;

import java.util.Arrays;
import java.util.Objects;

/**
 * Lets through what each range gives, once, however many readers read it, one after another or side by side. That holds
 * because each of them sends the same pieces, in order, from the range's start. For one thread at a time.
 */
public final class RepeatFilter {
    private long[] lastLines = new long[0];

    /** Takes a piece's first line, as {@link RangeLines} spells it. */
    public boolean isNew(long line) {
        int range = Objects.checkIndex(RangeLines.rangeOf(line), RangeLines.MAX_RANGES);
        if (range >= lastLines.length) {
            lastLines = Arrays.copyOf(lastLines, range + 1 + range / 4);
        }
        boolean isNew = line > lastLines[range];
        lastLines[range] = Math.max(line, lastLines[range]);
        return isNew;
    }
}
