package io.paraload.coordinator.split;

import com.google.protobuf.ByteString;
import io.paraload.coordinator.internal.RecordScreen;
import io.paraload.coordinator.internal.Wording;
import io.paraload.dictionary.table.Partition;
import io.paraload.format.Framing;
import io.paraload.format.RecordScanner;
import io.paraload.format.RowDecoder;
import io.paraload.format.RowFault;
import io.paraload.format.RowWriter;
import io.paraload.protocol.message.Reject;
import io.paraload.protocol.stream.RowBatch;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Sorts one chunk's records by RDAREA, and holds the result until it is the chunk's turn. For one thread. */
final class ChunkSplitter {
    private static final int UNREADABLE = -2;
    private static final int SKIPPED = -3;
    private static final int NO_ROW = -4;
    private static final int OUT_OF_ORDER = -5;
    private static final int SCREENED_OUT = -6;
    private static final int DUPLICATE = -7;
    private static final int NO_RDAREA = -1;

    private final Layout layout;
    private final InputSpec input;
    private final int maxRecordBytes;
    private final Sieve sieve;
    private final boolean sifts;
    private final @Nullable KeyOrder order;

    /** For a table that is not partitioned and has several writers. */
    private final @Nullable CRC32C spreader;

    private final Router router;
    private final UnroutedKeys unroutedKeys;
    private final int[] keyColumns;
    private final RowWriter[] keyWriters;
    private final int[] rdareaOfLeaf;
    private final int[] partitionOfLeaf;

    // Of the file that the last chunk came from.
    private Reading reading;
    private Framing scanner;
    private @Nullable RecordScreen screen;
    private RowDecoder decoder;
    private byte[] tag;

    private int recordCount;
    private int[] recordEnds = new int[1024];
    private int[] recordLines = new int[1024];
    private int[] recordLeaves = new int[1024];

    /** Of a record that is rejected: the RDAREA that its key names, or {@code NO_RDAREA}. Only set when sifting. */
    private int[] recordRdareas = new int[1024];

    private long lastLine = Long.MAX_VALUE;
    private int lineCount;
    private int unroutedCount;
    private int noRowCount;
    private int position;
    private boolean tooLong;
    private boolean broken;
    private boolean unsure;
    private boolean stopped;

    private final int[] rowCounts;
    /** First the size of each RDAREA's part of {@code sorted}, then its start, and at last its end. */
    private final int[] regions;

    private byte[] sorted = new byte[0];

    /** With an {@code order}, which all threads share, a chunk may be split only in its turn. */
    ChunkSplitter(Layout layout, InputSpec input, @Nullable KeyOrder order) {
        this.layout = layout;
        this.maxRecordBytes = input.maxRecordBytes();
        this.input = input;
        turnTo(input.reading().ofFile(0));
        this.sieve = layout.sieve();
        this.order = order;

        this.spreader = layout.isSpread() ? new CRC32C() : null;
        this.router = new Router(layout.root());
        this.unroutedKeys = new UnroutedKeys(layout.columns(), router);
        this.keyColumns = router.keyColumns();
        this.keyWriters = router.keyWriters();
        this.rowCounts = new int[layout.rdareas().size()];
        this.regions = new int[rowCounts.length];
        List<Partition.Leaf> leaves = layout.leaves();
        this.rdareaOfLeaf = new int[leaves.size()];
        this.partitionOfLeaf = new int[leaves.size()];
        int[] partitionCounts = new int[rowCounts.length];
        for (int i = 0; i < leaves.size(); i++) {
            rdareaOfLeaf[i] = layout.rdareas().indexOf(leaves.get(i).rdarea());
            partitionOfLeaf[i] = rdareaOfLeaf[i] < 0 ? 0 : partitionCounts[rdareaOfLeaf[i]]++;
        }
        this.sifts = !sieve.isNone() || Arrays.stream(rdareaOfLeaf).anyMatch(rdarea -> rdarea < 0);
    }

