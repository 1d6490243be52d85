package io.paraload.coordinator.internal.parquet;

import io.paraload.format.internal.text.Bytes;
import java.util.Arrays;
import org.apache.parquet.format.Encoding;
import org.jspecify.annotations.Nullable;

/** A leaf's definition levels, or its repetition levels, a batch at a time. For one thread. */
final class Levels {
    final int[] batch;

    private final int highest;
    private final int width;
    private @Nullable RunDecoder runs;
    /** How many at the start of the batch are known to be the highest, which spares a column without nulls the work. */
    private int highestCount;

    // For the oldest encoding, whose bits run from the high end of each byte.
    private byte[] packed = new byte[0];
    private long bitPosition;

    Levels(int highest, int batchSize) {
        this.highest = highest;
        this.width = Integer.SIZE - Integer.numberOfLeadingZeros(highest);
        this.batch = new int[batchSize];
    }

    /** For a page of the first version, which has none if all are 0. Returns where they end. */
    int openFirstVersion(@Nullable Encoding encoding, PageReader.Page page, int start, int count) throws Unreadable {
        if (highest == 0) {
            return start;
        }
        long end = encoding == Encoding.BIT_PACKED
                ? start + ((long) count * width + Byte.SIZE - 1) / Byte.SIZE
                : start + Integer.BYTES + (Bytes.word(page.bytes(), start) & 0xFFFFFFFFL);
        if (end > page.length() || (encoding != Encoding.BIT_PACKED && encoding != Encoding.RLE)) {
            throw Unreadable.damaged("a page's levels cannot be read");
        }
        runs = encoding == Encoding.RLE ? new RunDecoder(page.bytes(), start + Integer.BYTES, (int) end, width) : null;
        packed = page.bytes();
        bitPosition = (long) start * Byte.SIZE;
        return (int) end;
    }

    /** Returns where they end. */
    int openSecondVersion(PageReader.Page page, int start, int length) throws Unreadable {
        runs = new RunDecoder(page.bytes(), start, start + length, width);
        return start + length;
    }

    /** Reads the next batch. Returns how many of it are the highest level. */
    int read(int count) throws Unreadable {
        if (highest == 0 || (runs != null && runs.skipsIfAll(highest, count))) {
            Arrays.fill(batch, Math.min(highestCount, count), count, highest);
            highestCount = Math.max(highestCount, count);
            return count;
        }
        highestCount = 0;
        if (runs != null) {
            runs.read(batch, count);
        } else {
            readBitPacked(count);
        }
        int found = 0;
        for (int i = 0; i < count; i++) {
            if (batch[i] > highest) {
                throw Unreadable.damaged("a level is higher than its column has");
            }
            found += batch[i] == highest ? 1 : 0;
        }
        return found;
    }

    private void readBitPacked(int count) {
        for (int i = 0; i < count; i++) {
            long bits = Long.reverseBytes(Bytes.word(packed, (int) (bitPosition >>> 3))) << (bitPosition & 7);
            batch[i] = (int) (bits >>> (Long.SIZE - width));
            bitPosition += width;
        }
    }
}
