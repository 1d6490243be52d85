package io.paraload.coordinator.internal.parquet;

import java.util.ArrayList;
import java.util.List;

/**
 * The buffers of one thread's pages, which serve one row group after another. A page is held whole, one for each column,
 * and its header can ask for any amount, so they have a limit together.
 */
final class PageMemory {
    private static final byte[] NONE = new byte[0];

    private final long limitBytes;
    private final List<byte[]> buffers = new ArrayList<>();
    private long bufferBytes;
    private long chargedBytes;

    PageMemory(long limitBytes) {
        this.limitBytes = limitBytes;
    }

    /** The buffer of that number, with room for so many bytes. What it held may be lost. */
    byte[] buffer(int number, int byteCount) throws Unreadable {
        while (buffers.size() <= number) {
            buffers.add(NONE);
        }
        if (buffers.get(number).length < byteCount) {
            bufferBytes -= buffers.set(number, NONE).length;
            checkRoom(byteCount);
            // A little more, so that a slightly longer page does not need another.
            int length = (int) Math.min(byteCount + (long) byteCount / 16, bytesLeft());
            buffers.set(number, new byte[length]);
            bufferBytes += length;
        }
        return buffers.get(number);
    }

    /** For what a column keeps until its row group ends. */
    void charge(long byteCount) throws Unreadable {
        checkRoom(byteCount);
        chargedBytes += byteCount;
    }

    /** Buffers that one row group has made long must not leave the next without room. */
    void beginRowGroup() {
        chargedBytes = 0;
        if (bufferBytes > limitBytes / 2) {
            buffers.clear();
            bufferBytes = 0;
        }
    }

    int bytesLeft() {
        return (int) Math.min(1 << 30, limitBytes - bufferBytes - chargedBytes);
    }

    private void checkRoom(long byteCount) throws Unreadable {
        if (byteCount > bytesLeft()) {
            throw Unreadable.tooLarge("its pages need");
        }
    }
}
