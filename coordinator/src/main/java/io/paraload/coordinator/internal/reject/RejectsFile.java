package io.paraload.coordinator.internal.reject;

import io.paraload.coordinator.split.Reading;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;

/** Rejected records, written as the input was, so that the same command loads them once they are corrected. */
final class RejectsFile {
    private final Path path;
    /** What the load that this one resumes has written. */
    private final long keptBytes;

    private Reading reading;
    private OutputStream out = OutputStream.nullOutputStream();
    private RecordOutput records;

    RejectsFile(Path path, Reading reading, boolean appends) {
        this.path = path;
        this.reading = reading;
        this.keptBytes = appends && Files.isRegularFile(path) ? path.toFile().length() : 0;
        this.records = new RecordOutput(reading, out, false);
    }

    Path path() {
        return path;
    }

    String reloadOptions() {
        return reading.reloadOptions();
    }

    /** Unless it {@code goesOn}, what this load has written before is replaced. */
    void open(boolean goesOn) throws IOException {
        long length = goesOn ? Files.size(path) : keptBytes;
        boolean lineOpen = length > 0 && !cutBackEndsWith(length, reading.restore(RecordOutput.LINE_END));
        out = new BufferedOutputStream(
                length > 0 ? Files.newOutputStream(path, StandardOpenOption.APPEND) : Files.newOutputStream(path));
        if (length == 0) {
            out.write(reading.preface());
        }
        records = new RecordOutput(reading, out, lineOpen);
    }

    /** For the records that follow. Only a stream gets those of another kind. */
    void readBy(Reading next) throws IOException {
        if (!next.rejectsKind().equals(reading.rejectsKind())) {
            records.endLine();
            out.write(next.preface());
            records = new RecordOutput(next, out, false);
        }
        reading = next;
    }

    void write(byte[] record) throws IOException {
        records.write(record);
    }

    void close() throws IOException {
        out.close();
    }

    /** Takes back what this load has written. */
    void clear() throws IOException {
        if (Files.isRegularFile(path)) {
            cutBackEndsWith(keptBytes, RecordOutput.LINE_END);
        }
    }

    private boolean cutBackEndsWith(long length, byte[] lineEnd) throws IOException {
        try (SeekableByteChannel file = Files.newByteChannel(path, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            ByteBuffer tail = ByteBuffer.allocate(lineEnd.length);
            file.truncate(length).position(Math.max(0, length - lineEnd.length)).read(tail);
            return Arrays.equals(tail.array(), lineEnd);
        }
    }
}
