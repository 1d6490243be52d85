package io.paraload.protocol.stream;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** The worker's end of the row stream. */
public final class RowReceiver implements AutoCloseable {
    private static final int THREADS = 2;
    private static final int MAX_READ_BYTES = 512 << 10;

    private final EventLoopGroup group;
    private final int port;

    private RowReceiver(EventLoopGroup group, int port) {
        this.group = group;
        this.port = port;
    }

    /** Port 0 takes any free one. */
    public static RowReceiver listen(String host, int port, InboundStream.Acceptor acceptor) throws IOException {
        EventLoopGroup group = new MultiThreadIoEventLoopGroup(
                THREADS, new DefaultThreadFactory("row-receiver", true), NioIoHandler.newFactory());
        AtomicInteger connectionCount = new AtomicInteger();
        ServerBootstrap bootstrap = new ServerBootstrap()
                .group(group)
                .channel(NioServerSocketChannel.class)
                .childOption(ChannelOption.ALLOCATOR, Frames.ALLOCATOR)
                .childOption(ChannelOption.TCP_NODELAY, true)
                .childOption(
                        ChannelOption.RECVBUF_ALLOCATOR, new AdaptiveRecvByteBufAllocator(64, 2048, MAX_READ_BYTES))
                .childHandler(new ChannelInitializer<Channel>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        new CoordinatorConnection(channel, acceptor, connectionCount).install();
                    }
                });
        try {
            Channel listening = RowSender.completed(bootstrap.bind(host, port));
            return new RowReceiver(group, ((InetSocketAddress) listening.localAddress()).getPort());
        } catch (IOException failure) {
            shutDown(group);
            throw new IOException("cannot listen on " + host + ":" + port + ": " + failure.getMessage(), failure);
        }
    }

    public int port() {
        return port;
    }

    @Override
    public void close() {
        shutDown(group);
    }

    private static void shutDown(EventLoopGroup group) {
        group.shutdownGracefully(0, 0, TimeUnit.SECONDS).awaitUninterruptibly(2, TimeUnit.SECONDS);
    }
}
