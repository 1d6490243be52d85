package io.paraload.coordinator.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import io.paraload.format.internal.Internal;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.XZInputStream;

/** The kinds of compression, told by a file's first bytes. */
@Internal
public enum Compression {
    GZIP("1f8b08.*"),
    ZSTD("(28b52ffd|5.2a4d18).*"),
    BZIP2("425a683.(314159265359|177245385090).*"),
    XZ("fd377a585a00.*"),
    ZIP("504b(0304|0506).*");

    private static final int MAGIC_BYTES = 10;
    private static final int BUFFER_BYTES = 64 << 10;
    private static final int TAR_MAGIC_OFFSET = 257;
    private static final Pattern TAR_MAGIC = Pattern.compile("(?s)ustar *\0.*");
    /** That of {@code zstd --long=31}. */
    private static final int MAX_WINDOW_LOG = 31;

    private static final Map<String, String> NOT_TEXT = Map.of(
            "d0cf11e0",
            "an Excel workbook; save it as CSV",
            "255044462d",
            "a PDF document",
            "377abcaf",
            "a 7z archive; unpack it",
            "526172211a",
            "a RAR archive; unpack it",
            "4152524f573100",
            "an Arrow or Feather file; write it as Parquet",
            "4f626a01",
            "an Avro file; write it as Parquet",
            "53514c69746520666f72",
            "an SQLite database; export its table as CSV",
            "04224d18",
            "compressed with lz4; decompress it",
            "5047434f50590aff",
            "in COPY's binary format; export it as CSV",
            "5047444d5001",
            "a pg_dump archive; use pg_restore");

    private final Pattern magic;

    Compression(String magic) {
        this.magic = Pattern.compile(magic);
    }

    public static Optional<Compression> of(byte[] head) {
        String start = hexOf(head);
        return Stream.of(values())
                .filter(compression -> compression.magic.matcher(start).matches())
                .findFirst();
    }

    private static String hexOf(byte[] head) {
        return HexFormat.of().formatHex(head, 0, Math.min(head.length, MAGIC_BYTES));
    }

    public static boolean hasTarMagic(byte[] head) {
        return head.length > TAR_MAGIC_OFFSET + 8
                && TAR_MAGIC
                        .matcher(new String(head, TAR_MAGIC_OFFSET, 8, ISO_8859_1))
                        .matches();
    }

    /** What unpacked bytes are, if they are known not to be text. */
    static Optional<String> objection(byte[] head) {
        if (hasTarMagic(head)) {
            return Optional.of("a tar archive; " + ZipMember.ONLY_INPUT);
        }
        String start = hexOf(head);
        return NOT_TEXT.entrySet().stream()
                .filter(kind -> start.startsWith(kind.getKey()))
                .map(Map.Entry::getValue)
                .findFirst()
                .or(() -> of(head).map(inner -> "compressed twice; decompress it once"));
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Every member of a concatenation is read, and checked against its checksum. */
    public InputStream unpack(InputStream packed) {
        return ReadAhead.of(unpackInTurn(packed));
    }

    /** Without a thread that reads ahead. */
    public InputStream unpackInTurn(InputStream packed) {
        return new BlockStream(packed) {
            private @Nullable InputStream unpacked;

            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                try {
                    if (unpacked == null) {
                        unpacked = open(new BufferedInputStream(source, BUFFER_BYTES));
                    }
                    return unpacked.read(bytes, offset, length);
                } catch (ZipMember.Unsuitable refusal) {
                    throw refusal;
                } catch (IOException | RuntimeException failure) {
                    throw new IOException(
                            "its " + label() + " data is truncated or corrupt"
                                    + (failure.getMessage() == null ? "" : " (" + failure.getMessage() + ")")
                                    + "; download or create the file again",
                            failure);
                }
            }

            @Override
            public void close() throws IOException {
                (unpacked != null ? unpacked : source).close();
            }
        };
    }

    private InputStream open(InputStream packed) throws IOException {
        return switch (this) {
            case GZIP ->
                GzipCompressorInputStream.builder()
                        .setInputStream(packed)
                        .setDecompressConcatenated(true)
                        .get();
            case ZSTD -> new ZstdInputStreamNoFinalizer(withLastByteAlone(packed)).setLongMax(MAX_WINDOW_LOG);
            case BZIP2 -> new BZip2CompressorInputStream(packed, true);
            case XZ -> new XZInputStream(packed, (int) (Runtime.getRuntime().maxMemory() / 2 / 1024));
            case ZIP -> new ZipMember(packed);
        };
    }

    /** zstd-jni misses the cut in a frame that it got in the same read as the end of the frame before. */
    private static InputStream withLastByteAlone(InputStream packed) {
        return new PushbackInputStream(packed) {
            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                int count = super.read(bytes, offset, length);
                if (count > 1) {
                    unread(bytes[offset + --count]);
                }
                return count;
            }
        };
    }
}
