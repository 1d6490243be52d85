package io.paraload.coordinator.internal;

import io.paraload.coordinator.split.DatReading;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Reading;
import io.paraload.format.Column;
import io.paraload.format.Framing;
import io.paraload.format.RowDecoder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Another reading of files on this host, which also notices when they change. */
public final class WatchedReading implements Reading {
    private final Reading reading;
    private final WatchedFiles files;

    private WatchedReading(Reading reading, WatchedFiles files) {
        this.reading = reading;
        this.files = files;
    }

    /** The same input, whose files must stay as they are now, or as they were when it was first watched. */
    public static InputSpec watch(InputSpec input) {
        if (input.reading() instanceof StreamReading) {
            return input;
        }
        if (input.reading() instanceof WatchedReading watched) {
            input.files().forEach(watched.files::stampIfNew);
            return input;
        }
        return input.readBy(new WatchedReading(input.reading(), WatchedFiles.startingNow(input.files())));
    }

    /** The input with the files that its own stand for. Those that have been watched keep their stamps. */
    public static InputSpec watchInstead(InputSpec input, List<Path> files) {
        WatchedFiles watched = input.reading() instanceof WatchedReading earlier
                ? earlier.files.continuedFor(files)
                : WatchedFiles.startingNow(files);
        return new InputSpec(
                files,
                input.dialect(),
                input.firstLine(),
                input.maxRecordBytes(),
                input.threadCount(),
                input.chunkBytes(),
                new WatchedReading(new DatReading(files, input.dialect()), watched));
    }

    @Override
    public void checkUnchanged(int fileIndex) throws InputException {
        files.checkUnchanged(fileIndex);
    }

    @Override
    public void checkBeforeCommit() throws InputException {
        files.checkNoneWritten();
    }

    @Override
    public Opened open(int fileIndex) throws IOException, InputException {
        return reading.open(fileIndex);
    }

    @Override
    public RowDecoder newDecoder(List<Column> columns) {
        return reading.newDecoder(columns);
    }

    @Override
    public String howToRaiseRecordLimit() {
        return reading.howToRaiseRecordLimit();
    }

    @Override
    public @Nullable Framing newFraming() {
        return reading.newFraming();
    }

    @Override
    public boolean isRepeatable() {
        return reading.isRepeatable();
    }

    @Override
    public boolean hasLines() {
        return reading.hasLines();
    }

    @Override
    public byte[] preface() {
        return reading.preface();
    }

    @Override
    public byte[] restore(byte[] record) {
        return reading.restore(record);
    }
}
