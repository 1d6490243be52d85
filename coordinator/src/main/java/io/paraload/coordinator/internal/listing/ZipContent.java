package io.paraload.coordinator.internal.listing;

import io.paraload.coordinator.input.Compression;
import io.paraload.coordinator.internal.url.MemberPath;
import io.paraload.coordinator.split.BulkInputStream;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.zip.CRC32;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveInputStream;
import org.apache.commons.compress.compressors.deflate64.Deflate64CompressorInputStream;

/**
 * The data of one file in a zip archive, which is checked against its size and its CRC as it is read.
 *
 * @param offset that of its local header
 */
record ZipContent(Bytes archive, long offset, long packedBytes, long sizeBytes, int method, int flags, int crc)
        implements MemberPath.Content {
    private static final int HEADER_SIGNATURE = 0x04034b50;
    private static final int HEADER_BYTES = 30;
    private static final int ENCRYPTED = 1;
    private static final int SIZES_FOLLOW_DATA = 8;
    private static final int BUFFER_BYTES = 64 << 10;

    private static final int STORED = 0;
    private static final int SHRUNK = 1;
    private static final int IMPLODED = 6;
    private static final int DEFLATED = 8;
    private static final int DEFLATED_64 = 9;
    private static final int BZIP2 = 12;
    private static final int OLD_ZSTD = 20;
    private static final int ZSTD = 93;
    private static final int XZ = 95;
    private static final Set<Integer> METHODS =
            Set.of(STORED, SHRUNK, IMPLODED, DEFLATED, DEFLATED_64, BZIP2, OLD_ZSTD, ZSTD, XZ);

    /** What it is, if it cannot be read; or "". */
    String objection() {
        if ((flags & ENCRYPTED) != 0) {
            return "encrypted; unpack the archive with its password, and load the folder";
        }
        return METHODS.contains(method)
                ? ""
                : "compressed with zip's method " + method
                        + ", which is not supported; unpack the archive, and load the folder";
    }

    /** Whether it can be read from the front of the archive, without the central directory. */
    boolean isStreamable() {
        return objection().isEmpty() && (method == DEFLATED || (method == STORED && (flags & SIZES_FOLLOW_DATA) == 0));
    }

    /** Where it ends at the earliest. */
    long end() {
        return offset + HEADER_BYTES + packedBytes;
    }

    @Override
    public InputStream open() throws IOException {
        InputStream source = archive.open(offset, archive.size() - offset);
        try {
            ByteBuffer header = ZipDirectory.fieldsOf(source.readNBytes(HEADER_BYTES));
            if (header.limit() < HEADER_BYTES || header.getInt(0) != HEADER_SIGNATURE) {
                throw ZipDirectory.damaged("the header at byte " + offset + " is not valid");
            }
            source.skipNBytes(header.getChar(26) + header.getChar(28));
            return new Checked(source, unpacked(new Bytes(packedBytes, (from, to) -> source).open(0, packedBytes)));
        } catch (IOException failure) {
            source.close();
            throw failure;
        }
    }

    private InputStream unpacked(InputStream packed) throws IOException {
        return switch (method) {
            case STORED -> packed;
            case DEFLATED -> inflated(packed);
            case DEFLATED_64 -> new Deflate64CompressorInputStream(new BufferedInputStream(packed));
            case BZIP2 -> Compression.BZIP2.unpackInTurn(packed);
            case ZSTD, OLD_ZSTD -> Compression.ZSTD.unpackInTurn(packed);
            case XZ -> Compression.XZ.unpackInTurn(packed);
            default -> {
                // The library gives out the decoders of the oldest methods only in this way.
                ZipArchiveInputStream entry = new ZipArchiveInputStream(
                        new BufferedInputStream(archive.open(offset, archive.size() - offset)));
                entry.getNextEntry();
                yield entry;
            }
        };
    }

    private InputStream inflated(InputStream packed) {
        // zlib may ask for one byte more than there is.
        InputStream padded = new SequenceInputStream(packed, new ByteArrayInputStream(new byte[1]));
        return new InflaterInputStream(padded, new Inflater(true), (int) Math.min(BUFFER_BYTES, packedBytes + 1)) {
            @Override
            public void close() {
                inf.end();
            }
        };
    }

    private final class Checked extends BulkInputStream {
        private final InputStream source;
        private final InputStream data;
        private final CRC32 found = new CRC32();
        private long left = sizeBytes;

        Checked(InputStream source, InputStream data) {
            this.source = source;
            this.data = data;
        }

        /** The last bytes are given out only once they are checked, since a reader that knows the size asks for no more. */
        @Override
        public int read(byte[] bytes, int start, int length) throws IOException {
            if (left == 0) {
                return -1;
            }
            int count;
            boolean hasOtherSize;
            try {
                count = data.read(bytes, start, (int) Math.min(length, left));
                hasOtherSize = count < 0 || (count == left && data.read() >= 0);
            } catch (IOException | RuntimeException failure) {
                String cause = String.valueOf(failure.getMessage());
                throw cause.startsWith("its ") ? new IOException(cause, failure) : ZipDirectory.damaged(cause);
            }
            if (hasOtherSize) {
                throw ZipDirectory.damaged("it does not have the stated " + sizeBytes + " bytes");
            }
            found.update(bytes, start, count);
            if (count == left && (int) found.getValue() != crc) {
                throw ZipDirectory.damaged("its CRC is wrong");
            }
            left -= count;
            return count;
        }

        @Override
        public void close() throws IOException {
            try (source) {
                data.close();
            }
        }
    }
}
