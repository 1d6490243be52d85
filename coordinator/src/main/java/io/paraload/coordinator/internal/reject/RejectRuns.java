package io.paraload.coordinator.internal.reject;

import io.paraload.coordinator.split.BulkInputStream;
import io.paraload.protocol.message.Reject;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs of rejects, each in line order, in a temporary file that no crash can leave behind. */
final class RejectRuns {
    private final List<Long> runStarts = new ArrayList<>();
    private @Nullable FileChannel file;
    private OutputStream out = OutputStream.nullOutputStream();
    private long lastLine;

    boolean continuesWith(Reject reject) {
        return reject.getLine() >= lastLine;
    }

    void add(Reject reject) throws IOException {
        if (file == null) {
            file = FileChannel.open(
                    Files.createTempFile("paraload-rejects", null),
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE);
            out = new BufferedOutputStream(Channels.newOutputStream(file));
        }
        if (runStarts.isEmpty() || !continuesWith(reject)) {
            out.flush();
            runStarts.add(file.position());
        }
        lastLine = reject.getLine();
        reject.writeDelimitedTo(out);
    }

    /** As delimited messages. They can be read side by side. */
    List<InputStream> runs() throws IOException {
        out.flush();
        List<InputStream> runs = new ArrayList<>();
        for (int i = 0; file != null && i < runStarts.size(); i++) {
            long end = i + 1 < runStarts.size() ? runStarts.get(i + 1) : file.position();
            runs.add(new BufferedInputStream(new Stretch(file, runStarts.get(i), end)));
        }
        return runs;
    }

    private static final class Stretch extends BulkInputStream {
        private final FileChannel file;
        private final long end;
        private long position;

        Stretch(FileChannel file, long start, long end) {
            this.file = file;
            this.position = start;
            this.end = end;
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            int count = position == end
                    ? -1
                    : file.read(ByteBuffer.wrap(bytes, offset, (int) Math.min(length, end - position)), position);
            position += Math.max(0, count);
            return count;
        }
    }

    void close() {
        try {
            if (file != null) {
                file.close();
            }
        } catch (IOException ignored) {
            // Nothing in the file is needed any more, and this must not turn a committed load into a failed one.
        }
    }
}
