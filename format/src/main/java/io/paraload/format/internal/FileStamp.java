package io.paraload.format.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The identity, size and times of a regular file, which show whether it has been written since. A program can set the
 * modification time back, as {@code cp -p} does, but not the status change time. That one also moves with a new name,
 * owner or mode, which therefore cannot be told from a write.
 */
public record FileStamp(Path file, @Nullable Object key, long sizeBytes, FileTime modified, FileTime statusChanged) {
    private static final String ATTRIBUTES = "unix:isRegularFile,fileKey,size,lastModifiedTime,ctime";

    /** Linux takes a file's times from a clock that ticks every 10 ms at the slowest. */
    private static final Duration TICK = Duration.ofMillis(20);

    /** For file systems that keep whole seconds, or only even ones. */
    private static final Duration COARSE_TICK = Duration.ofSeconds(2).plus(TICK);

    /** Says what became of a file, as the rest of a sentence that begins with its name. */
    public static final class Changed extends IOException {
        private static final long serialVersionUID = 1;

        private Changed(String how) {
            super("changed during the load: " + how
                    + "; let its writer finish, or make a copy that nothing touches, and load again");
        }
    }

    /** Empty for what is no regular file, such as a pipe. A file that has just been written makes this wait one tick. */
    public static Optional<FileStamp> take(Path file) throws IOException {
        Optional<FileStamp> stamp = read(file);
        stamp.ifPresent(FileStamp::awaitNextTick);
        return stamp;
    }

    private static Optional<FileStamp> read(Path file) throws IOException {
        Map<String, Object> found;
        try {
            found = Files.readAttributes(file, ATTRIBUTES);
        } catch (NoSuchFileException gone) {
            return Optional.empty();
        }
        return Boolean.TRUE.equals(found.get("isRegularFile"))
                ? Optional.of(new FileStamp(
                        file,
                        found.get("fileKey"),
                        (Long) Objects.requireNonNull(found.get("size")),
                        (FileTime) Objects.requireNonNull(found.get("lastModifiedTime")),
                        (FileTime) Objects.requireNonNull(found.get("ctime"))))
                : Optional.empty();
    }

    /** A second write within the tick of the last would leave the times as they are. */
    private void awaitNextTick() {
        Instant last = statusChanged.toInstant();
        Duration tick = last.equals(last.truncatedTo(ChronoUnit.SECONDS)) ? COARSE_TICK : TICK;
        Duration left = Duration.between(Instant.now(), last.plus(tick));
        // More than a tick is left only where a file server's clock is ahead, and then ours tells nothing.
        if (!left.isNegative() && left.compareTo(tick) <= 0) {
            try {
                Thread.sleep(left.toMillis() + 1);
            } catch (InterruptedException stopped) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** If this returns, all that has been read from the file since the stamp was taken is of one version. */
    public void check() throws IOException {
        FileStamp now = read(file).orElseThrow(() -> new Changed("it was renamed or removed"));
        if (!Objects.equals(key, now.key)) {
            throw new Changed("another file has taken its name");
        }
        compareWith(now);
    }

    /** For a file that has been read to its end. It may be moved away, but a write means that it was not complete. */
    public void checkIfStillThere() throws IOException {
        FileStamp now = read(file).orElse(null);
        if (now != null && Objects.equals(key, now.key)) {
            compareWith(now);
        }
    }

    private void compareWith(FileStamp now) throws Changed {
        checkSize(now.sizeBytes);
        if (!modified.equals(now.modified)) {
            throw new Changed("it was rewritten");
        }
        if (!statusChanged.equals(now.statusChanged)) {
            throw new Changed("it was rewritten, or its links, owner or mode were changed");
        }
    }

    private void checkSize(long nowBytes) throws Changed {
        if (nowBytes != sizeBytes) {
            throw new Changed("it had " + sizeBytes + " bytes, and now has " + nowBytes);
        }
    }

    /** All of the version that was stamped. */
    public byte[] readAllBytes() throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        check();
        checkSize(bytes.length); // A network file system may answer for the size from its cache.
        return bytes;
    }
}
