package io.paraload.protocol.stream;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.timeout.IdleState;
import io.netty.handler.timeout.IdleStateEvent;
import io.netty.handler.timeout.IdleStateHandler;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * One end of a connection: it gathers frames, keeps the line alive, notices a silent peer, and lets senders wait for
 * room. Netty's frame decoder would copy each byte once to gather it and again to reach a heap array; this copies once.
 */
abstract class FramedConnection extends ChannelInboundHandlerAdapter {
    static final String CLOSED = "the connection was closed";

    /** The first heartbeat comes after one tick without a frame, and so do all until the peer has told its limit. */
    private static final int TICK_SECONDS = 1;

    private static final int HEARTBEATS_PER_SILENCE = 6;

    private final Channel channel;
    private final Duration silence;
    private final Object room = new Object();
    private final CompletableFuture<Void> heard = new CompletableFuture<>();
    // The rest belongs to the event loop.
    private final ByteBuf header = Frames.ALLOCATOR.heapBuffer(Frames.HEADER_BYTES, Frames.HEADER_BYTES);
    private @Nullable ByteBuf body;
    private @Nullable String failure;
    private boolean hasToldSilence;
    private int peerSilenceSeconds;
    private int quietTicks;

    FramedConnection(Channel channel, Duration silence) {
        this.channel = channel;
        this.silence = silence;
    }

    final void install() {
        channel.pipeline().addLast(new IdleStateHandler((int) silence.toSeconds(), TICK_SECONDS, 0), this);
    }

    final Channel channel() {
        return channel;
    }

    abstract int maxBodyBytes();

    /** The body has a heap array, and is released after the call unless it is retained. */
    abstract void onFrame(byte type, int stream, ByteBuf frameBody) throws IOException;

    abstract void onClosed(String cause);

    @Override
    public final void channelRead(ChannelHandlerContext context, Object message) throws IOException {
        ByteBuf in = (ByteBuf) message;
        heard.complete(null);
        try {
            while (in.isReadable() && failure == null) {
                gather(in);
            }
        } finally {
            in.release();
        }
    }

    private void gather(ByteBuf in) throws IOException {
        ByteBuf gathering = body;
        if (gathering == null) {
            header.writeBytes(in, Math.min(in.readableBytes(), header.maxWritableBytes()));
            if (header.maxWritableBytes() > 0) {
                return;
            }
            int length = header.getInt(0);
            if (length < 0 || length > maxBodyBytes()) {
                throw new IOException("a frame of " + length + " bytes is over the limit of " + maxBodyBytes());
            }
            gathering = Frames.ALLOCATOR.heapBuffer(length, length);
            body = gathering;
        }
        gathering.writeBytes(in, Math.min(in.readableBytes(), gathering.maxWritableBytes()));
        if (gathering.maxWritableBytes() == 0) {
            body = null;
            try {
                if (header.getByte(4) == Frames.HEARTBEAT) {
                    peerSilenceSeconds = header.getInt(5);
                } else {
                    onFrame(header.getByte(4), header.getInt(5), gathering);
                }
            } finally {
                header.clear();
                gathering.release();
            }
        }
    }

    @Override
    public final void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof IdleStateEvent idle) {
            if (idle.state() == IdleState.WRITER_IDLE) {
                quietTicks = idle.isFirst() ? 1 : quietTicks + 1;
                if (!hasToldSilence || quietTicks * TICK_SECONDS >= peerSilenceSeconds / HEARTBEATS_PER_SILENCE) {
                    hasToldSilence = true;
                    Frames.send(channel, Frames.HEARTBEAT, (int) silence.toSeconds());
                }
            } else if (channel.config().isAutoRead() || !channel.isWritable()) {
                // While we do not read, a peer shows that it lives by taking what we send.
                fail("nothing heard for " + silence.toSeconds() + " s");
            }
        }
    }

    @Override
    public final void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        fail(describe(cause));
    }

    static String describe(Throwable failure) {
        boolean tls = false;
        Throwable innermost = failure;
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            tls |= cause instanceof SSLException;
            innermost = cause;
        }
        if (innermost instanceof NotSslRecordException) {
            return "the other end does not speak TLS";
        }
        if (tls) {
            return "TLS failed (" + innermost.getMessage()
                    + "); each end needs a valid certificate from the other's caFile, and a worker's must name its host";
        }
        if (innermost instanceof ClosedChannelException) {
            return CLOSED;
        }
        return innermost instanceof IOException && innermost.getMessage() != null
                ? innermost.getMessage()
                : failure.toString();
    }

    /** Bounded by the limit on silence, which closes the connection. */
    final void awaitSignOfLife() throws IOException {
        try {
            heard.join();
        } catch (CompletionException closed) {
            throw new IOException(describe(closed), closed);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The end of the close is channelInactive.
    final void fail(String cause) {
        if (failure == null) {
            failure = cause;
        }
        channel.close();
    }

    @Override
    public final void channelInactive(ChannelHandlerContext context) {
        header.release();
        if (body != null) {
            body.release();
        }
        wakeSenders();
        String cause = Objects.requireNonNullElse(failure, CLOSED);
        heard.completeExceptionally(new IOException(cause));
        onClosed(cause);
    }

    @Override
    public final void channelWritabilityChanged(ChannelHandlerContext context) {
        wakeSenders();
    }

    private void wakeSenders() {
        synchronized (room) {
            room.notifyAll();
        }
    }

    /** Waits while too many bytes are unsent. False if the connection ends, as a silent peer's does. */
    final boolean awaitRoom() throws InterruptedException {
        synchronized (room) {
            while (channel.isActive() && !channel.isWritable()) {
                room.wait();
            }
        }
        return channel.isActive();
    }
}
