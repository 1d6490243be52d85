package io.paraload.coordinator.internal.parquet;

import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** A span of a file, read in order through a window. For one thread. */
final class SourceStream extends InputStream {
    private final ParquetSource source;
    private final long end;
    private final byte[] window;
    private int next;
    private int filled;
    /** Of the byte after the window's. */
    private long position;

    private @Nullable IOException fetchFailure;

    SourceStream(ParquetSource source, long from, long to, int windowBytes) {
        this.source = source;
        this.position = from;
        this.end = to;
        this.window = new byte[(int) Math.min(windowBytes, to - from)];
    }

    long bytesLeft() {
        return end - position + filled - next;
    }

    @Override
    public int read() throws IOException {
        return next < filled || fillWindow() ? window[next++] & 0xFF : -1;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        if (length == 0) {
            return 0;
        }
        if (next == filled && length >= window.length && position < end) {
            return fetch(bytes, offset, length);
        }
        if (next == filled && !fillWindow()) {
            return -1;
        }
        int count = Math.min(length, filled - next);
        System.arraycopy(window, next, bytes, offset, count);
        next += count;
        return count;
    }

    private boolean fillWindow() throws IOException {
        filled = position < end ? fetch(window, 0, window.length) : 0;
        next = 0;
        return filled > 0;
    }

    private int fetch(byte[] bytes, int offset, int length) throws IOException {
        int count = (int) Math.min(length, end - position);
        try {
            source.read(position, bytes, offset, count);
        } catch (IOException failure) {
            fetchFailure = failure;
            throw failure;
        }
        position += count;
        return count;
    }

    /** For a failure of the library's, which passes off every one as damage. */
    IOException explain(String damage) {
        return fetchFailure != null ? fetchFailure : Unreadable.damaged(damage);
    }
}
