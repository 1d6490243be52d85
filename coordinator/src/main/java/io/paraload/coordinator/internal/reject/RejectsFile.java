package io.paraload.coordinator.internal.reject;

import io.paraload.coordinator.split.Reading;
import io.paraload.protocol.message.Reject;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;

/** All rejected records, written as the input was, so that the same command loads them once they are corrected. */
final class RejectsFile {

    private final Path path;
    private final Reading reading;
    /** What the load that this one resumes has written. */
    private final long keptBytes;

    RejectsFile(Path path, Reading reading, boolean appends) {
        this.path = path;
        this.reading = reading;
        this.keptBytes = appends && Files.isRegularFile(path) ? path.toFile().length() : 0;
    }

    Path path() {
        return path;
    }

    /** Replaces what an earlier call wrote. */
    void write(RejectsInOrder rejects) throws IOException {
        boolean lineOpen = keptBytes > 0 && !cutBackEndsWith(reading.restore(RecordOutput.LINE_END));
        try (OutputStream out = new BufferedOutputStream(
                keptBytes > 0 ? Files.newOutputStream(path, StandardOpenOption.APPEND) : Files.newOutputStream(path))) {
            if (keptBytes == 0 && rejects.hasNext()) {
                out.write(reading.preface());
            }
            RecordOutput records = new RecordOutput(reading, out, lineOpen);
            while (rejects.hasNext()) {
                Reject reject = rejects.next();
                if (!reject.getWarning()) {
                    records.write(reject.getRecord().toByteArray());
                }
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
