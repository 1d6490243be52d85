package io.paraload.coordinator;

import com.google.protobuf.ByteString;
import io.paraload.coordinator.input.CsvReading;
import io.paraload.coordinator.input.Form;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** All rejected records, written as the input was, so that the same command loads them once they are corrected. */
final class RejectsFile {
    private static final byte[] LINE_END = {'\n'};

    private final Path path;
    private final @Nullable CsvReading csv;
    /** What the load that this one resumes has written. */
    private final long keptBytes;

    RejectsFile(Path path, @Nullable CsvReading csv, boolean appends) {
        this.path = path;
        this.csv = csv;
        this.keptBytes = appends && Files.isRegularFile(path) ? path.toFile().length() : 0;
    }

    Path path() {
        return path;
    }

    /** Replaces what an earlier call wrote. */
    void write(RejectsInOrder rejects) throws IOException {
        Form form = csv == null ? Form.UNCHANGED : csv.form();
        byte[] lineEnd = form.restore(LINE_END);
        boolean lineOpen = keptBytes > 0 && !cutBackEndsWith(lineEnd);
        try (OutputStream out = new BufferedOutputStream(
                keptBytes > 0 ? Files.newOutputStream(path, StandardOpenOption.APPEND) : Files.newOutputStream(path))) {
            if (keptBytes == 0 && rejects.hasNext() && csv != null) {
                out.write(form.mark());
                ByteString header = csv.detected().header();
                out.write(header.isEmpty() ? new byte[0] : form.restore(header.toByteArray()));
            }
            while (rejects.hasNext()) {
                byte[] record = rejects.next().getRecord().toByteArray();
                if (lineOpen) {
                    out.write(lineEnd); // The record before ended its file without one.
                }
                out.write(form.restore(record));
                lineOpen = record[record.length - 1] != '\n';
            }
        }
    }

    private boolean cutBackEndsWith(byte[] lineEnd) throws IOException {
        try (SeekableByteChannel file = Files.newByteChannel(path, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            ByteBuffer tail = ByteBuffer.allocate(lineEnd.length);
            file.truncate(keptBytes)
                    .position(Math.max(0, keptBytes - lineEnd.length))
                    .read(tail);
            return Arrays.equals(tail.array(), lineEnd);
        }
    }
}
