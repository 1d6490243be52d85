package io.paraload.coordinator.internal.listing;

import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.coordinator.internal.url.UrlPath;
import io.paraload.coordinator.split.BulkInputStream;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;

/** An archive that can be read from any place, by several threads at once. */
record Bytes(long size, Bytes.Opener opener) {
    interface Opener {
        /** The stream may go on past {@code to}. */
        InputStream open(long from, long to) throws IOException;
    }

    /** The file is open only while it is read, so a folder may hold any number of archives. */
    static Bytes of(Path file) {
        return new Bytes(InputFiles.sizeOf(file), (from, to) -> {
            if (file instanceof UrlPath url) {
                return url.object().open(from, to);
            }
            FileInputStream stream = new FileInputStream(file.toFile());
            try {
                stream.skipNBytes(from);
                return stream;
            } catch (IOException failure) {
                stream.close();
                throw failure;
            }
        });
    }

    byte[] read(long from, int length) throws IOException {
        try (InputStream stream = open(from, length)) {
            return stream.readNBytes(length);
        }
    }

    /** Gives exactly that many bytes, or fails. */
    InputStream open(long from, long length) throws IOException {
        InputStream source = opener.open(from, from + length);
        return new BulkInputStream() {
            private long left = length;

            @Override
            public int read(byte[] bytes, int offset, int wanted) throws IOException {
                if (left == 0) {
                    return -1;
                }
                int count = source.read(bytes, offset, (int) Math.min(wanted, left));
                if (count < 0) {
                    throw new EOFException("it ends too early");
                }
                left -= count;
                return count;
            }

            @Override
            public long skip(long wanted) throws IOException {
                long count = source.skip(Math.min(wanted, left));
                left -= count;
                return count;
            }

            @Override
            public void close() throws IOException {
                source.close();
            }
        };
    }
}
