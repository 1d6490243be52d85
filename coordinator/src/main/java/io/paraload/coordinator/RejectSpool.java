package io.paraload.coordinator;

import io.paraload.protocol.message.Reject;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/** The rejects of one source, in line order, in a temporary file that no crash can leave behind. */
final class RejectSpool implements AutoCloseable {
    private final long savedLimit;
    private @Nullable FileChannel file;
    private OutputStream out = OutputStream.nullOutputStream();
    private long count;
    private boolean sealed;

    /** Only the first {@code savedLimit} keep their records. */
    RejectSpool(long savedLimit) {
        this.savedLimit = savedLimit;
    }

    synchronized void add(Reject reject) throws IOException {
        if (sealed) {
            return; // A straggler of a load that has failed.
        }
        if (file == null) {
            file = FileChannel.open(
                    Files.createTempFile("paraload-rejects", null),
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE);
            out = new BufferedOutputStream(Channels.newOutputStream(file));
        }
        (count < savedLimit ? reject : reject.toBuilder().clearRecord().build()).writeDelimitedTo(out);
        count++;
    }

    synchronized long count() {
        return count;
    }

    /** Ends the writing, and gives the rejects as delimited messages. */
    synchronized InputStream seal() throws IOException {
        sealed = true;
        out.flush();
        return file == null
                ? InputStream.nullInputStream()
                : new BufferedInputStream(Channels.newInputStream(file.position(0)));
    }

    @Override
    public synchronized void close() {
        sealed = true;
        try {
            if (file != null) {
                file.close();
            }
        } catch (IOException ignored) {
            // Nothing in the file is needed any more, and this must not turn a committed load into a failed one.
        }
    }
}
