package io.paraload.protocol.stream;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.paraload.protocol.internal.Internal;
import io.paraload.protocol.internal.RowCompression;
import io.paraload.protocol.message.ReadMessage;
import io.paraload.protocol.message.Rejects;
import io.paraload.protocol.message.StreamEnd;
import io.paraload.protocol.message.StreamOpen;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A coordinator's or a reader's connection to one worker. */
public final class WorkerLink implements RowLink {
    /** Small batches are gathered to this size, so that many RDAREAs do not mean many writes. */
    private static final int GATHER_BYTES = 256 << 10;

    /** Called on the connection's thread. */
    public interface Listener {
        void onRejects(int stream, Rejects rejects);

        void onDrained(int stream);

        default void onMessage(int stream, ReadMessage message) {}

        void onClosed(String cause);
    }

    private final FramedConnection connection;
    private @Nullable ByteBuf gathered;
    private int gatherBytes = GATHER_BYTES;
    private long bytesSinceFlush;

    WorkerLink(Channel channel, Duration silence, Listener listener) {
        connection = new FramedConnection(channel, silence) {
            @Override
            int maxBodyBytes() {
                return Frames.MAX_BODY_BYTES;
            }

            @Override
            void onFrame(byte type, int stream, ByteBuf body) throws IOException {
                switch (type) {
                    case Frames.REJECTS -> listener.onRejects(stream, Frames.parse(Rejects.parser(), body));
                    case Frames.DRAINED -> listener.onDrained(stream);
                    case Frames.READ -> listener.onMessage(stream, Frames.parse(ReadMessage.parser(), body));
                    default -> throw new IOException("the worker sent a frame of the unknown type " + type);
                }
            }

            @Override
            void onClosed(String cause) {
                listener.onClosed(cause);
            }
        };
        connection.install();
    }

    @Override
    public void open(int stream, StreamOpen open) {
        Frames.send(connection.channel(), Frames.OPEN, stream, open);
    }

    @Override
    public void start(int stream) {
        Frames.send(connection.channel(), Frames.START, stream);
    }

    @Override
    public void send(int stream, ReadMessage message) {
        Frames.send(connection.channel(), Frames.READ, stream, message);
    }

    @Override
    public synchronized void addRows(int stream, long firstLine, byte[] rows, int offset, int length) {
        beginBatch(Frames.ROWS, stream, firstLine, length).writeBytes(rows, offset, length);
    }

    /** Like {@link #addRows}, for a worker that takes compressed rows. Returns how many bytes that has saved. */
    @Internal
    public int addCompressedRows(int stream, long firstLine, byte[] rows, int offset, int length) {
        if (RowCompression.suits(length)) {
            ByteBuf compressed = Frames.ALLOCATOR.directBuffer();
            try {
                // Outside the lock, so that a reader's threads compress side by side.
                RowCompression.compress(rows, offset, length, compressed);
                int size = compressed.readableBytes();
                if (size < length) {
                    synchronized (this) {
                        beginBatch(Frames.COMPRESSED_ROWS, stream, firstLine, size)
                                .writeBytes(compressed);
                    }
                    return length - size;
                }
            } finally {
                compressed.release();
            }
        }
        addRows(stream, firstLine, rows, offset, length);
        return 0;
    }

    /** Returns where that many bytes of rows are to follow. */
    private ByteBuf beginBatch(byte type, int stream, long firstLine, int length) {
        int frameBytes = Frames.HEADER_BYTES + RowBatch.HEADER_BYTES + length;
        if (gathered != null && gathered.writableBytes() < frameBytes) {
            sendGathered();
        }
        ByteBuf out = gathered != null ? gathered : Frames.ALLOCATOR.directBuffer(Math.max(frameBytes, gatherBytes));
        gathered = out;
        bytesSinceFlush += frameBytes;
        Frames.writeHeader(out, type, stream, RowBatch.HEADER_BYTES + length);
        return out.writeLong(firstLine);
    }

    @Internal
    public boolean isOnLoopback() {
        return connection.channel().remoteAddress() instanceof InetSocketAddress remote
                && remote.getAddress().isLoopbackAddress();
    }

    @Override
    public boolean flush() throws InterruptedException {
        synchronized (this) {
            sendGathered();
            // With many workers each gets little, and buffers that are mostly empty would fill the memory.
            gatherBytes = (int) Math.min(GATHER_BYTES, bytesSinceFlush + bytesSinceFlush / 4);
            bytesSinceFlush = 0;
        }
        return connection.awaitRoom();
    }

    private void sendGathered() {
        if (gathered != null) {
            Frames.send(connection.channel(), gathered);
            gathered = null;
        }
    }

    @Override
    public void end(int stream, long rowCount) {
        StreamEnd end = StreamEnd.newBuilder().setRowCount(rowCount).build();
        Frames.send(connection.channel(), Frames.END, stream, end);
    }

    void awaitSignOfLife() throws IOException {
        connection.awaitSignOfLife();
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The listener hears of the end.
    public void close() {
        connection.channel().close();
    }
}
