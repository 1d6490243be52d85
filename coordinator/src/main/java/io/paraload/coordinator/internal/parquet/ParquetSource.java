package io.paraload.coordinator.internal.parquet;

import io.paraload.coordinator.internal.CopyLimits;
import io.paraload.coordinator.internal.NamelessFiles;
import java.io.Closeable;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;

/** The bytes of a file, which can be read at any place. For any thread. */
public abstract class ParquetSource implements Closeable {
    /** A stream that ends within this is kept in memory, and a longer one in a temporary file. */
    private static final int MAX_HELD_BYTES = 1 << 20;

    /** Gives the bytes from a place on. Those past {@code expectedEnd} are not read. */
    public interface Opener {
        InputStream open(long from, long expectedEnd) throws IOException;
    }

    private final long sizeBytes;

    private ParquetSource(long sizeBytes) {
        this.sizeBytes = sizeBytes;
    }

    final long sizeBytes() {
        return sizeBytes;
    }

    abstract void read(long position, byte[] into, int offset, int length) throws IOException;

    /** Whether a read costs so much that few long ones are better. */
    boolean isDistant() {
        return false;
    }

    /** False for a copy, such as that of a pipe. */
    public boolean isFileItself() {
        return true;
    }

    @Override
    public void close() throws IOException {}

    /** It gives only the bytes of that span, which it fetches at once. */
    final ParquetSource fetch(long from, long to) throws IOException {
        byte[] bytes = new byte[(int) (to - from)];
        read(from, bytes, 0, bytes.length);
        return held(bytes, from, isFileItself());
    }

    private static ParquetSource held(byte[] bytes, long firstPosition, boolean isFileItself) {
        return new ParquetSource(firstPosition + bytes.length) {
            @Override
            void read(long position, byte[] into, int offset, int length) {
                System.arraycopy(bytes, (int) (position - firstPosition), into, offset, length);
            }

            @Override
            public boolean isFileItself() {
                return isFileItself;
            }
        };
    }

    public static ParquetSource ofRanges(long sizeBytes, boolean isDistant, Opener opener) {
        return new ParquetSource(sizeBytes) {
            @Override
            void read(long position, byte[] into, int offset, int length) throws IOException {
                try (InputStream range = opener.open(position, position + length)) {
                    if (range.readNBytes(into, offset, length) < length) {
                        throw new EOFException("it has become shorter");
                    }
                }
            }

            @Override
            boolean isDistant() {
                return isDistant;
            }
        };
    }

    /** Not a channel, which the interruption of one reading thread would close for all. */
    static ParquetSource of(RandomAccessFile file, boolean isFileItself) throws IOException {
        return new ParquetSource(file.length()) {
            @Override
            synchronized void read(long position, byte[] into, int offset, int length) throws IOException {
                file.seek(position);
                try {
                    file.readFully(into, offset, length);
                } catch (EOFException shorter) {
                    throw new EOFException("it has become shorter");
                }
            }

            @Override
            public boolean isFileItself() {
                return isFileItself;
            }

            @Override
            public synchronized void close() throws IOException {
                file.close();
            }
        };
    }

    /** Parquet is read from its end, so a stream is first copied: to a file without a name, which no crash leaves behind. */
    public static ParquetSource copyOf(InputStream stream) throws IOException {
        return copyOf(stream, Long.MAX_VALUE);
    }

    /** Of a stream that is unpacked from a file, and is a bomb beyond {@code allowedBytes}. */
    static ParquetSource copyOf(InputStream stream, long allowedBytes) throws IOException {
        byte[] block = stream.readNBytes(MAX_HELD_BYTES);
        if (block.length < MAX_HELD_BYTES) {
            return held(block, 0, false);
        }
        RandomAccessFile copy = newCopy();
        try {
            for (int count = block.length; count > 0; count = stream.readNBytes(block, 0, block.length)) {
                if (copy.length() + count > allowedBytes) {
                    throw CopyLimits.bomb("unpack it and load the Parquet file");
                }
                try {
                    CopyLimits.checkSpace(new File(System.getProperty("java.io.tmpdir")));
                    copy.write(block, 0, count);
                } catch (IOException full) {
                    throw noRoom(full);
                }
            }
            return of(copy, false);
        } catch (IOException | RuntimeException failure) {
            copy.close();
            throw failure;
        }
    }

    private static RandomAccessFile newCopy() throws IOException {
        try {
            return NamelessFiles.open(Files.createTempFile("paraload-parquet", null));
        } catch (IOException failure) {
            throw noRoom(failure);
        }
    }

    private static IOException noRoom(IOException cause) {
        return new IOException(
                "Parquet from a pipe or an archive needs a temporary copy, which cannot be written in "
                        + System.getProperty("java.io.tmpdir") + " (" + cause.getMessage()
                        + "); set TMPDIR to a directory with room for it",
                cause);
    }
}
