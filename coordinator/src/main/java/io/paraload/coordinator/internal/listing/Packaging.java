package io.paraload.coordinator.internal.listing;

import io.paraload.coordinator.input.Compression;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import org.jspecify.annotations.Nullable;

/**
 * What a file's first bytes say that it is.
 *
 * @param compression that of the file as a whole
 */
record Packaging(Packaging.Kind kind, @Nullable Compression compression) {
    enum Kind {
        ZIP,
        TAR,
        PARQUET,
        OTHER
    }

    /** What cannot be decompressed is no archive here. The load reports the damage when it reads the file. */
    static Packaging of(InputStream file) throws IOException {
        byte[] head = file.readNBytes(TarReader.BLOCK_BYTES);
        Compression compression = Compression.of(head).orElse(null);
        if (compression == null || compression == Compression.ZIP) {
            return new Packaging(kindOf(head), null);
        }
        try (InputStream unpacked =
                compression.unpackInTurn(new SequenceInputStream(new ByteArrayInputStream(head), file))) {
            return new Packaging(kindOf(unpacked.readNBytes(TarReader.BLOCK_BYTES)), compression);
        } catch (IOException damage) {
            return new Packaging(Kind.OTHER, compression);
        }
    }

    private static Kind kindOf(byte[] head) {
        if (Compression.of(head).orElse(null) == Compression.ZIP) {
            return Kind.ZIP;
        }
        if (TarReader.beginsWith(head)) {
            return Kind.TAR;
        }
        return head.length > 4 && head[0] == 'P' && head[1] == 'A' && head[2] == 'R' && head[3] == '1'
                ? Kind.PARQUET
                : Kind.OTHER;
    }

    boolean isArchive() {
        return kind == Kind.ZIP || kind == Kind.TAR;
    }

    boolean isPlainZip() {
        return kind == Kind.ZIP && compression == null;
    }

    boolean isPlainText() {
        return kind == Kind.OTHER && compression == null;
    }
}
