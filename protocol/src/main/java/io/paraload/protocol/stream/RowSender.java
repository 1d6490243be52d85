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
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;

/** The coordinator's end of the row stream. Closing it closes every link. */
public final class RowSender implements AutoCloseable {
    private static final int CONNECT_TIMEOUT_MILLIS = 10_000;
    /** Unsent bytes for one worker, past which the reader waits. */
    private static final WriteBufferWaterMark UNSENT_BYTES = new WriteBufferWaterMark(2 << 20, 4 << 20);

    private final EventLoopGroup group =
            new MultiThreadIoEventLoopGroup(1, new DefaultThreadFactory("row-sender", true), NioIoHandler.newFactory());

    public WorkerLink connect(String host, int port, WorkerLink.Listener listener) throws IOException {
        ChannelFuture registered = new Bootstrap()
                .group(group)
                .channel(NioSocketChannel.class)
                .option(ChannelOption.ALLOCATOR, Frames.ALLOCATOR)
                .option(ChannelOption.TCP_NODELAY, true)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
                .option(ChannelOption.WRITE_BUFFER_WATER_MARK, UNSENT_BYTES)
                .handler(new ChannelInboundHandlerAdapter())
                .register();
        Channel channel = completed(registered);
        WorkerLink link = new WorkerLink(channel, listener);
        completed(channel.connect(new InetSocketAddress(host, port)));
        return link;
    }

    static Channel completed(ChannelFuture future) throws IOException {
        if (!future.awaitUninterruptibly().isSuccess()) {
            throw new IOException(future.cause().getMessage(), future.cause());
        }
        return future.channel();
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Nothing is left to send, so nobody need wait.
    public void close() {
        group.shutdownGracefully(0, 0, TimeUnit.SECONDS);
    }
}
