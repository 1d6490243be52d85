package io.paraload.coordinator.input;

import java.io.IOException;
import java.io.InputStream;

/** A stream that makes its bytes from those of another, many at a time. */
abstract class BlockStream extends InputStream {
    final InputStream source;

    BlockStream(InputStream source) {
        this.source = source;
    }

    @Override
    public abstract int read(byte[] bytes, int offset, int length) throws IOException;

    @Override
    public final int read() throws IOException {
        byte[] one = new byte[1];
        return readNBytes(one, 0, 1) == 1 ? one[0] & 0xFF : -1;
    }

    @Override
    public void close() throws IOException {
        source.close();
    }
}
