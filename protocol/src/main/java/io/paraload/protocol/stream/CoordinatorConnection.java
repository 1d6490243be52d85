package io.paraload.protocol.stream;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.paraload.protocol.internal.RowCompression;
import io.paraload.protocol.message.ReadMessage;
import io.paraload.protocol.message.Rejects;
import io.paraload.protocol.message.StreamEnd;
import io.paraload.protocol.message.StreamOpen;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A worker's connection from one coordinator or reader. It stops reading while its tasks hold too many unconverted bytes. */
final class CoordinatorConnection extends FramedConnection {
    /** Shared out among the connections, so that a worker's heap need not grow with its loads. */
    private static final int WORKER_HELD_BYTES = 16 << 20;

    private static final int MIN_HELD_BYTES = 1 << 20;

    /** So that a stranger cannot keep a connection by sending heartbeats. */
    private static final int TOKEN_TIMEOUT_SECONDS = 30;

    private static final Logger LOG = LoggerFactory.getLogger(CoordinatorConnection.class);

    private final InboundStream.Acceptor acceptor;
    private final AtomicInteger connectionCount;
    private final Map<Integer, InboundStream> streams = new HashMap<>();
    private final AtomicLong heldBytes = new AtomicLong();
    private final AtomicLong heldBackNanos = new AtomicLong();
    private volatile long resumeAtBytes;
    private long pausedAtNanos;

    CoordinatorConnection(
            Channel channel, Duration silence, InboundStream.Acceptor acceptor, AtomicInteger connectionCount) {
        super(channel, silence);
        this.acceptor = acceptor;
        this.connectionCount = connectionCount;
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Once a stream is open, the check does nothing.
    public void channelActive(ChannelHandlerContext context) {
        Runnable check = () -> {
            if (streams.isEmpty()) {
                fail("no token within " + TOKEN_TIMEOUT_SECONDS + " s");
            }
        };
        context.executor().schedule(check, TOKEN_TIMEOUT_SECONDS, TimeUnit.SECONDS);
    }

    @Override
    int maxBodyBytes() {
        return streams.isEmpty() ? Frames.MAX_OPENING_BYTES : Frames.MAX_BODY_BYTES;
    }

    @Override
    void onFrame(byte type, int stream, ByteBuf body) throws IOException {
        if (type == Frames.OPEN) {
            open(stream, Frames.parse(StreamOpen.parser(), body));
            return;
        }
        InboundStream target = streams.get(stream);
        if (target == null) {
            throw new IOException("stream " + stream + " is not open");
        }
        switch (type) {
            case Frames.START -> target.onStart();
            case Frames.ROWS -> handOver(hold(body), target);
            case Frames.COMPRESSED_ROWS -> handOver(decompress(body), target);
            case Frames.END ->
                target.onEnd(Frames.parse(StreamEnd.parser(), body).getRowCount());
            case Frames.READ -> target.onMessage(Frames.parse(ReadMessage.parser(), body));
            default -> throw new IOException("a frame has the unknown type " + type);
        }
    }

    private void open(int stream, StreamOpen open) throws IOException {
        if (streams.containsKey(stream)) {
            throw new IOException("stream " + stream + " is already open");
        }
        InboundStream.Replies replies = new InboundStream.Replies() {
            @Override
            public void send(Rejects rejects) throws IOException, InterruptedException {
                if (!awaitRoom()) {
                    throw new IOException("the coordinator's connection was closed");
                }
                Frames.send(channel(), Frames.REJECTS, stream, rejects);
            }

            @Override
            public void send(ReadMessage message) {
                Frames.send(channel(), Frames.READ, stream, message);
            }

            @Override
            public void drained() {
                Frames.send(channel(), Frames.DRAINED, stream);
            }

            @Override
            public long heldBackNanos() {
                return heldBackNanos.get();
            }
        };
        streams.put(stream, acceptor.accept(open, replies).orElseThrow(() -> new IOException("a wrong token")));
        if (streams.size() == 1) {
            connectionCount.incrementAndGet();
        }
    }

    /** Spooling keeps the connection unread just as a pause does. */
    private void handOver(RowBatch batch, InboundStream target) {
        long startNanos = System.nanoTime();
        target.onRows(batch);
        if (channel().config().isAutoRead()) {
            heldBackNanos.addAndGet(System.nanoTime() - startNanos);
        }
    }

    private RowBatch decompress(ByteBuf body) throws IOException {
        long firstLine = body.readLong();
        ByteBuf batch = Frames.ALLOCATOR.heapBuffer(RowBatch.HEADER_BYTES + RowCompression.rowsBytes(body));
        try {
            RowCompression.decompress(body, batch.writeLong(firstLine));
            return hold(batch);
        } finally {
            batch.release();
        }
    }

    private RowBatch hold(ByteBuf body) {
        int length = body.readableBytes();
        long limit = Math.max(MIN_HELD_BYTES, WORKER_HELD_BYTES / connectionCount.get());
        if (heldBytes.addAndGet(length) > limit && channel().config().isAutoRead()) {
            resumeAtBytes = limit / 2;
            pausedAtNanos = System.nanoTime();
            channel().config().setAutoRead(false);
            // The tasks may have let go of everything before the threshold was in place.
            resumeIfRoom();
        }
        body.retain();
        return new RowBatch(body.array(), body.arrayOffset(), length, () -> {
            body.release();
            long held = heldBytes.addAndGet(-length);
            if (held <= resumeAtBytes
                    && !channel().config().isAutoRead()
                    && channel().isActive()) {
                channel().eventLoop().execute(this::resumeIfRoom);
            }
        });
    }

    private void resumeIfRoom() {
        if (heldBytes.get() <= resumeAtBytes && !channel().config().isAutoRead()) {
            heldBackNanos.addAndGet(System.nanoTime() - pausedAtNanos);
            channel().config().setAutoRead(true);
        }
    }

    @Override
    void onClosed(String cause) {
        if (!streams.isEmpty()) {
            connectionCount.decrementAndGet();
        } else if (!cause.equals(CLOSED)) {
            LOG.warn("Refused {}: {}", channel().remoteAddress(), cause);
        }
        streams.values().forEach(stream -> stream.onClosed(cause));
    }
}