    private void turnTo(Reading file) {
        Framing framing = file.newFraming();
        reading = file;
        scanner = framing != null ? framing : file.newLineScanner(input.dialect());
        screen = file.newScreen();
        decoder = file.newDecoder(layout.columns());
        tag = file.tag();
    }

    /** Takes the chunk to begin with a record. Those that begin in its first {@code skipLines} lines are skipped, and the others in its first {@code preambleLines} are no rows. */
    void split(Chunk chunk, long skipLines, long preambleLines) {
        split(chunk, skipLines, preambleLines, chunk.length);
    }

    /** As the other, but it stops with the record that begins at that line of the chunk, counted from 0. */
    void splitUpTo(long line, Chunk chunk, long skipLines, long preambleLines) {
        lastLine = line;
        split(chunk, skipLines, preambleLines);
        lastLine = Long.MAX_VALUE;
    }

    /** As the other, for the records that begin before {@code limit}. */
    void split(Chunk chunk, long skipLines, long preambleLines, int limit) {
        Reading file = input.reading().ofFile(chunk.fileIndex);
        if (!file.equals(reading)) {
            turnTo(file);
        }
        noRowCount = 0;
        recordCount = 0;
        lineCount = 0;
        unroutedCount = 0;
        position = 0;
        tooLong = false;
        broken = false;
        unsure = false;
        stopped = false;
        if (screen != null) {
            screen.beginChunk(chunk.bytes, chunk.length);
        }
        Arrays.fill(rowCounts, 0);
        Arrays.fill(regions, 0);
        boolean more = true;
        while (more && position < limit) {
            more = routeRecord(chunk, skipLines, preambleLines);
        }

        int total = 0;
        for (int i = 0; i < regions.length; i++) {
            int size = regions[i];
            regions[i] = total;
            total += size;
        }
        if (sorted.length < total) {
            sorted = new byte[total + total / 8];
        }
        scatter(chunk.bytes);
    }

    private boolean routeRecord(Chunk chunk, long skipLines, long preambleLines) {
        byte[] bytes = chunk.bytes;
        int start = position;
        int end = scanner.recordEnd(bytes, start, chunk.length);
        if (end < 0) {
            broken = end == Framing.BROKEN;
            end = chunk.length;
            if (broken || !chunk.endsFile || !scanner.mayEndHere()) {
                tooLong = !broken && end - start > maxRecordBytes + 1;
                return false;
            }
        }
        if (end - start > maxRecordBytes && RecordScanner.contentEnd(bytes, start, end) - start > maxRecordBytes) {
            tooLong = true;
            return false;
        }
        int leaf;
        RecordScreen.Verdict verdict;
        if (lineCount < skipLines || decoder.isSkipped(bytes, start)) {
            leaf = SKIPPED;
        } else if (lineCount < preambleLines || decoder.isBlank(bytes, start, end)) {
            leaf = NO_ROW;
            noRowCount++;
        } else if (screen != null
                && (verdict = screen.judge(bytes, start, end, scanner.lineCount(bytes, start)))
                        != RecordScreen.Verdict.ROW) {
            unsure = verdict == RecordScreen.Verdict.FATAL;
            if (unsure) {
                return false;
            }
            leaf = verdict == RecordScreen.Verdict.SKIPPED ? SKIPPED : SCREENED_OUT;
        } else if (spreader != null) {
            // By content, so that a resumed load gives each writer the same rows.
            spreader.reset();
            spreader.update(bytes, start, end - start);
            leaf = (int) ((spreader.getValue() * rowCounts.length) >>> Integer.SIZE);
        } else {
            leaf = decoder.decodeColumns(bytes, start, end, keyColumns, keyWriters) ? router.route() : UNREADABLE;
        }
        if (recordCount == recordEnds.length) {
            growRecords();
        }
        if (sifts) {
            recordRdareas[recordCount] = leaf >= 0 && layout.ofRdareas() ? rdareaOfLeaf[leaf] : NO_RDAREA;
            leaf = leaf > SKIPPED ? sift(leaf, bytes, start, end) : leaf;
        }
        if (leaf >= 0) {
            rowCounts[rdareaOfLeaf[leaf]]++;
            regions[rdareaOfLeaf[leaf]] += RowBatch.ROW_HEADER_BYTES + tag.length + end - start;
        } else {
            unroutedCount++;
        }
        recordEnds[recordCount] = end;
        recordLines[recordCount] = lineCount;
        recordLeaves[recordCount++] = leaf;
        stopped |= lineCount >= lastLine;
        lineCount += scanner.lineCount(bytes, start);
        position = end;
        return !stopped;
    }

