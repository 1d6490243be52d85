package io.paraload.coordinator.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.jspecify.annotations.Nullable;

/** The one file in a zip archive, read from the front so that a pipe works too. */
final class ZipMember extends BlockStream {
    /** Any other archive of several files has been listed before the load. */
    static final String ONLY_INPUT = "on a pipe, that must be the only input, and fit in TMPDIR";

    /** The record that ends an archive, with the longest comment. */
    private static final int END_BYTES = 22 + 0xFFFF;

    /** The archive is sound, but not what can be loaded. */
    static final class Unsuitable extends IOException {
        private static final long serialVersionUID = 1;

        Unsuitable(String message) {
            super(message);
        }
    }

    /** Keeps the last bytes that were read. */
    private static final class Tail extends BlockStream {
        private final byte[] ring = new byte[END_BYTES];
        private int next;

        Tail(InputStream source) {
            super(source);
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            int count = source.read(bytes, offset, Math.min(length, ring.length - next));
            if (count > 0) {
                System.arraycopy(bytes, offset, ring, next, count);
                next = (next + count) % ring.length;
            }
            return count;
        }

        boolean hasEndRecord() {
            String text = new String(ring, ISO_8859_1);
            return (text.substring(next) + text.substring(0, next)).lastIndexOf("PK\5\6", END_BYTES - 22) >= 0;
        }
    }

    private final Tail tail;
    private final ZipInputStream archive;
    private boolean ended;

    ZipMember(InputStream packed) throws IOException {
        super(packed);
        this.tail = new Tail(packed);
        this.archive = new ZipInputStream(tail, ISO_8859_1);
        String name = nextFile();
        if (name == null) {
            checkEnd();
            throw new Unsuitable("it is a zip archive with no file in it");
        }
        if (name.matches("\\[Content_Types].xml|mimetype|(_rels|xl|docProps)/.*")) {
            throw new Unsuitable("it is a workbook; save it as CSV");
        }
    }

    private @Nullable String nextFile() throws IOException {
        for (ZipEntry entry = archive.getNextEntry(); entry != null; entry = archive.getNextEntry()) {
            if (!entry.isDirectory() && !entry.getName().matches("__MACOSX/.*|(.*/)?\\.DS_Store")) {
                return entry.getName();
            }
        }
        return null;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        int count = ended ? -1 : archive.read(bytes, offset, length);
        if (count < 0 && !ended) {
            ended = true;
            if (nextFile() != null) {
                throw new Unsuitable("it is a zip archive of several files; " + ONLY_INPUT);
            }
            checkEnd();
        }
        return count;
    }

    /** An archive that is cut off between two files would else pass for a whole one. */
    private void checkEnd() throws IOException {
        tail.transferTo(OutputStream.nullOutputStream());
        if (!tail.hasEndRecord()) {
            throw new EOFException();
        }
    }

    @Override
    public void close() throws IOException {
        archive.close();
    }
}
