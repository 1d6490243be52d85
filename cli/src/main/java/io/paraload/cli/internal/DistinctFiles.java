package io.paraload.cli.internal;

import io.paraload.cli.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps the files that a command names apart. */
public final class DistinctFiles {
    private DistinctFiles() {}

    /** Refuses, before anything is written, to write over a file that the command reads or also writes. */
    public static void require(@Nullable Path... files) throws Refusal, IOException {
        List<Path> named = Stream.of(files)
                .filter(Objects::nonNull)
                .map(file -> file.toAbsolutePath().normalize())
                .toList();
        for (int one = 0; one < named.size(); one++) {
            for (Path other : named.subList(0, one)) {
                Path file = named.get(one);
                if (file.equals(other)
                        || (Files.isRegularFile(file) && Files.isRegularFile(other) && Files.isSameFile(file, other))) {
                    throw new Refusal(file + " is named twice; give each file a name of its own");
                }
            }
        }
    }
}