    private int sift(int routed, byte[] bytes, int start, int end) {
        int leaf = routed >= 0 && rdareaOfLeaf[routed] < 0 ? Router.NO_LEAF : routed;
        if (leaf == Router.NO_LEAF && sieve.skipsHomeless()) {
            return SKIPPED;
        }
        if (leaf >= 0 && sieve.checksRows() && !decoder.check(bytes, start, end)) {
            leaf = UNREADABLE;
        } else if (leaf >= 0 && order != null) {
            leaf = switch (order.offer(decoder, bytes, start, end, rdareaOfLeaf[leaf])) {
                case TAKEN -> leaf;
                case OUT_OF_ORDER -> OUT_OF_ORDER;
                case DUPLICATE -> DUPLICATE;
            };
        }
        stopped = leaf < 0 && sieve.stopsAtBadRow();
        return leaf;
    }

    /** Whether the last of the whole records is a bad one, with which the input is to end. */
    boolean isStopped() {
        return stopped;
    }

    /** That at which the last of the whole records begins, counted from 0. */
    int lastRecordLine() {
        return recordLines[recordCount - 1];
    }

    boolean isNextBroken() {
        return broken || unsure;
    }

    /** Of the record after the whole ones, which begins at that offset of its file. */
    String describeDamage(long offset, int bytesLeft) {
        if (screen != null && unsure) {
            return screen.reasonFor(RecordScreen.Verdict.FATAL);
        }
        return scanner.describeDamage(offset, bytesLeft)
                + (screen != null && !scanner.mayEndHere()
                        ? ", or give --quote none if the file does not use quoting"
                        : "");
    }

    private void growRecords() {
        recordEnds = Arrays.copyOf(recordEnds, recordCount * 2);
        recordLines = Arrays.copyOf(recordLines, recordCount * 2);
        recordLeaves = Arrays.copyOf(recordLeaves, recordCount * 2);
        recordRdareas = Arrays.copyOf(recordRdareas, recordCount * 2);
    }

    private void scatter(byte[] bytes) {
        int start = 0;
        for (int i = 0; i < recordCount; i++) {
            int leaf = recordLeaves[i];
            int end = recordEnds[i];
            if (leaf >= 0) {
                int rdarea = rdareaOfLeaf[leaf];
                regions[rdarea] = tag.length == 0
                        ? RowBatch.putRow(
                                sorted,
                                regions[rdarea],
                                recordLines[i],
                                partitionOfLeaf[leaf],
                                bytes,
                                start,
                                end - start)
                        : RowBatch.extendRow(
                                sorted,
                                regions[rdarea],
                                RowBatch.putRow(
                                        sorted,
                                        regions[rdarea],
                                        recordLines[i],
                                        partitionOfLeaf[leaf],
                                        tag,
                                        0,
                                        tag.length),
                                bytes,
                                start,
                                end - start);
            }
            start = end;
        }
    }

    /** The lines of the whole records. */
    int lineCount() {
        return lineCount;
    }

    /** The bytes of the whole records. What follows is one that is unfinished or {@link #isNextTooLong too long}. */
    int splitBytes() {
        return position;
    }

    boolean isNextTooLong() {
        return tooLong;
    }

