package io.paraload.coordinator.internal.listing;

import io.paraload.coordinator.FileErrors;
import io.paraload.coordinator.internal.CopyLimits;
import io.paraload.coordinator.internal.NamelessFiles;
import io.paraload.coordinator.split.BulkInputStream;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import org.jspecify.annotations.Nullable;

/**
 * Holds the archives that cannot be read from any place where they are: those that are compressed as a whole, or come
 * through a pipe or a download. Its temporary file has no name, so no crash leaves it behind. One thread adds to it, and
 * then any may read.
 */
final class Spool implements AutoCloseable {

    private static final int BUFFER_BYTES = 256 << 10;
    private static final int SPACE_CHECK_BYTES = 16 << 20;

    static final class NoRoom extends IOException {
        private static final long serialVersionUID = 1;

        NoRoom(String message, IOException cause) {
            super(message, cause);
        }
    }

    private final File directory = new File(System.getProperty("java.io.tmpdir"));
    private final Selection selection;
    /** Not a channel, which the interruption of one reading thread would close for all. */
    private @Nullable RandomAccessFile file;

    private long size;
    private long allowedBytes = CopyLimits.FREE_BYTES;
    private long nextSpaceCheck = SPACE_CHECK_BYTES;

    Spool(Selection selection) {
        this.selection = selection;
    }

    /** Makes room for what an input of that size may unpack to. */
    void allowFor(long packedBytes) {
        allowedBytes += CopyLimits.MAX_RATIO * packedBytes;
    }

    /** For an input as it arrives, which is no bomb whatever its size. */
    Bytes download(InputStream source) throws IOException {
        return teeDownload(source).copyAll();
    }

    Tee teeDownload(InputStream source) {
        return new Tee(source, true);
    }

    Bytes copy(InputStream source) throws IOException {
        return tee(source).copyAll();
    }

    Tee tee(InputStream source) {
        return new Tee(source, false);
    }

    /** Keeps all that is read or skipped. Only one is in use at a time. */
    final class Tee extends BulkInputStream {
        private final InputStream source;
        private final boolean isDownload;
        private final long start = size;
        private final byte[] buffer = new byte[BUFFER_BYTES];
        private int position;
        private int limit;

        private Tee(InputStream source, boolean isDownload) {
            this.source = source;
            this.isDownload = isDownload;
        }

        private int take(long wanted) throws IOException {
            if (position == limit) {
                position = 0;
                limit = source.readNBytes(buffer, 0, buffer.length);
                allowedBytes += isDownload ? limit : 0;
                append(buffer, limit);
            }
            int count = (int) Math.min(wanted, limit - position);
            position += count;
            return count;
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            int count = take(length);
            System.arraycopy(buffer, position - count, bytes, offset, count);
            return limit == 0 ? -1 : count;
        }

        @Override
        public long skip(long wanted) throws IOException {
            long left = wanted;
            for (int count = 1; left > 0 && count > 0; left -= count) {
                count = take(left);
            }
            return wanted - left;
        }

        /** Refuses at once what would be refused on the way to that length. */
        void expect(long length) throws IOException {
            if (length > allowedBytes - start) {
                throw new IOException(
                        "it claims to unpack to more than " + CopyLimits.MAX_RATIO
                                + " times its size, so it is truncated or a decompression bomb; if it is neither, unpack it and load the folder");
            }
        }

        Bytes copyAll() throws IOException {
            skip(Long.MAX_VALUE);
            return copied();
        }

        /** All of the source, after {@link NoRoom}. */
        InputStream fromStart() throws IOException {
            InputStream kept =
                    new SequenceInputStream(copied().open(0, size - start), new ByteArrayInputStream(buffer, 0, limit));
            return new SequenceInputStream(kept, source);
        }

        Bytes copied() {
            return region(start, size - start);
        }
    }

    private Bytes region(long start, long length) {
        return new Bytes(length, (from, to) -> new BulkInputStream() {
            private long position = start + from;

            @Override
            public int read(byte[] bytes, int offset, int wanted) throws IOException {
                int count = readAt(position, bytes, offset, wanted);
                position += Math.max(0, count);
                return count;
            }

            @Override
            public long skip(long count) {
                position += count;
                return count;
            }
        });
    }

    private synchronized int readAt(long position, byte[] bytes, int offset, int length) throws IOException {
        RandomAccessFile opened = opened();
        opened.seek(position);
        return opened.read(bytes, offset, length);
    }

    private synchronized void append(byte[] bytes, int length) throws IOException {
        selection.checkCancelled();
        if (size + length > allowedBytes) {
            throw CopyLimits.bomb("unpack it and load the folder");
        }
        try {
            if (size >= nextSpaceCheck) {
                nextSpaceCheck += SPACE_CHECK_BYTES;
                CopyLimits.checkSpace(directory);
            }
            RandomAccessFile opened = opened();
            opened.seek(size);
            opened.write(bytes, 0, length);
        } catch (IOException failure) {
            throw new NoRoom(
                    "it needs a temporary copy, which cannot be written in " + directory + " ("
                            + FileErrors.describe(failure) + "); set TMPDIR to a directory with room for it",
                    failure);
        }
        size += length;
    }

    private RandomAccessFile opened() throws IOException {
        if (file == null) {
            // Only its owner can read it.
            file = NamelessFiles.open(Files.createTempFile(directory.toPath(), "paraload-archive", null));
        }
        return file;
    }

    @Override
    public synchronized void close() {
        try {
            if (file != null) {
                file.close();
            }
        } catch (IOException ignored) {
            // Nothing in it is needed any more, and this must not turn a committed load into a failed one.
        }
    }
}
