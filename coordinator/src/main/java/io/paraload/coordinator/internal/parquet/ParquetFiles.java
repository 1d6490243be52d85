package io.paraload.coordinator.internal.parquet;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.paraload.coordinator.input.Compression;
import io.paraload.coordinator.internal.CopyLimits;
import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.coordinator.internal.url.MemberPath;
import io.paraload.coordinator.internal.url.UrlPath;
import io.paraload.coordinator.split.InputException;
import java.io.ByteArrayInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.io.SequenceInputStream;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells Parquet by its content, and opens it wherever it lies. */
public final class ParquetFiles {
    private static final int HEAD_BYTES = 64;

    /** A text may begin with the same four letters, but has no such control character soon after. */
    private static final Pattern HEAD = Pattern.compile("(?s)PAR[1E].*[\\x00\\x02-\\x08\\x0e-\\x19].*");

    private static final Pattern REMAINS = Pattern.compile("(?s)|PAR1?|.*[\\x00\\x15].*");

    /** An object this small is fetched whole, in one request. */
    private static final int SMALL_OBJECT_BYTES = 1 << 20;

    /** A file that was opened as text is Parquet. */
    public static final class Found extends InputException {
        private static final long serialVersionUID = 1;

        private final transient @Nullable ParquetSource copy;

        /** {@code copy} is that of a pipe, which cannot be opened again. */
        public Found(Path file, @Nullable ParquetSource copy) {
            super(file + " is a Parquet file, where text is expected; give it as a file, or as the first input");
            this.copy = copy;
        }

        public Optional<ParquetSource> copy() {
            return Optional.ofNullable(copy);
        }
    }

    private ParquetFiles() {}

    public static boolean isParquet(byte[] head) {
        return head.length > 0
                && head[0] == 'P'
                && HEAD.matcher(new String(head, 0, Math.min(head.length, HEAD_BYTES), ISO_8859_1))
                        .matches();
    }

    /** Empty if it holds something else. The file must be one that can be opened again. */
    public static Optional<ParquetSource> open(Path file) throws IOException {
        if (file instanceof UrlPath url && url.object().pin().takesRanges() && InputFiles.sizeOf(url) >= HEAD_BYTES) {
            ParquetSource object = ParquetSource.ofRanges(InputFiles.sizeOf(url), true, url.object()::open);
            object = object.sizeBytes() <= SMALL_OBJECT_BYTES ? object.fetch(0, object.sizeBytes()) : object;
            byte[] head = new byte[HEAD_BYTES];
            object.read(0, head, 0, head.length);
            if (Compression.of(head).isEmpty()) {
                checkName(file, head);
                return isParquet(head) ? Optional.of(object) : Optional.empty();
            }
        }
        try (InputStream stream = InputFiles.openStream(file)) {
            byte[] head = stream.readNBytes(HEAD_BYTES);
            checkName(file, head);
            return isParquet(head) && stream instanceof FileInputStream
                    ? Optional.of(ParquetSource.of(new RandomAccessFile(file.toFile(), "r"), true))
                    : copyOf(head, stream, allowedBytesFor(file));
        }
    }

    /** For the copy of a file. Without a size to compare with, only the disk limits it. */
    private static long allowedBytesFor(Path file) {
        long packedBytes = InputFiles.sizeOf(
                file instanceof MemberPath member ? member.origin().path() : file);
        return packedBytes == 0 ? Long.MAX_VALUE : CopyLimits.FREE_BYTES + CopyLimits.MAX_RATIO * packedBytes;
    }

    /** A part that its writer left empty must not pass for a text without rows. A text with a wrong name still loads. */
    private static void checkName(Path file, byte[] head) throws Unreadable {
        if (InputFiles.hasParquetName(file)
                && !isParquet(head)
                && Compression.of(head).isEmpty()
                && REMAINS.matcher(new String(head, ISO_8859_1)).matches()) {
            throw Unreadable.damaged(head.length == 0 ? "the file is empty" : "it does not begin as Parquet does");
        }
    }

    /** Of a stream whose head has been taken. Empty if it holds something else, even once it is decompressed. */
    private static Optional<ParquetSource> copyOf(byte[] head, InputStream rest, long allowedBytes) throws IOException {
        InputStream whole = new SequenceInputStream(new ByteArrayInputStream(head), rest);
        Compression compression = Compression.of(head).orElse(null);
        if (compression == null) {
            return isParquet(head) ? Optional.of(ParquetSource.copyOf(whole, allowedBytes)) : Optional.empty();
        }
        try (InputStream unpacked = compression.unpackInTurn(whole)) {
            byte[] inner = unpacked.readNBytes(HEAD_BYTES);
            return isParquet(inner) ? copyOf(inner, unpacked, allowedBytes) : Optional.empty();
        }
    }
}
