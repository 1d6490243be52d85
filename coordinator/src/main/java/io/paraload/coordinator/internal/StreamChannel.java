package io.paraload.coordinator.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;

/** A stream as a channel, for buffers that have arrays. The JDK's own adapter copies each byte once more. */
public final class StreamChannel implements ReadableByteChannel {
    private final InputStream stream;
    private volatile boolean open = true;

    public StreamChannel(InputStream stream) {
        this.stream = stream;
    }

    @Override
    public int read(ByteBuffer room) throws IOException {
        int count = stream.read(room.array(), room.arrayOffset() + room.position(), room.remaining());
        room.position(room.position() + Math.max(0, count));
        return count;
    }

    @Override
    public boolean isOpen() {
        return open;
    }

    @Override
    public void close() throws IOException {
        open = false;
        stream.close();
    }
}
