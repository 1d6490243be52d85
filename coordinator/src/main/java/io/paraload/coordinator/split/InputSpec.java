package io.paraload.coordinator.split;

import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.format.DatDialect;
import io.paraload.format.internal.Internal;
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

    @Internal
    public InputSpec readBy(Reading other) {
        return new InputSpec(files, dialect, firstLine, maxRecordBytes, threadCount, chunkBytes, other);
    }

    /** A file may hold nothing but its header. One that is shorter still is not what the job expects. */
    @Internal
    public void checkFirstLineExists(long lineAfterLast) throws InputException {
        if (lineAfterLast > 1 && lineAfterLast < firstLine) {
            throw new InputException(
                    "-r " + firstLine + " is past the end of the input, whose last line is " + (lineAfterLast - 1));
        }
    }

    public boolean isRereadable() {
        return reading.isRepeatable() && files.stream().allMatch(InputSpec::isRereadable);
    }
}
