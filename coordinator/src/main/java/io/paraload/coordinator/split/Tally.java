package io.paraload.coordinator.split;

import io.paraload.format.internal.Internal;
import io.paraload.protocol.internal.RangeLines;
import io.paraload.protocol.message.RangeReport;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32C;

/** What has been read, and where it went. Written by the thread whose turn it is, and read by any. */
public final class Tally {
    public record Place(Path file, long line) {}

    private final Reading reading;
    private final List<Path> files;
    private final long[] firstLines;
    private final long[] sent;
    private final long[] withheld;
    private final CRC32C checksum = new CRC32C();
    /** Of the ranges that readers have read. A pass has either those or chunks. */
    private int rangesChecksum;

    // Of the ranges that are being read, or that wait for one before them.
    private long unconfirmedRows;
    private long unconfirmedBytes;

    private long read;
    private long bytes;
    private long skipped;
    private long rejected;
    private long stopLine;

    private int lastNotedFile;
    private int lastFoundFile;

    Tally(InputSpec input, int rdareaCount) {
        this.reading = input.reading();
        this.files = input.files();
        this.firstLines = new long[files.size()];
        this.sent = new long[rdareaCount];
        this.withheld = new long[rdareaCount];
        Arrays.fill(firstLines, Long.MAX_VALUE);
    }

    @Internal
    public synchronized void noteLine(int fileIndex, long line) {
        firstLines[fileIndex] = Math.min(firstLines[fileIndex], line);
        lastNotedFile = Math.max(lastNotedFile, fileIndex);
    }

    synchronized void addRead(int rowCount, byte[] records, int byteCount) {
        checksum.update(records, 0, byteCount);
        read += rowCount;
        bytes += byteCount;
    }

    /** Ranges come in the order of the input. */
    @Internal
    public synchronized void addRange(RangeReport range) {
        long byteCount = RangeLines.bytesOf(range);
        rangesChecksum = Crc32c.combine(rangesChecksum, range.getChecksum(), byteCount);
        read += range.getRows();
        bytes += byteCount;
        skipped += range.getRowsSkipped();
        rejected += range.getRowsRejected();
        for (int i = 0; i < range.getRowsSentCount(); i++) {
            sent[i] += range.getRowsSent(i);
        }
    }

    /** Only for show. Both are 0 at the end of the input. */
    @Internal
    public synchronized void setUnconfirmed(long rowCount, long byteCount) {
        unconfirmedRows = rowCount;
        unconfirmedBytes = byteCount;
    }

    synchronized void writeTo(RangeReport.Builder range) {
        range.setRows(read).setRowsSkipped(skipped).setRowsRejected(rejected).setChecksum((int) checksum.getValue());
        Arrays.stream(sent).forEach(range::addRowsSent);
    }

    synchronized void addSent(int rdareaIndex, int rowCount) {
        sent[rdareaIndex] += rowCount;
    }

    synchronized void addWithheld(int rdareaIndex) {
        withheld[rdareaIndex]++;
    }

    /** The RDAREA's rows that were rejected here, and so not sent. */
    @Internal
    public synchronized long rowsWithheld(int rdareaIndex) {
        return withheld[rdareaIndex];
    }

    synchronized void addSkipped() {
        skipped++;
    }

    synchronized void noteStop(long line) {
        stopLine = line;
    }

    /** Whether the reading ended at a bad row, as it was told to. */
    public synchronized boolean isStopped() {
        return stopLine > 0;
    }

    synchronized void addRejected() {
        rejected++;
    }

    /** That of the bad row at which the reading ended, counted through all the files, or 0. */
    public synchronized long stopLine() {
        return stopLine;
    }

    /** The file, and the line in it, of a line counted through all the files. */
    public synchronized Place placeOf(long line) {
        int index = fileIndexOf(line);
        return new Place(files.get(index), line - firstLines[index] + 1);
    }

    /** What {@link #placeOf} counts in the file of that line. */
    @Internal
    public String unitOf(long line) {
        return reading.ofFile(fileIndexOf(line)).countsRows() ? "row" : "line";
    }

    /** Lines are mostly asked for in order, so it walks from the last answer. */
    @Internal
    public synchronized int fileIndexOf(long line) {
        int index = lastFoundFile;
        while (index < lastNotedFile && (firstLines[index + 1] <= line || firstLines[index + 1] == Long.MAX_VALUE)) {
            index++;
        }
        while (firstLines[index] > line) {
            index--;
        }
        lastFoundFile = index;
        return index;
    }

    /** Tells an input from one that has changed, however it was cut into chunks. It is stored, so its form must stay. */
    public synchronized String digest() {
        return read + ":" + bytes + ":" + Integer.toHexString((int) checksum.getValue() ^ rangesChecksum);
    }

    public synchronized long rowsRead() {
        return read + unconfirmedRows;
    }

    public synchronized long bytesRead() {
        return bytes + unconfirmedBytes;
    }

    public synchronized long rowsSent(int rdareaIndex) {
        return sent[rdareaIndex];
    }

    public synchronized long rowsSkipped() {
        return skipped;
    }

    /** Those that were sent nowhere. */
    public synchronized long rowsRejected() {
        return rejected;
    }
}
