package io.paraload.coordinator.internal.range;

import io.paraload.coordinator.split.Reading;
import io.paraload.format.internal.FileStamp;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.zip.CRC32C;

/**
 * Tells whether two hosts see the same file under one name. A shared file system shows both the same inode and times,
 * and no program can set the time of the last status change. A copy does not pass, since only reading all of it could
 * show that it is equal.
 */
public final class FileFingerprint {
    private static final int SAMPLE_COUNT = 8;
    private static final int SAMPLE_BYTES = 512;

    private FileFingerprint() {}

    public static String of(FileStamp stamp) throws IOException {
        CRC32C samples = new CRC32C();
        try (FileChannel file = FileChannel.open(stamp.file())) {
            for (int i = 0; i < SAMPLE_COUNT; i++) {
                ByteBuffer sample = ByteBuffer.allocate(SAMPLE_BYTES);
                Reading.fill(
                        file.position(Math.max(0, stamp.sizeBytes() - SAMPLE_BYTES) / (SAMPLE_COUNT - 1) * i), sample);
                samples.update(sample.flip());
            }
        }
        Object inode = Files.getAttribute(stamp.file(), "unix:ino");
        stamp.check();
        return inode + " " + stamp.sizeBytes() + " " + stamp.modified() + " " + stamp.statusChanged() + " "
                + Long.toHexString(samples.getValue());
    }
}
