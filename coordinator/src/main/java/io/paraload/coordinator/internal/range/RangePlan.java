package io.paraload.coordinator.internal.range;

import io.paraload.coordinator.split.Tally;
import io.paraload.format.Framing;
import io.paraload.protocol.internal.RangeLines;
import io.paraload.protocol.message.RangeOrder;
import io.paraload.protocol.message.RangeReport;
import io.paraload.protocol.message.ReadPlan;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The ranges of a load's input, and what its passes have learned of them. A range has the records that begin in it, so
 * where its first one begins is known once the range before has been read from its own known start. For any thread.
 */
public final class RangePlan {
    static final int MAX_FILES = RangeLines.MAX_RANGES / 2;

    /** Each range costs a request, and a wait for the workers' confirmation. */
    private static final long MIN_RANGE_BYTES = 512 << 10;

    /** Bounds what is read twice when a reader is lost. */
    private static final long MAX_RANGE_BYTES = 1 << 30;

    /**
     * A range is this share of what is left for each slot. Ranges thus shrink towards the end, where a long one would keep
     * the others waiting.
     */
    private static final int RANGES_LEFT_PER_SLOT = 4;

    /** No range is less than this share of a slot's whole work, so that a larger input does not have more of them. */
    private static final int MAX_RANGES_PER_SLOT = 48;

    /** In a Parquet file, {@code from} and {@code to} count row groups. */
    private record Range(int file, long from, long to, long sizeBytes, boolean beginsFile) {}

    /**
     * Where a range's first record begins. Both lines count through all the files.
     *
     * @param fileLine the first of the range's file
     */
    record Position(int range, long offset, long line, long fileLine) {
        /** False after a file that was left unfinished, when only the lines within each file are right. */
        boolean isExact() {
            return line < RangeLines.MAX_LINES;
        }
    }

    private final List<ReadPlan.File> files;
    private final int recordBytes;
    private final long firstLine;
    private final List<Range> ranges = new ArrayList<>();

    /** One for each range, and one for the end. */
    private final @Nullable Position[] positions;

    /**
     * Cuts the files.
     *
     * @param framing null if each record ends at a line end
     * @param firstLine records that begin before it are skipped
     * @param rangeBytes 0 for sizes that suit that many slots
     */
    public RangePlan(
            List<ReadPlan.File> files, @Nullable Framing framing, long firstLine, long rangeBytes, int slotCount) {
        this.files = files;
        this.recordBytes = framing == null ? 0 : framing.fixedBytes();
        this.firstLine = firstLine;
        long left = files.stream().mapToLong(RangePlan::bytesToRead).sum();
        long least = left / (RangeLines.MAX_RANGES - MAX_FILES) + 1;
        long smallest = Math.max(MIN_RANGE_BYTES, left / ((long) MAX_RANGES_PER_SLOT * slotCount));
        for (int index = 0; index < files.size(); index++) {
            ReadPlan.File file = files.get(index);
            boolean cuts = ReadPlanner.isPlain(file) && file.getTakesRanges() && (framing == null || recordBytes > 0);
            long from = startOf(file);
            List<Long> groups = file.getParquet().getRowGroupBytesList();
            for (boolean first = true, last = false; !last; first = false) {
                long suited =
                        Math.min(MAX_RANGE_BYTES, Math.max(smallest, left / ((long) RANGES_LEFT_PER_SLOT * slotCount)));
                long size = Math.max(least, rangeBytes > 0 ? rangeBytes : suited);
                size = recordBytes == 0 ? size : (size + recordBytes - 1) / recordBytes * recordBytes;
                long to = from + size;
                if (file.hasParquet()) {
                    long wanted = size;
                    for (to = from, size = 0; to < groups.size() && size < wanted; to++) {
                        size += groups.get((int) to);
                    }
                    last = to == groups.size();
                } else {
                    last = !cuts || to >= file.getSizeBytes();
                    size = last ? file.getSizeBytes() - from : size;
                }
                ranges.add(new Range(index, from, last ? Long.MAX_VALUE : to, size, first));
                from = to;
                left -= size;
            }
        }
        this.positions = new Position[ranges.size() + 1];
        positions[0] = new Position(0, ranges.get(0).from(), 1, 1);
    }

    private static long bytesToRead(ReadPlan.File file) {
        return file.hasParquet()
                ? file.getParquet().getRowGroupBytesList().stream()
                        .mapToLong(Long::longValue)
                        .sum()
                : file.getSizeBytes();
    }

