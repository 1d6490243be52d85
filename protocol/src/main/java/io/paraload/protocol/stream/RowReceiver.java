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
import io.netty.handler.ssl.SslContext;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.paraload.protocol.Network;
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
        return listen(host, port, Network.VERSION_1, acceptor);
    }

    public static RowReceiver listen(String host, int port, Network network, InboundStream.Acceptor acceptor)
            throws IOException {
        try {
            return bind(new InetSocketAddress(host, port), network, acceptor);
        } catch (IOException failure) {
            throw new IOException("cannot listen on " + host + ":" + port + ": " + failure.getMessage(), failure);
        }
    }

    private static RowReceiver bind(InetSocketAddress address, Network network, InboundStream.Acceptor acceptor)
            throws IOException {
        Tls tls = network.tls();
        if (tls == null || address.isUnresolved()) {
            network.checkPlain(address);
        }
        SslContext tlsContext = tls == null ? null : tls.forWorker();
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
                        if (tlsContext != null) {
                            channel.pipeline().addLast(tlsContext.newHandler(Frames.ALLOCATOR));
                        }
                        new CoordinatorConnection(channel, network.timeouts().silence(), acceptor, connectionCount)
                                .install();
                    }
                });
        try {
            Channel listening = RowSender.completed(bootstrap.bind(address));
            return new RowReceiver(group, ((InetSocketAddress) listening.localAddress()).getPort());
        } catch (IOException failure) {
            shutDown(group);
            throw failure;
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
