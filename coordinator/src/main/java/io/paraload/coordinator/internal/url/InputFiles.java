package io.paraload.coordinator.internal.url;

import io.paraload.coordinator.FileErrors;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** What a load does with an input file, whether that is on this host, at a URL or in an archive. */
public final class InputFiles {
    /** What detection reads. The rest of an object may be left to the workers. */
    private static final int HEAD_BYTES = 1 << 20;

    private InputFiles() {}

    /** Why it cannot be read, if so. This pins the version of an object. */
    public static Optional<String> obstacleTo(Path file) {
        if (file instanceof UrlPath url) {
            try {
                url.object().pin();
                return Optional.empty();
            } catch (IOException failure) {
                return Optional.of(String.valueOf(failure.getMessage()));
            }
        }
        if (file instanceof NamedPath) {
            return Optional.empty();
        }
        if (Files.isDirectory(file)) {
            return Optional.of("it is a directory");
        }
        return Files.isReadable(file)
                ? Optional.empty()
                : Optional.of(
                        Files.notExists(file)
                                ? "no such file" + FileErrors.adviceOnName(file.toString())
                                : "permission denied");
    }

    /** Whether it has a size, and gives the same bytes when it is opened again. */
    public static boolean isRegular(Path file) {
        return file instanceof UrlPath url
                ? url.object().version().filter(ObjectVersion::isPinned).isPresent()
                : file instanceof MemberPath || (!(file instanceof NamedPath) && Files.isRegularFile(file));
    }

    /** 0 if it is not known. */
    public static long sizeOf(Path file) {
        if (file instanceof MemberPath member) {
            return member.sizeBytes();
        }
        return file instanceof UrlPath url
                ? Math.max(
                        0, url.object().version().map(ObjectVersion::sizeBytes).orElse(0L))
                : file instanceof PipePath ? 0 : file.toFile().length();
    }

    /** The file, URL or pipe that holds it: the outermost archive of a member, and else the input itself. */
    public static Path originOf(Path file) {
        return file instanceof MemberPath member
                ? member.origin().path()
                : file instanceof PipePath pipe ? pipe.name() : file;
    }

    /** Whether writing to a path would overwrite that input. */
    public static boolean isSame(Path written, Path input) throws IOException {
        Path origin = originOf(input);
        return !(origin instanceof NamedPath)
                && Files.exists(written)
                && Files.exists(origin)
                && Files.isSameFile(written, origin);
    }

    public static boolean isOneOf(Path file, List<Path> others) throws IOException {
        for (Path other : others) {
            if (isSame(file, other)) {
                return true;
            }
        }
        return false;
    }

    public static InputStream openStream(Path file) throws IOException {
        if (file instanceof MemberPath member) {
            return member.content().open();
        }
        if (file instanceof PipePath pipe) {
            return pipe.stream();
        }
        return file instanceof UrlPath url ? url.object().open(0, HEAD_BYTES) : new FileInputStream(file.toFile());
    }

    public static boolean hasParquetName(Path file) {
        return file.toString().toLowerCase(Locale.ROOT).endsWith(".parquet");
    }

    public static ReadableByteChannel openChannel(Path file) throws IOException {
        return file instanceof NamedPath ? Channels.newChannel(openStream(file)) : FileChannel.open(file);
    }
}
