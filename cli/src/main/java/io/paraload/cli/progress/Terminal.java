package io.paraload.cli.progress;

import io.paraload.format.internal.Internal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Tells whether someone is watching. Java's own console is also absent when only the input is a pipe. */
public final class Terminal {
    private static final int FILE_TYPE_MASK = 0xF000;
    private static final int CHARACTER_DEVICE = 0x2000;

    private Terminal() {}

    /** Whether standard output and error both go to a terminal that can redraw a line. */
    public static boolean isWatched() {
        String type = System.getenv("TERM");
        return type != null
                && !type.isEmpty()
                && !type.equals("dumb")
                && isTerminal("/dev/fd/1")
                && isTerminal("/dev/fd/2");
    }

    /** Whether standard input is a terminal. */
    @Internal
    public static boolean isInput() {
        return isTerminal("/dev/fd/0");
    }

    private static boolean isTerminal(String descriptor) {
        Path path = Path.of(descriptor);
        try {
            return ((int) Files.getAttribute(path, "unix:mode") & FILE_TYPE_MASK) == CHARACTER_DEVICE
                    && !Files.getAttribute(path, "unix:rdev")
                            .equals(Files.getAttribute(Path.of("/dev/null"), "unix:rdev"));
        } catch (IOException | UnsupportedOperationException unknown) {
            return false;
        }
    }
}
