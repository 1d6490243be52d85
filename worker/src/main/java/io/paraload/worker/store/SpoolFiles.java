package io.paraload.worker.store;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Makes the files in which rows wait. Each is private and loses its name at once, so no crash leaves one behind. */
public record SpoolFiles(Path directory) {
    public FileChannel create() throws IOException {
        return FileChannel.open(
                Files.createTempFile(directory, "rows", null),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
    }
}
