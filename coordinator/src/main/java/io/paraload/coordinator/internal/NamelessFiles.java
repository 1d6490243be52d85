package io.paraload.coordinator.internal;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;

/** Temporary files that have no name, so that no crash leaves one behind. */
public final class NamelessFiles {
    private NamelessFiles() {}

    /** Opens a file that has just been made, and removes its name. Not as a channel, which an interrupt would close for all threads. */
    public static RandomAccessFile open(Path made) throws IOException {
        try {
            return new RandomAccessFile(made.toFile(), "rw");
        } finally {
            Files.delete(made);
        }
    }
}
