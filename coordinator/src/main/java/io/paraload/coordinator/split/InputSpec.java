package io.paraload.coordinator.split;

import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.format.DatDialect;
import java.nio.file.Path;
import java.util.List;

/**
 * What to read.
 *
 * @param firstLine records that begin before it are skipped; lines count from 1 through all the files
 * @param maxRecordBytes without the line end; a longer record fails the load
 * @param chunkBytes how much a thread takes at a time, or 0 for a size that suits the table
 */
public record InputSpec(
        List<Path> files,
        DatDialect dialect,
        long firstLine,
        int maxRecordBytes,
        int threadCount,
        int chunkBytes,
        Reading reading) {
    /** For DAT files. */
    public InputSpec(
            List<Path> files, DatDialect dialect, long firstLine, int maxRecordBytes, int threadCount, int chunkBytes) {
        this(files, dialect, firstLine, maxRecordBytes, threadCount, chunkBytes, new DatReading(files, dialect));
    }

    /** Stands for standard input. */
    public static final Path STANDARD_INPUT = Path.of("-");

    public static boolean isRereadable(Path file) {
        return !file.equals(STANDARD_INPUT) && InputFiles.isRegular(file);
    }

    public boolean isRereadable() {
        return reading.isRepeatable() && files.stream().allMatch(InputSpec::isRereadable);
    }
}
