package io.paraload.coordinator;

import io.paraload.format.internal.Internal;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;

/** Words for file errors, of which the JDK gives the commonest with nothing but the path. */
public final class FileErrors {
    private FileErrors() {}

    /** "" for a name in ASCII. Another may be on disk in the encoding of the script that made it. */
    @Internal
    public static String adviceOnName(String missing) {
        return missing.chars().allMatch(character -> character < 0x80)
                ? ""
                : " (its name is looked for in " + System.getProperty("native.encoding") + ", the locale's encoding)";
    }

    public static String describe(IOException failure) {
        if (failure instanceof NoSuchFileException) {
            return failure.getMessage() + ": no such file or directory"
                    + adviceOnName(String.valueOf(failure.getMessage()));
        }
        if (failure instanceof AccessDeniedException) {
            return failure.getMessage() + ": permission denied";
        }
        return failure.getMessage() == null ? failure.toString() : failure.getMessage();
    }
}
