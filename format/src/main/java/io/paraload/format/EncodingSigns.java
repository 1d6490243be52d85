package io.paraload.format;

import io.paraload.format.internal.text.Utf8Checker;
import java.util.Optional;

/** What the first bytes of a file say about its encoding. */
public final class EncodingSigns {
    /** Shift JIS or EUC-JP text does not by chance hold this many three-byte UTF-8 characters and nothing invalid. */
    private static final int CONVINCING_CHARACTERS = 4;

    private EncodingSigns() {}

    /** The length of a UTF-8 byte order mark at the start, or 0. */
    public static int byteOrderMarkLength(byte[] head) {
        return startsWith(head, 0xEF, 0xBB, 0xBF) ? 3 : 0;
    }

    /** Whether the bytes are UTF-8 beyond reasonable doubt. A character cut off at their end does no harm. */
    public static boolean isSurelyUtf8(byte[] head) {
        return byteOrderMarkLength(head) > 0 || countLongUtf8Characters(head) >= CONVINCING_CHARACTERS;
    }

    /** The characters of three or four bytes, as all Japanese ones are, or -1 if the bytes are not UTF-8. */
    public static int countLongUtf8Characters(byte[] head) {
        int count = 0;
        int index = 0;
        while (index < head.length) {
            int length = head[index] >= 0 ? 1 : Utf8Checker.sequenceLength(head, index, head.length);
            if (length == 0) {
                return head.length - index < 4 ? count : -1;
            }
            count += length >= 3 ? 1 : 0;
            index += length;
        }
        return count;
    }

    /** What the file is and what to do about it, if it cannot be text in this encoding. */
    public static Optional<String> objection(byte[] head, TextEncoding encoding) {
        if (isWideUnicode(head)) {
            return Optional.of(
                    "is UTF-16 or UTF-32 text; convert it to " + encoding.label() + ", for example with iconv");
        }
        if (startsWith(head, 0x1F, 0x8B)
                || startsWith(head, 'P', 'K', 3, 4)
                || startsWith(head, 0x28, 0xB5, 0x2F, 0xFD)
                || startsWith(head, 0xFD, '7', 'z', 'X', 'Z', 0)) {
            return Optional.of("is compressed or a workbook; decompress it, or save it as text");
        }
        if (encoding != TextEncoding.UTF_8 && isSurelyUtf8(head)) {
            return Optional.of("is UTF-8 text, but the cluster reads " + encoding.label()
                    + "; convert it, for example with iconv");
        }
        return Optional.empty();
    }

    private static boolean isWideUnicode(byte[] head) {
        return startsWith(head, 0xFF, 0xFE) || startsWith(head, 0xFE, 0xFF) || startsWith(head, 0, 0, 0xFE, 0xFF);
    }

    private static boolean startsWith(byte[] head, int... prefix) {
        for (int i = 0; i < prefix.length; i++) {
            if (i >= head.length || (head[i] & 0xFF) != prefix[i]) {
                return false;
            }
        }
        return true;
    }
}
