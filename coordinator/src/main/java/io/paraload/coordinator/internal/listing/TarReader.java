package io.paraload.coordinator.internal.listing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.paraload.coordinator.input.Compression;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.apache.commons.compress.archivers.tar.TarUtils;
import org.jspecify.annotations.Nullable;

/**
 * Finds the entries of a tar archive: V7, ustar, GNU or pax. Commons Compress's own reader is not used, since it holds
 * an extended header of any size in memory, and takes an archive that is cut off between two entries for a whole one.
 */
final class TarReader {
    static final int BLOCK_BYTES = 512;

    /** Of all the extended headers before one entry. */
    private static final int MAX_EXTENSION_MEBIBYTES = 1;

    private static final int NAME_BYTES = 100;
    private static final int SIZE_OFFSET = 124;
    private static final int SIZE_BYTES = 12;
    private static final int TYPE_OFFSET = 156;
    private static final int MAGIC_OFFSET = 257;
    private static final int PREFIX_OFFSET = 345;
    private static final int PREFIX_BYTES = 155;
    private static final byte[] ZEROS = new byte[BLOCK_BYTES];

    /** {@code objection} says what it is, if it is no ordinary file or folder. */
    record Entry(String name, boolean isFolder, String objection, long offset, long size) {}

    private final InputStream archive;
    private final MemberNames names;
    private long position;
    private long nextHeader;

    // What extended headers have said of the next entry. Its name has a character for each byte.
    private String longName = "";
    private long longSize;
    private boolean isSparse;

    TarReader(InputStream archive, MemberNames names) {
        this.archive = archive;
        this.names = names;
    }

    /** The oldest format has no magic number, but a checksum. */
    static boolean beginsWith(byte[] head) {
        return Compression.hasTarMagic(head)
                || (head.length == BLOCK_BYTES && head[NAME_BYTES - 1] == 0 && isHeader(head));
    }

    private static boolean isHeader(byte[] block) {
        try {
            return TarUtils.verifyCheckSum(block);
        } catch (IllegalArgumentException noNumber) {
            return false;
        }
    }

    /** Null at the end, once all of the archive has been read. */
    @Nullable
    Entry next() throws IOException {
        try {
            return readEntry();
        } catch (EOFException cut) {
            throw damaged("it ends too early");
        } catch (IllegalArgumentException | IndexOutOfBoundsException | ArithmeticException noNumber) {
            throw damaged("a header before byte " + position + " is not valid");
        }
    }

    private @Nullable Entry readEntry() throws IOException {
        longName = "";
        longSize = -1;
        isSparse = false;
        for (long start = nextHeader; ; ) {
            archive.skipNBytes(nextHeader - position);
            position = nextHeader;
            byte[] header = read(BLOCK_BYTES);
            if (Arrays.equals(header, ZEROS)) {
                checkEnd();
                return null;
            }
            if (!isHeader(header)) {
                throw damaged("the header at byte " + nextHeader + " is not valid");
            }
            char type = (char) header[TYPE_OFFSET];
            boolean isExtension = "xXgLKV".indexOf(type) >= 0;
            long size = longSize >= 0 && !isExtension
                    ? longSize
                    : TarUtils.parseOctalOrBinary(header, SIZE_OFFSET, SIZE_BYTES);
            if (size < 0) {
                throw new IllegalArgumentException();
            }
            // A folder's size is not that of any data.
            nextHeader = Math.addExact(position + (-size & (BLOCK_BYTES - 1)), size);
            if (!isExtension) {
                nextHeader = type == '5' ? position : nextHeader;
                return entryOf(header, type, size);
            }
            if (nextHeader - start > MAX_EXTENSION_MEBIBYTES << 20) {
                throw new IOException("an extended header in it is longer than " + MAX_EXTENSION_MEBIBYTES + " MiB");
            }
            if (type == 'L') {
                longName = field(read((int) size), 0, (int) size);
            } else if (type == 'x' || type == 'X') {
                readPax(new String(read((int) size), ISO_8859_1));
            }
        }
    }

    /** Each record is its own length, a space, {@code key=value} and a line feed. */
    private void readPax(String records) {
        for (int start = 0; start < records.length() && records.charAt(start) != 0; ) {
            int space = records.indexOf(' ', start);
            int end = start + Integer.parseInt(records.substring(start, space));
            String[] pair = records.substring(space + 1, end - 1).split("=", 2);
            isSparse |= pair[0].startsWith("GNU.sparse.");
            if (pair[0].equals("path") || pair[0].equals("GNU.sparse.name")) {
                longName = pair[1];
            } else if (pair[0].equals("size")) {
                longSize = Long.parseLong(pair[1]);
            }
            start = end;
        }
    }

    private Entry entryOf(byte[] header, char type, long size) throws IOException {
        // GNU's magic number ends in spaces, and its header has other fields in the place of the prefix.
        String prefix =
                field(header, MAGIC_OFFSET, 6).equals("ustar") ? field(header, PREFIX_OFFSET, PREFIX_BYTES) : "";
        String name = longName.isEmpty() ? prefix + "/" + field(header, 0, NAME_BYTES) : longName;
        String objection =
                switch (isSparse ? 'S' : type) {
                    case '\0', '0', '5', '7', 'D' -> "";
                    case '1', '2' -> "a link; make the archive with tar --dereference --hard-dereference";
                    case 'S' -> "a sparse file; make the archive without --sparse";
                    default -> "no ordinary file; make the archive without it";
                };
        return new Entry(
                MemberNames.tidy(names.decode(name.getBytes(ISO_8859_1), ISO_8859_1)),
                type == '5' || type == 'D' || (name.endsWith("/") && size == 0),
                objection,
                position,
                size);
    }

    private static String field(byte[] bytes, int offset, int length) {
        String text = new String(bytes, offset, length, ISO_8859_1);
        return text.indexOf(0) < 0 ? text : text.substring(0, text.indexOf(0));
    }

    /** tar itself would pass over a second archive, or all that follows a header that was wiped. */
    private void checkEnd() throws IOException {
        byte[] block = new byte[BLOCK_BYTES];
        for (int count; (count = archive.readNBytes(block, 0, BLOCK_BYTES)) > 0; ) {
            if (!Arrays.equals(block, 0, count, ZEROS, 0, count)) {
                throw damaged("more data follows its end at byte " + nextHeader);
            }
        }
    }

    private byte[] read(int length) throws IOException {
        byte[] bytes = archive.readNBytes(length);
        if (bytes.length < length) {
            throw new EOFException();
        }
        position += length;
        return bytes;
    }

    private static IOException damaged(String how) {
        return Refused.damaged("tar", how);
    }
}
