package io.paraload.api;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What a load did. If it succeeded, rows read = loaded + rejected + skipped. */
public final class LoadResult {
    private final io.paraload.coordinator.LoadResult result;

    LoadResult(io.paraload.coordinator.LoadResult result) {
        this.result = result;
    }

    /** Without a header. */
    public long rowsRead() {
        return result.input().rowsRead();
    }

    /** Those that are committed, or for a dry run those that would be. */
    public long rowsLoaded() {
        return result.rowsLoaded();
    }

    /** Of the rows loaded, those that {@link OnConflict#UPDATE} put in the place of a row with their key, which may have come earlier in the input. */
    public long rowsUpdated() {
        return result.rowsUpdated().orElse(0);
    }

    /** Of the rows loaded, those that are new. */
    public long rowsInserted() {
        return rowsLoaded() - rowsUpdated();
    }

    /** Those with a bad value, or that the server refused. They do not fail a load, unless {@link Loader.Builder#maxErrors} says so. */
    public long rowsRejected() {
        return result.rowsRejected();
    }

    /** Those left out by {@link OnConflict#SKIP} or by a trigger, or that an earlier load has stored when this one resumes it. */
    public long rowsSkipped() {
        return result.input().rowsSkipped();
    }

    /** The rejected records, byte for byte and with the header, ready to correct and load. Empty if there are none. */
    public Optional<Path> rejectsFile() {
        return Optional.ofNullable(result.rejected()).map(io.paraload.coordinator.LoadResult.Rejected::file);
    }

    /** That file and those beside it. The rejects of files that differ in layout, or in their folders' values, are kept apart. */
    public List<Path> rejectsFiles() {
        return Stream.ofNullable(result.rejected())
                .flatMap(first -> first.withOthers().stream())
                .map(io.paraload.coordinator.LoadResult.Rejected::file)
                .toList();
    }

    /** A text file with the line, the column and the reason of each reject. Empty if there are none. */
    public Optional<Path> errorFile() {
        return result.errorFiles().stream().findFirst().map(io.paraload.coordinator.LoadResult.ErrorFile::information);
    }

    @Override
    public String toString() {
        return rowsRead() + " rows read, " + rowsLoaded() + " loaded, " + rowsRejected() + " rejected, " + rowsSkipped()
                + " skipped";
    }
}
