package io.paraload.protocol.stream;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.paraload.protocol.Network;
import io.paraload.protocol.message.Rejects;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The coordinator's end of the row stream. Closing it closes every link. */
public final class RowSender implements RowLink.Maker {
    private static final int CONNECT_TIMEOUT_MILLIS = 10_000;

    /** Unsent bytes for one worker, past which the reader waits. */
    private static final int UNSENT_BYTES = 4 << 20;

    private final EventLoopGroup group =
            new MultiThreadIoEventLoopGroup(1, new DefaultThreadFactory("row-sender", true), NioIoHandler.newFactory());
    private final Network network;
    private final WriteBufferWaterMark unsent;
    private @Nullable SslContext tlsContext;

    public RowSender() {
        this(Network.VERSION_1);
    }

    public RowSender(Network network) {
        this(network, UNSENT_BYTES);
    }

    /** A reader waits once that many bytes for one worker are unsent. */
    public RowSender(Network network, int unsentBytes) {
        this.network = network;
        this.unsent = new WriteBufferWaterMark(unsentBytes / 2, unsentBytes);
    }

    /** With TLS if this host has certificates. */
    public WorkerLink connect(String host, int port, WorkerLink.Listener listener) throws IOException {
        return connect(host, port, network.tls() != null, listener);
    }

    @Override
    public WorkerLink connect(String host, int port, boolean encrypted, WorkerLink.Listener listener)
            throws IOException {
        InetSocketAddress address = new InetSocketAddress(host, port);
        if (!encrypted || address.isUnresolved()) {
            network.checkPlain(address);
        }
        SslHandler tls = encrypted ? tlsContext().newHandler(Frames.ALLOCATOR, host, port) : null;
        ChannelFuture registered = new Bootstrap()
                .group(group)
                .channel(NioSocketChannel.class)
                .option(ChannelOption.ALLOCATOR, Frames.ALLOCATOR)
                .option(ChannelOption.TCP_NODELAY, true)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
                .option(ChannelOption.WRITE_BUFFER_WATER_MARK, unsent)
                .handler(tls != null ? tls : new ChannelInboundHandlerAdapter())
                .register();
        Channel channel = completed(registered);
        WorkerLink link = new WorkerLink(channel, network.timeouts().silence(), listener);
        completed(channel.connect(address));
        if (tls != null && !tls.handshakeFuture().awaitUninterruptibly().isSuccess()) {
            Throwable cause = tls.handshakeFuture().cause();
            throw new IOException(FramedConnection.describe(cause), cause);
        }
        return link;
    }

    private synchronized SslContext tlsContext() throws IOException {
        Tls tls = network.tls();
        if (tls == null) {
            throw new IOException("it takes rows only over TLS; add tls to cluster.json here");
        }
        if (tlsContext == null) {
            tlsContext = tls.forCoordinator();
        }
        return tlsContext;
    }

    /** Returns once the worker has let us in and said something, which it does only if it trusts our certificate. */
    public void probe(String host, int port) throws IOException {
        WorkerLink link = connect(host, port, new WorkerLink.Listener() {
            @Override
            public void onRejects(int stream, Rejects rejects) {}

            @Override
            public void onDrained(int stream) {}

            @Override
            public void onClosed(String cause) {}
        });
        try {
            link.awaitSignOfLife();
        } finally {
            link.close();
        }
    }

    static Channel completed(ChannelFuture future) throws IOException {
        if (!future.awaitUninterruptibly().isSuccess()) {
            throw new IOException(FramedConnection.describe(future.cause()), future.cause());
        }
        return future.channel();
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Nothing is left to send, so nobody need wait.
    public void close() {
        group.shutdownGracefully(0, 0, TimeUnit.SECONDS);
    }
}
