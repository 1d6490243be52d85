package io.paraload.coordinator.internal;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/** Bytes in blocks that each carry their length and checksum, as unload files and backups hold them after their version. */
public final class CheckedBlocks {
    public static final int MAX_BLOCK_BYTES = 1 << 20;

    private static final int BLOCK_HEADER_BYTES = 2 * Integer.BYTES;

    private CheckedBlocks() {}

    /** Each write makes a block, or several. For one thread. */
    public static final class Output extends OutputStream {
        private final DataOutputStream out;
        private long byteCount;

        public Output(OutputStream out, byte[] magic, int version) throws IOException {
            this.out = new DataOutputStream(out);
            this.out.write(magic);
            this.out.writeInt(version);
        }

        @Override
        public void write(int value) throws IOException {
            write(new byte[] {(byte) value});
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            for (int from = offset; from < offset + length; from += MAX_BLOCK_BYTES) {
                int size = Math.min(MAX_BLOCK_BYTES, offset + length - from);
                out.write(ByteBuffer.allocate(BLOCK_HEADER_BYTES)
                        .putInt(size)
                        .putInt(checksum(bytes, from, size))
                        .array());
                out.write(bytes, from, size);
            }
            byteCount += length;
        }

        /** Without this, the file is refused as cut off. */
        public void finish() throws IOException {
            out.writeLong(0);
            out.writeLong(byteCount);
        }
    }

    /** The bytes of the blocks, none of which is given out before it has been checked. */
    public static class Input extends InputStream {
        private final DataInputStream in;
        private final String advice;
        private ByteBuffer block = ByteBuffer.allocate(0);
        private long offset;
        private long byteCount;
        private boolean ended;

        /** The file has been read up to its first block, at that offset. {@code advice} ends a message about damage. */
        public Input(InputStream file, long offset, String advice) {
            this.in = new DataInputStream(file);
            this.offset = offset;
            this.advice = advice;
        }

        @Override
        public int read() throws IOException {
            return fill() ? block.get() & 0xFF : -1;
        }

        @Override
        public int read(byte[] bytes, int start, int length) throws IOException {
            if (!fill()) {
                return -1;
            }
            int count = Math.min(length, block.remaining());
            block.get(bytes, start, count);
            return count;
        }

        private boolean fill() throws IOException {
            if (block.hasRemaining() || ended) {
                return !ended;
            }
            try {
                int size = in.readInt();
                int checksum = in.readInt();
                byte[] bytes = new byte[size < 0 || size > MAX_BLOCK_BYTES ? 0 : size];
                in.readFully(bytes);
                if (size != bytes.length
                        || checksum != checksum(bytes, 0, size)
                        || (size == 0 && (in.readLong() != byteCount || in.read() >= 0))) {
                    throw new IOException("its block at byte offset " + offset + " is damaged; " + advice);
                }
                offset += BLOCK_HEADER_BYTES + size;
                byteCount += size;
                ended = size == 0;
                block = ByteBuffer.wrap(bytes);
                return !ended;
            } catch (EOFException cut) {
                throw new IOException("it is cut off in the block at byte offset " + offset + "; " + advice, cut);
            }
        }

        @Override
        public void close() throws IOException {
            in.close();
        }
    }

    private static int checksum(byte[] bytes, int offset, int length) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, offset, length);
        return (int) crc.getValue();
    }
}
