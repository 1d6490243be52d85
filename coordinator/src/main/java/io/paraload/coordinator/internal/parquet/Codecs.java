package io.paraload.coordinator.internal.parquet;

import com.github.luben.zstd.Zstd;
import io.paraload.format.internal.text.Bytes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;
import net.jpountz.lz4.LZ4Exception;
import net.jpountz.lz4.LZ4Factory;
import org.apache.parquet.format.CompressionCodec;
import org.brotli.dec.BrotliInputStream;
import org.xerial.snappy.Snappy;
import org.xerial.snappy.SnappyError;

/** Decompresses pages. */
final class Codecs {
    private static final int GZIP_BUFFER_BYTES = 16 << 10;
    private static final int LZ4_FRAME_HEADER_BYTES = 2 * Integer.BYTES;

    /** A part of an array. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    record Span(byte[] bytes, int start, int length) {
        InputStream stream() {
            return new ByteArrayInputStream(bytes, start, length);
        }
    }

    private Codecs() {}

    /** The result must fill {@code room} exactly. */
    static void unpack(CompressionCodec codec, Span packed, Span room) throws Unreadable {
        try {
            if (room.length() == 0 || countUnpacked(codec, packed, room) == room.length()) {
                return;
            }
        } catch (IOException | RuntimeException failure) {
            throw Unreadable.damaged("a page is not valid " + codec + " data");
        } catch (LinkageError | SnappyError failure) {
            throw new Unreadable(
                    "the native library for " + codec + " cannot be loaded (" + failure.getMessage() + ")",
                    "set TMPDIR to a directory that is writable, and not mounted noexec");
        }
        throw Unreadable.damaged("a page is not of the length that its header says");
    }

    private static long countUnpacked(CompressionCodec codec, Span packed, Span room) throws IOException {
        return switch (codec) {
            // The library writes as much as the data says, whatever the array holds.
            case SNAPPY ->
                Snappy.uncompressedLength(packed.bytes(), packed.start(), packed.length()) != room.length()
                        ? -1
                        : Snappy.uncompress(
                                packed.bytes(), packed.start(), packed.length(), room.bytes(), room.start());
            case ZSTD ->
                Zstd.decompressByteArray(
                        room.bytes(), room.start(), room.length(), packed.bytes(), packed.start(), packed.length());
            case GZIP -> countRead(new GZIPInputStream(packed.stream(), GZIP_BUFFER_BYTES), room);
            case BROTLI -> countRead(new BrotliInputStream(packed.stream()), room);
            case LZ4_RAW -> lz4(packed, room);
            // Hadoop puts lengths before its blocks, and other writers did not.
            case LZ4 -> isInHadoopFrames(packed, room) ? room.length() : lz4(packed, room);
            case UNCOMPRESSED, LZO -> throw new IllegalStateException(codec + " is not decompressed");
        };
    }

    private static int countRead(InputStream unpacked, Span room) throws IOException {
        try (unpacked) {
            return unpacked.readNBytes(room.bytes(), room.start(), room.length()) + (unpacked.read() < 0 ? 0 : 1);
        }
    }

    private static int lz4(Span packed, Span room) {
        return LZ4Factory.safeInstance()
                .safeDecompressor()
                .decompress(packed.bytes(), packed.start(), packed.length(), room.bytes(), room.start(), room.length());
    }

    /** Unpacks it if so. A frame has its unpacked length, and then blocks that each follow their own length. */
    private static boolean isInHadoopFrames(Span packed, Span room) {
        int position = packed.start();
        int end = position + packed.length();
        int done = 0;
        try {
            while (end - position > LZ4_FRAME_HEADER_BYTES) {
                long frameEnd = done + Bytes.signed(packed.bytes(), position, Integer.BYTES, true);
                position += Integer.BYTES;
                while (done < frameEnd) {
                    int length = (int) Bytes.signed(packed.bytes(), position, Integer.BYTES, true);
                    position += Integer.BYTES;
                    if (length <= 0 || length > end - position || frameEnd > room.length()) {
                        return false;
                    }
                    done += lz4(
                            new Span(packed.bytes(), position, length),
                            new Span(room.bytes(), room.start() + done, (int) frameEnd - done));
                    position += length;
                }
            }
        } catch (LZ4Exception other) {
            return false;
        }
        return position == end && done == room.length();
    }
}
