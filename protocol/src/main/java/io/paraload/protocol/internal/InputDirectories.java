package io.paraload.protocol.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The directories whose files a worker may read. */
public final class InputDirectories {
    private InputDirectories() {}

    /** Links are followed first, and a file outside is refused in the same words whether or not it exists. */
    public static Path resolve(List<Path> directories, String name) throws IOException {
        Path file = Path.of(name);
        for (Path directory : directories) {
            if (file.isAbsolute()
                    && Files.isRegularFile(file)
                    && Files.isDirectory(directory)
                    && file.toRealPath().startsWith(directory.toRealPath())) {
                return file.toRealPath();
            }
        }
        throw new IOException("it is not a regular file within that worker's inputDirectories, which cluster.json names"
                + (file.isAbsolute() ? "" : "; the path must be absolute"));
    }
}
