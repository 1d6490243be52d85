package io.paraload.protocol.stream;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.MessageLite;
import com.google.protobuf.Parser;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.Channel;
import io.paraload.protocol.Protocol;

/**
 * The frames of the row stream. One connection carries all the streams between a coordinator and a worker.
 *
 * <pre>
 * int32 body length | int8 type | int32 stream | body          (big-endian)
 * </pre>
 */
final class Frames {
    static final int HEADER_BYTES = 9;
    /** The longest record, and room for the rows that share its frame. */
    static final int MAX_BODY_BYTES = 3 * Protocol.MAX_RECORD_BYTES;
    /** All that a peer may send before it has shown a token. */
    static final int MAX_OPENING_BYTES = 4096;

    /** To the worker, with a {@code StreamOpen}. */
    static final byte OPEN = 1;
    /** To the worker: it is the task's turn. */
    static final byte START = 2;
    /** To the worker, with a {@link RowBatch}. */
    static final byte ROWS = 3;
    /** To the worker, with a {@code StreamEnd}. */
    static final byte END = 4;
    /** Either way. In place of a stream, it has the seconds of silence that its sender bears, or 0 if it does not say. */
    static final byte HEARTBEAT = 5;
    /** To the coordinator, with {@code Rejects}. */
    static final byte REJECTS = 6;
    /** To the coordinator: the stream's last reject has been sent. */
    static final byte DRAINED = 7;

    /** Either way, with a {@code ReadMessage}. Only where the other end has said that it knows those. */
    static final byte READ = 8;

    /**
     * To a worker that has said that it takes these: a {@link RowBatch} whose rows, but not its first line, have passed
     * through {@code RowCompression}.
     */
    static final byte COMPRESSED_ROWS = 9;

    static final ByteBufAllocator ALLOCATOR = PooledByteBufAllocator.DEFAULT;

    private static final byte[] NO_BODY = {};

    private Frames() {}

    static void writeHeader(ByteBuf out, byte type, int stream, int bodyBytes) {
        out.writeInt(bodyBytes).writeByte(type).writeInt(stream);
    }

    static void send(Channel channel, byte type, int stream) {
        send(channel, type, stream, NO_BODY);
    }

    static void send(Channel channel, byte type, int stream, MessageLite body) {
        send(channel, type, stream, body.toByteArray());
    }

    private static void send(Channel channel, byte type, int stream, byte[] body) {
        ByteBuf frame = ALLOCATOR.directBuffer(HEADER_BYTES + body.length);
        writeHeader(frame, type, stream, body.length);
        send(channel, frame.writeBytes(body));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The void promise hands a failure to the channel's handler.
    static void send(Channel channel, ByteBuf frames) {
        channel.writeAndFlush(frames, channel.voidPromise());
    }

    static <T> T parse(Parser<T> parser, ByteBuf body) throws InvalidProtocolBufferException {
        return parser.parseFrom(body.array(), body.arrayOffset(), body.readableBytes());
    }
}
