package io.paraload.coordinator.internal.url;

import io.paraload.format.internal.FileStamp;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * An input file in an archive.
 *
 * @param archive the innermost, which may be a member itself
 * @param within the path inside it, or "" for a copy of all of it
 * @param sizeBytes as it would lie on disk once it is extracted
 */
public record MemberPath(Path archive, String within, Origin origin, long sizeBytes, Content content)
        implements NamedPath {
    /**
     * The outermost archive.
     *
     * @param stamp from before it was listed, if it is a file of this host
     */
    public record Origin(Path path, @Nullable FileStamp stamp) {}

    /** For any thread, and as often as needed. */
    public interface Content {
        InputStream open() throws IOException;
    }

    /** For all the bytes of a pipe. */
    public static MemberPath copyOf(Path pipe, long sizeBytes, Content content) {
        return new MemberPath(pipe, "", new Origin(pipe, null), sizeBytes, content);
    }

    @Override
    public String toString() {
        return within.isEmpty() ? archive.toString() : archive + "/" + within;
    }
}
