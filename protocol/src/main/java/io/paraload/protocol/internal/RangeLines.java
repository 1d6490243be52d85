package io.paraload.protocol.internal;

import io.paraload.protocol.message.RangeReport;

/**
 * The line numbers of rows that a reader has read. It cannot know how many lines lie before its range, so the high bits
 * hold the range's index plus one, and the low bits the lines before the row in that range. They sort as the input does.
 */
public final class RangeLines {
    public static final int MAX_RANGES = 1 << 16;
    private static final int LINE_BITS = 40;

    /** No input has so many. */
    public static final long MAX_LINES = 1L << LINE_BITS;

    private RangeLines() {}

    public static long firstOf(int range) {
        return (range + 1L) << LINE_BITS;
    }

    /** -1 for a line that is counted through all the files. */
    public static int rangeOf(long line) {
        return (int) (line >>> LINE_BITS) - 1;
    }

    public static long linesBefore(long line) {
        return line & (MAX_LINES - 1);
    }

    /** The length of the range's records. */
    public static long bytesOf(RangeReport report) {
        return report.getStart() < 0 ? 0 : report.getEnd() - report.getStart();
    }
}
