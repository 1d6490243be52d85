package io.paraload.cli.internal.job;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A file that takes its name only once it is whole and on disk. Only its owner can read it. A pipe or a device is written as it is. */
final class DraftFile implements Closeable {
    private static final String SUFFIX = ".pdcopy";
    private static final Path STANDARD_OUTPUT = Path.of("/dev/stdout");

    private final Path target;
    private final @Nullable Path draft;
    private final FileChannel channel;

    DraftFile(Path named) throws IOException {
        if (Files.exists(named)
                && Files.exists(STANDARD_OUTPUT)
                && Files.isSameFile(named, STANDARD_OUTPUT)
                && !named.toString().equals("/dev/null")) {
            throw new IOException(
                    "it is the standard output, where messages would get into the backup; use a named pipe");
        }
        if (Files.exists(named) && !Files.isRegularFile(named)) {
            target = named;
            draft = null;
            channel = FileChannel.open(named, StandardOpenOption.WRITE);
            return;
        }
        target = Files.exists(named) ? named.toRealPath() : named.toAbsolutePath();
        Path directory = Objects.requireNonNull(target.getParent()).toRealPath();
        if (Files.exists(target) && !Files.isWritable(target)) {
            throw new AccessDeniedException(named.toString());
        }
        String prefix = "." + target.getFileName() + ".";
        removeAbandoned(directory, prefix);
        draft = Files.createTempFile(directory, prefix, SUFFIX);
        draft.toFile().deleteOnExit();
        channel = FileChannel.open(draft, StandardOpenOption.WRITE);
        try {
            channel.tryLock();
        } catch (IOException ignored) {
            // On a file system without locks, no draft is taken for abandoned either.
        }
    }

    /** Those of a command that was killed, whose locks have gone with it. */
    private static void removeAbandoned(Path directory, String prefix) throws IOException {
        String pattern = Pattern.quote(prefix) + "\\d+" + Pattern.quote(SUFFIX);
        try (DirectoryStream<Path> drafts = Files.newDirectoryStream(
                directory,
                file -> file.getFileName().toString().matches(pattern)
                        && Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS))) {
            for (Path file : drafts) {
                try (FileChannel other = FileChannel.open(file, StandardOpenOption.WRITE)) {
                    if (other.tryLock() != null) {
                        Files.delete(file);
                    }
                } catch (IOException | OverlappingFileLockException ignored) {
                    // It is someone else's.
                }
            }
        }
    }

    OutputStream stream() {
        return Channels.newOutputStream(channel);
    }

    void sync() throws IOException {
        if (draft != null) {
            channel.force(true);
        }
    }

    /** After {@link #sync}. */
    void publish() throws IOException {
        if (draft != null) {
            Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
            try (FileChannel directory = FileChannel.open(Objects.requireNonNull(draft.getParent()))) {
                directory.force(true);
            }
        }
    }

    @Override
    public void close() throws IOException {
        try (channel) {
            if (draft != null) {
                Files.deleteIfExists(draft);
            }
        }
    }
}