    void emit(Chunk chunk, long firstLine, RowSink sink, Tally tally) throws IOException {
        if (screen != null) {
            screen.endChunk();
        }
        tally.addRead(recordCount - noRowCount, chunk.bytes, position);
        int start = 0;
        for (int rdarea = 0; rdarea < regions.length; rdarea++) {
            if (rowCounts[rdarea] > 0) {
                sink.rows(rdarea, firstLine, sorted, start, regions[rdarea] - start);
                tally.addSent(rdarea, rowCounts[rdarea]);
            }
            start = regions[rdarea];
        }
        for (int i = 0; unroutedCount > 0 && i < recordCount; i++) {
            if (recordLeaves[i] == SKIPPED) {
                tally.addSkipped();
            } else if (recordLeaves[i] < 0 && recordLeaves[i] != NO_ROW) {
                Reject reject = reject(chunk.bytes, i, firstLine);
                if (sifts && recordRdareas[i] != NO_RDAREA) {
                    sink.reject(recordRdareas[i], reject);
                    tally.addWithheld(recordRdareas[i]);
                } else {
                    sink.reject(reject);
                }
                tally.addRejected();
            }
        }
    }

    private Reject reject(byte[] bytes, int record, long firstLine) {
        int start = record == 0 ? 0 : recordEnds[record - 1];
        int end = recordEnds[record];
        RowFault fault =
                switch (recordLeaves[record]) {
                    case UNREADABLE -> decoder.explain(bytes, start, end);
                    case OUT_OF_ORDER ->
                        clusterKeyFault(
                                RowFault.OUT_OF_ORDER,
                                bytes,
                                start,
                                end,
                                " is out of the order of the cluster key; sort the input, or give -x");
                    case DUPLICATE ->
                        clusterKeyFault(
                                RowFault.DUPLICATE,
                                bytes,
                                start,
                                end,
                                " is the unique cluster key of an earlier row; correct or remove one of the two");
                    case SCREENED_OUT ->
                        new RowFault(
                                RowFault.BAD_FIELDS,
                                "",
                                Objects.requireNonNull(screen).reasonFor(RecordScreen.Verdict.REJECTED));
                    default -> homeless(bytes, start, end);
                };
        Reject.Builder reject = Reject.newBuilder();
        if (recordLeaves[record] == Router.NO_LEAF) {
            unroutedKeys.of(decoder, bytes, start, end).ifPresent(reject::setKey);
        }
        return reject.setLine(firstLine + recordLines[record])
                .setErrorNumber(fault.errorNumber())
                .setColumn(fault.column())
                .setCause(fault.cause())
                .setRecord(ByteString.copyFrom(decoder.original(bytes, start, end)))
                .build();
    }

    private String show(byte[] bytes, int start, int end, int[] columns) {
        return Arrays.stream(columns)
                .mapToObj(column -> decoder.show(bytes, start, end, column))
                .collect(Collectors.joining(", "));
    }

    private RowFault clusterKeyFault(int errorNumber, byte[] bytes, int start, int end, String cause) {
        int[] columns = Objects.requireNonNull(order).columns();
        return new RowFault(
                errorNumber, layout.columns().get(columns[0]).name(), show(bytes, start, end, columns) + cause);
    }

    private RowFault homeless(byte[] bytes, int start, int end) {
        String key = show(bytes, start, end, keyColumns);
        boolean ofOne =
                layout.rdareas().size() == 1 && Arrays.stream(rdareaOfLeaf).anyMatch(rdarea -> rdarea < 0);
        String column = layout.columns().get(keyColumns[0]).name();
        return new RowFault(
                RowFault.NO_RDAREA,
                column,
                key
                        + (ofOne
                                ? " does not meet the storage condition of "
                                        + layout.rdareas().get(0)
                                : layout.ofRdareas() ? Wording.HIRDB.noPlace() : Wording.PLAIN.noPlace()));
    }
}
