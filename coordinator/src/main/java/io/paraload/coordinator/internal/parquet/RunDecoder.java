package io.paraload.coordinator.internal.parquet;

import io.paraload.format.internal.text.Bytes;
import java.util.Arrays;

/** The encoding of levels and of dictionary indexes: runs of one number, between groups of bit-packed ones. For one thread. */
final class RunDecoder {
    private static final int GROUP_VALUES = 8;

    private final byte[] bytes;
    private final int end;
    private final int width;

    /** Of the next run's header. */
    private long position;

    private long leftInRun;
    private boolean isPacked;
    private int repeated;
    private long bitPosition;

    RunDecoder(byte[] bytes, int start, int end, int width) throws Unreadable {
        if (width < 0 || width > Integer.SIZE) {
            throw Unreadable.damaged("a page has numbers of " + width + " bits");
        }
        this.bytes = bytes;
        this.position = start;
        this.end = end;
        this.width = width;
    }

    /** Passes over the next numbers if it can tell at once that all are this one. */
    boolean skipsIfAll(int value, int count) throws Unreadable {
        beginRun();
        boolean skips = !isPacked && repeated == value && leftInRun >= count;
        leftInRun -= skips ? count : 0;
        return skips;
    }

    void read(int[] into, int count) throws Unreadable {
        for (int done = 0; done < count; ) {
            beginRun();
            int taken = (int) Math.min(leftInRun, count - done);
            if (isPacked) {
                unpack(into, done, done + taken);
            } else {
                Arrays.fill(into, done, done + taken, repeated);
            }
            leftInRun -= taken;
            done += taken;
        }
    }

    /** Some writers leave out the padding of the last group, so only the bits that are read must be there. */
    private void unpack(int[] into, int from, int to) throws Unreadable {
        long bit = bitPosition;
        bitPosition += (long) (to - from) * width;
        if (bitPosition > (long) end * Byte.SIZE) {
            throw tooShort();
        }
        long mask = (1L << width) - 1;
        for (int i = from; i < to; i++) {
            into[i] = (int) (Bytes.word(bytes, (int) (bit >>> 3)) >>> (bit & 7) & mask);
            bit += width;
        }
    }

    private void beginRun() throws Unreadable {
        while (leftInRun == 0) {
            long header = 0;
            int next = 0x80;
            for (int shift = 0; next >= 0x80; shift += 7) {
                if (position >= end || shift > Integer.SIZE) {
                    throw tooShort();
                }
                next = bytes[(int) position++] & 0xFF;
                header |= (long) (next & 0x7F) << shift;
            }
            isPacked = (header & 1) == 1;
            leftInRun = (header >>> 1) * (isPacked ? GROUP_VALUES : 1);
            if (isPacked) {
                bitPosition = position * Byte.SIZE;
                position += (header >>> 1) * width;
            } else {
                int byteCount = (width + Byte.SIZE - 1) / Byte.SIZE;
                repeated = (int) (Bytes.word(bytes, (int) position) & ((1L << (Byte.SIZE * byteCount)) - 1));
                position += byteCount;
                if (position > end) {
                    throw tooShort();
                }
            }
        }
    }

    private static Unreadable tooShort() {
        return Unreadable.damaged("a page ends before its last value");
    }
}
