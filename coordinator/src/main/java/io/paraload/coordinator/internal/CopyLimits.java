package io.paraload.coordinator.internal;

import java.io.File;
import java.io.IOException;

/** What a temporary copy of an input may take of the disk. */
public final class CopyLimits {
    /** Text shrinks to a tenth or so. Only what repeats itself without end comes near this. */
    public static final int MAX_RATIO = 200;
    /** Up to this, any ratio is allowed. */
    public static final long FREE_BYTES = 1L << 30;
    /** Left to the others that use the disk, the database perhaps among them. */
    private static final int RESERVE_MEBIBYTES = 256;

    private CopyLimits() {}

    public static void checkSpace(File directory) throws IOException {
        if (directory.getTotalSpace() > 0 && directory.getUsableSpace() >> 20 < RESERVE_MEBIBYTES) {
            throw new IOException("less than " + RESERVE_MEBIBYTES + " MiB are left");
        }
    }

    /** {@code advice} says what to do with an input that is no bomb. */
    public static IOException bomb(String advice) {
        return new IOException("it unpacks to more than " + MAX_RATIO
                + " times its size, as a decompression bomb does; if that is right, " + advice);
    }
}
