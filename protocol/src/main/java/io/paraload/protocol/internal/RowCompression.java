package io.paraload.protocol.internal;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;
import com.github.luben.zstd.ZstdException;
import com.github.luben.zstd.util.Native;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.slf4j.LoggerFactory;

/**
 * Compresses the rows of a batch for the row stream. Native code gets only direct buffers, since it would hold up the
 * garbage collector for as long as it had an array.
 *
 * <pre>
 * int32 length of the rows | int32 length of the frame | a Zstandard frame, with its checksum | padding
 * </pre>
 */
public final class RowCompression {
    private static final int HEADER_BYTES = 2 * Integer.BYTES;
    private static final int LEVEL = 1;

    /** Padding keeps to this, so that one read from a socket cannot grow to fill a worker's heap. */
    private static final int MAX_RATIO = 16;

    /** A longer batch is one huge record, of which we want no more copies. */
    private static final int MAX_ROWS_BYTES = 4 << 20;

    private static final int MIN_ROWS_BYTES = 256;
    private static final boolean AVAILABLE = loadLibrary();

    private RowCompression() {}

    private static boolean loadLibrary() {
        try {
            Native.load();
            return true;
        } catch (LinkageError failure) {
            LoggerFactory.getLogger(RowCompression.class)
                    .warn("Rows will travel uncompressed, since zstd does not load: {}", failure.getMessage());
            return false;
        }
    }

    /** False where native code does not load, as from a temporary directory that is mounted with noexec. */
    public static boolean isAvailable() {
        return AVAILABLE;
    }

    public static boolean suits(int rowsBytes) {
        return AVAILABLE && rowsBytes >= MIN_ROWS_BYTES && rowsBytes <= MAX_ROWS_BYTES;
    }

    /** Appends to a direct buffer. */
    public static void compress(byte[] rows, int offset, int length, ByteBuf out) {
        int room = (int) Zstd.compressBound(length);
        int start = out.ensureWritable(HEADER_BYTES + room).writerIndex() + HEADER_BYTES;
        ByteBuf plain = out.alloc().directBuffer(length).writeBytes(rows, offset, length);
        try (ZstdCompressCtx zstd = new ZstdCompressCtx().setLevel(LEVEL).setChecksum(true)) {
            int frameBytes = zstd.compress(out.nioBuffer(start, room), plain.nioBuffer());
            out.writeInt(length).writeInt(frameBytes).writerIndex(start + frameBytes);
            out.writeZero(Math.max(0, length / MAX_RATIO - frameBytes));
        } finally {
            plain.release();
        }
    }

    /** The length of the rows that the readable bytes hold. */
    public static int rowsBytes(ByteBuf in) throws IOException {
        int length = in.readableBytes() < HEADER_BYTES ? 0 : in.getInt(in.readerIndex());
        if (!suits(length) || length / MAX_RATIO > in.readableBytes()) {
            throw new IOException(in.readableBytes() + " compressed bytes cannot hold " + length + " bytes of rows");
        }
        return length;
    }

    public static void decompress(ByteBuf in, ByteBuf out) throws IOException {
        int length = rowsBytes(in);
        int frameBytes = in.skipBytes(Integer.BYTES).readInt();
        if (frameBytes < 1 || frameBytes > in.readableBytes()) {
            throw new IOException("compressed rows are cut short");
        }
        ByteBuf scratch = out.alloc().directBuffer(frameBytes + length).writeBytes(in, frameBytes);
        try {
            ByteBuffer plain = scratch.nioBuffer(frameBytes, length);
            if (Zstd.decompress(plain, scratch.nioBuffer()) != length) {
                throw new IOException("compressed rows are shorter than their header says");
            }
            out.writeBytes(plain.flip());
        } catch (ZstdException damage) {
            throw new IOException("compressed rows are damaged: " + damage.getMessage(), damage);
        } finally {
            scratch.release();
        }
    }
}
