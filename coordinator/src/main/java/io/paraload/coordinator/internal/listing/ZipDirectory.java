package io.paraload.coordinator.internal.listing;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * Reads the central directory of a zip archive, one entry at a time, as PKWARE's APPNOTE describes it. Commons Compress's
 * ZipFile is not used, since it holds all entries in memory before they can be counted, and takes a damaged one for the end.
 */
final class ZipDirectory implements AutoCloseable {
    private static final int END_SIGNATURE = 0x06054b50;
    private static final int END_BYTES = 22;
    private static final int LOCATOR_SIGNATURE = 0x07064b50;
    private static final int LOCATOR_BYTES = 20;
    private static final int END64_SIGNATURE = 0x06064b50;
    private static final int END64_BYTES = 56;
    private static final int ENTRY_SIGNATURE = 0x02014b50;
    private static final int ENTRY_BYTES = 46;
    private static final int MAX_SHORT = 0xFFFF;
    /** Says that the number is in the zip64 field. */
    private static final long MAX_INT = 0xFFFF_FFFFL;

    private static final int ZIP64_FIELD = 1;
    private static final int UNICODE_NAME_FIELD = 0x7075;
    private static final int MADE_ON_UNIX = 3;
    private static final int UNIX_LINK = 0xA;
    private static final Charset USUAL_ENCODING = Charset.forName("IBM437");

    record Entry(String name, boolean isFolder, boolean isLink, ZipContent content) {}

    private final Bytes archive;
    private final MemberNames names;
    private final long start;
    private final long statedCount;
    private final InputStream entries;
    private long count;

    ZipDirectory(Bytes archive, MemberNames names) throws IOException {
        this.archive = archive;
        this.names = names;
        int tailBytes = (int) Math.min(archive.size(), LOCATOR_BYTES + END_BYTES + MAX_SHORT);
        ByteBuffer tail = fieldsOf(archive.read(archive.size() - tailBytes, tailBytes));
        int at = tailBytes - END_BYTES;
        while (at >= 0 && !(tail.getInt(at) == END_SIGNATURE && at + END_BYTES + tail.getChar(at + 20) <= tailBytes)) {
            at--;
        }
        if (at < 0) {
            throw damaged("the list of its files is missing");
        }
        boolean isZip64 = at >= LOCATOR_BYTES && tail.getInt(at - LOCATOR_BYTES) == LOCATOR_SIGNATURE;
        long end = isZip64 ? tail.getLong(at - LOCATOR_BYTES + 8) : archive.size() - tailBytes + at;
        ByteBuffer end64 = isZip64 ? readEnd64(archive, end) : null;
        if ((end64 != null ? end64.getInt(16) : tail.getChar(at + 4)) != 0) {
            throw new IOException("it is a part of a split zip archive; join the parts with zip -s 0");
        }
        this.statedCount = end64 != null ? end64.getLong(32) : tail.getChar(at + 10);
        long length = end64 != null ? end64.getLong(40) : tail.getInt(at + 12) & MAX_INT;
        this.start = end64 != null ? end64.getLong(48) : tail.getInt(at + 16) & MAX_INT;
        if (start < 0 || length < 0 || start + length != end) {
            throw damaged("the list of its files is not where it should be");
        }
        this.entries = new BufferedInputStream(archive.open(start, length));
    }

    private static ByteBuffer readEnd64(Bytes archive, long offset) throws IOException {
        if (offset >= 0 && offset <= archive.size() - END64_BYTES) {
            ByteBuffer end = fieldsOf(archive.read(offset, END64_BYTES));
            if (end.getInt(0) == END64_SIGNATURE) {
                return end;
            }
        }
        throw damaged("the list of its files is not where it should be");
    }

    /** Null after the last. */
    @Nullable
    Entry next() throws IOException {
        ByteBuffer fixed = fieldsOf(entries.readNBytes(ENTRY_BYTES));
        // Some writers let the count of a large archive wrap around.
        if (!fixed.hasRemaining() && (char) count == (char) statedCount) {
            return null;
        }
        count++;
        try {
            if (fixed.getInt(0) == ENTRY_SIGNATURE) {
                return entryOf(fixed);
            }
        } catch (IndexOutOfBoundsException cut) {
            throw damagedEntry();
        }
        throw damagedEntry();
    }

    private Entry entryOf(ByteBuffer fixed) throws IOException {
        byte[] name = read(fixed.getChar(28));
        ByteBuffer extra = fieldsOf(read(fixed.getChar(30)));
        read(fixed.getChar(32));

        long[] numbers = {fixed.getInt(24) & MAX_INT, fixed.getInt(20) & MAX_INT, fixed.getInt(42) & MAX_INT};
        ByteBuffer wide = extraField(extra, ZIP64_FIELD);
        for (int index = 0, at = 0; index < numbers.length; index++) {
            if (numbers[index] == MAX_INT && wide.hasRemaining()) {
                numbers[index] = wide.getLong(at);
                at += Long.BYTES;
            }
        }
        ZipContent content = new ZipContent(
                archive, numbers[2], numbers[1], numbers[0], fixed.getChar(10), fixed.getChar(8), fixed.getInt(16));
        if (Arrays.stream(numbers).anyMatch(number -> number < 0)
                || content.offset() > start
                || content.packedBytes() > start - content.offset()
                || (content.sizeBytes() == 0 && content.crc() != 0)) {
            throw damagedEntry();
        }
        // Windows' own tools have written backslashes.
        String path = names.decode(unicodeName(extra, name), USUAL_ENCODING).replace('\\', '/');
        return new Entry(
                MemberNames.tidy(path),
                path.endsWith("/") && content.sizeBytes() == 0,
                fixed.get(5) == MADE_ON_UNIX && fixed.getInt(38) >>> 28 == UNIX_LINK,
                content);
    }

    /** Info-ZIP's field holds only while the name is the one that it was made for. */
    private static byte[] unicodeName(ByteBuffer extra, byte[] name) {
        ByteBuffer field = extraField(extra, UNICODE_NAME_FIELD);
        if (field.limit() <= 5 || field.getInt(1) != crcOf(name)) {
            return name;
        }
        byte[] unicode = new byte[field.limit() - 5];
        field.get(5, unicode);
        return unicode;
    }

    /** Empty if there is none. */
    private static ByteBuffer extraField(ByteBuffer extra, int id) {
        for (int at = 0; at + 4 <= extra.limit(); at += 4 + extra.getChar(at + 2)) {
            if (extra.getChar(at) == id) {
                return extra.slice(at + 4, extra.getChar(at + 2)).order(LITTLE_ENDIAN);
            }
        }
        return ByteBuffer.allocate(0);
    }

    private byte[] read(int length) throws IOException {
        byte[] bytes = entries.readNBytes(length);
        if (bytes.length < length) {
            throw damagedEntry();
        }
        return bytes;
    }

    private static int crcOf(byte[] bytes) {
        CRC32 crc = new CRC32();
        crc.update(bytes);
        return (int) crc.getValue();
    }

    static ByteBuffer fieldsOf(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(LITTLE_ENDIAN);
    }

    private IOException damagedEntry() {
        return damaged("entry " + count + " in the list of its files is not valid");
    }

    static IOException damaged(String how) {
        return Refused.damaged("zip", how);
    }

    @Override
    public void close() throws IOException {
        entries.close();
    }
}
