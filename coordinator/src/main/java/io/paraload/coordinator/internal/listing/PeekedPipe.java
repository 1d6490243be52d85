package io.paraload.coordinator.internal.listing;

import io.paraload.coordinator.internal.WatchedFiles;
import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.coordinator.split.BulkInputStream;
import io.paraload.coordinator.split.InputSpec;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** An input that can be read only once, whose first bytes are looked at and then given out again. */
final class PeekedPipe extends BulkInputStream {
    /** More than the largest block that must be decompressed for the first bytes. */
    private static final int MAX_PEEK_BYTES = 4 << 20;

    private final InputStream source;
    private InputStream seen = InputStream.nullInputStream();
    private boolean hasEnded;
    private @Nullable IOException failure;

    PeekedPipe(InputStream source) {
        this.source = source;
    }

    /** Through a channel, so that an interrupt ends a wait for the writer. */
    static InputStream open(Path name) throws IOException {
        boolean isStandardInput = name.equals(InputSpec.STANDARD_INPUT);
        ReadableByteChannel channel =
                isStandardInput ? new FileInputStream(FileDescriptor.in).getChannel() : InputFiles.openChannel(name);
        // A file there stays open, since only its descriptor can show whether it has changed.
        boolean staysOpen = isStandardInput && Files.isRegularFile(WatchedFiles.STANDARD_INPUT_DEVICE);
        return new BulkInputStream() {
            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                return channel.read(ByteBuffer.wrap(bytes, offset, length));
            }

            @Override
            public void close() throws IOException {
                if (!staysOpen) {
                    channel.close();
                }
            }
        };
    }

    /** To be called once, before any read. */
    Packaging peek() throws IOException {
        ByteArrayOutputStream kept = new ByteArrayOutputStream();
        Packaging packaging = Packaging.of(new BulkInputStream() {
            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                int count = kept.size() > MAX_PEEK_BYTES ? -1 : readSource(bytes, offset, length);
                kept.write(bytes, offset, Math.max(0, count));
                return count;
            }
        });
        if (failure != null) {
            throw failure; // A stream that has failed may go on as if it had ended.
        }
        seen = new ByteArrayInputStream(kept.toByteArray());
        return packaging;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        return seen.available() > 0 ? seen.read(bytes, offset, length) : readSource(bytes, offset, length);
    }

    private int readSource(byte[] bytes, int offset, int length) throws IOException {
        try {
            int count = hasEnded ? -1 : source.read(bytes, offset, length);
            hasEnded = count < 0; // A terminal would wait for more.
            return count;
        } catch (IOException cause) {
            failure = cause;
            throw cause;
        }
    }

    @Override
    public void close() throws IOException {
        source.close();
    }
}