    private boolean isOfRowGroups(int range) {
        return files.get(fileOf(range)).hasParquet();
    }

    /** A byte order mark counts in the offsets of a plain file, and is gone from any other's text. */
    private static long startOf(ReadPlan.File file) {
        return ReadPlanner.isPlain(file) ? file.getMarkBytes() : 0;
    }

    public int count() {
        return ranges.size();
    }

    long sizeOf(int range) {
        return ranges.get(range).sizeBytes();
    }

    int fileOf(int range) {
        return ranges.get(range).file();
    }

    boolean skipsLines() {
        return firstLine > 1;
    }

    boolean endsFile(int range) {
        return ranges.get(range).to() == Long.MAX_VALUE;
    }

    synchronized Position first() {
        return Objects.requireNonNull(positions[0]);
    }

    /** The last that is known without a gap before it. */
    synchronized Position furthest() {
        Position furthest = first();
        for (Position position : positions) {
            if (position == null || !position.isExact()) {
                break;
            }
            furthest = position;
        }
        return furthest;
    }

    /** With all that is known of the range by now. */
    synchronized RangeOrder orderFor(int index) {
        Position known = positions[index];
        if (known != null && known.isExact()) {
            return orderAt(known);
        }
        Range range = ranges.get(index);
        return order(index)
                .setFrom(range.from())
                .setExact(range.beginsFile() || recordBytes > 0 || isOfRowGroups(index))
                .setPreambleLines(range.beginsFile() ? files.get(range.file()).getPreambleLines() : 0)
                .build();
    }

    private RangeOrder.Builder order(int index) {
        return RangeOrder.newBuilder()
                .setRange(index)
                .setFile(fileOf(index))
                .setTo(ranges.get(index).to());
    }

    private RangeOrder orderAt(Position at) {
        int preambleLines = files.get(fileOf(at.range())).getPreambleLines();
        return order(at.range())
                .setFrom(at.offset())
                .setExact(true)
                .setSkipLines(Math.max(0, firstLine - at.line()))
                .setPreambleLines(Math.max(0, preambleLines - (at.line() - at.fileLine())))
                .build();
    }

    /** Whether the reader found the records that one reader of the whole input would have. */
    boolean chains(Position at, RangeOrder order, RangeReport report) {
        RangeOrder right = orderAt(at);
        if (report.getStart() < 0) {
            return report.hasCancelled()
                    || at.offset()
                            >= Math.min(
                                    right.getTo(), files.get(right.getFile()).getSizeBytes());
        }
        return report.getStart() == at.offset()
                && order.getSkipLines() == right.getSkipLines()
                && order.getPreambleLines() == right.getPreambleLines();
    }

    /** Notes where the next range begins, given a report that chains. */
    synchronized Position after(Position at, RangeReport report) {
        long line = at.line() + report.getLines();
        long end = isOfRowGroups(at.range())
                ? ranges.get(at.range()).to()
                : report.getStart() < 0 ? at.offset() : report.getEnd();
        Position next = endsFile(at.range())
                ? startOfNextFile(at, line)
                : new Position(at.range() + 1, end, line, at.fileLine());
        positions[next.range()] = next;
        return next;
    }

    /** For a load that is failing: goes on to the next file without knowing how long this one is. */
    synchronized Position skipRestOfFile(Position at) {
        Position next = startOfNextFile(at, at.line() + RangeLines.MAX_LINES);
        if (positions[next.range()] == null) {
            positions[next.range()] = next;
        }
        return Objects.requireNonNull(positions[next.range()]);
    }

    private Position startOfNextFile(Position at, long line) {
        int next = at.range() + 1;
        while (next < count() && !ranges.get(next).beginsFile()) {
            next++;
        }
        return new Position(next, next < count() ? ranges.get(next).from() : 0, line, line);
    }

    /** Returns 0 for a line of a range whose start is not known. A line that is absolute already stays. */
    public synchronized long absolute(long line) {
        int range = RangeLines.rangeOf(line);
        if (range < 0) {
            return line;
        }
        Position at = range < count() ? positions[range] : null;
        return at == null ? 0 : at.line() + RangeLines.linesBefore(line);
    }

    /** Lets the tally tell the file of each line that {@link #absolute} gives. */
    public synchronized void noteFilesIn(Tally tally) {
        for (int range = 0; range < count(); range++) {
            Position at = positions[range];
            if (at != null) {
                tally.noteLine(fileOf(range), at.fileLine());
            }
        }
    }
}
