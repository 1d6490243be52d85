package io.paraload.format.internal.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.format.ColumnType;
import io.paraload.format.RowWriter;
import io.paraload.format.TextEncoding;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.text.Transcoder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Checks text, brings it to UTF-8 and cuts it to the column at a character boundary. Lengths count bytes of the
 * input's encoding, or of UTF-16 if that is the column's character set. A national column holds two bytes for each
 * character, or in UTF-8 that many characters.
 */
public final class TextConverter extends ValueConverter {
    private static final byte[] WIDE_BLANK = "\u3000".getBytes(UTF_8);

    private final Transcoder transcoder;
    private final boolean padded;
    private final boolean paddedWide;
    private final boolean twoByteCharacters;
    private final boolean utf16;
    private final boolean countsCutBlanks;
    private final int maxBytes;
    private final int maxCharacters;
    /** PostgreSQL pads to the declared length in characters, whatever that length counts here. */
    private final int paddedCharacters;

    TextConverter(ColumnType type, TextEncoding encoding) {
        this(type, encoding, false);
    }

    TextConverter(ColumnType type, TextEncoding encoding, boolean countsCutBlanks) {
        this.transcoder = Transcoder.from(encoding);
        this.padded = type.kind().isBlankPadded();
        this.paddedWide = type.kind() == TypeKind.NCHAR;
        this.twoByteCharacters = type.kind().isNational() && encoding != TextEncoding.UTF_8;
        this.utf16 = type.utf16();
        this.countsCutBlanks = countsCutBlanks;
        this.paddedCharacters = type.length();
        this.maxCharacters =
                type.kind() == TypeKind.TEXT ? Integer.MAX_VALUE : utf16 ? type.length() / 2 : type.length();
        if (type.kind().isNational() || utf16) {
            this.maxBytes = twoByteCharacters ? 2 * maxCharacters : Integer.MAX_VALUE;
        } else {
            this.maxBytes = maxCharacters;
        }
    }

    @Override
    @Nullable
    public Fault convert(byte[] bytes, int start, int end, RowWriter out) {
        int length = end - start;
        if (length <= maxCharacters && !twoByteCharacters && Bytes.isPlainAscii(bytes, start, end)) {
            write(bytes, start, length, length, out);
            return null;
        }
        return transcode(bytes, start, end, out);
    }

    private @Nullable Fault transcode(byte[] bytes, int start, int end, RowWriter out) {
        if (twoByteCharacters && (end - start) % 2 != 0) {
            return Fault.ODD_BYTE_COUNT;
        }
        // The whole field is checked first: bad bytes in the part to be cut off still mean that the file is misread.
        if (!transcoder.read(bytes, start, end, end, Integer.MAX_VALUE)) {
            return bytes[transcoder.inputEnd()] == 0 ? Fault.NUL_IN_TEXT : Fault.BAD_ENCODING;
        }
        int fitting = twoByteCharacters ? Integer.MAX_VALUE : utf16 ? charactersInUtf16() : maxCharacters;
        if (end - start > maxBytes || transcoder.characterCount() > fitting) {
            transcoder.read(bytes, start, end, start + Math.min(end - start, maxBytes), fitting);
            if (!padded || countsCutBlanks || !Bytes.isAll(bytes, transcoder.inputEnd(), end, ' ')) {
                noteCut();
            }
        }
        byte[] utf8 = transcoder.utf8();
        int offset = transcoder.utf8Offset();
        int last = offset + transcoder.utf8Length();
        int count = transcoder.characterCount();
        // HiRDB pads a national string with wide blanks, and PostgreSQL with narrow ones.
        while (paddedWide
                && last - offset >= WIDE_BLANK.length
                && Arrays.equals(utf8, last - WIDE_BLANK.length, last, WIDE_BLANK, 0, WIDE_BLANK.length)) {
            last -= WIDE_BLANK.length;
            count--;
        }
        if (count > maxCharacters) {
            takeCut(); // Else the next value would seem to be cut.
            return Fault.TOO_MANY_CHARACTERS;
        }
        write(utf8, offset, last - offset, count, out);
        return null;
    }

    /** How many of the characters that were read fit the column, where a surrogate pair takes the room of two. */
    private int charactersInUtf16() {
        byte[] utf8 = transcoder.utf8();
        int end = transcoder.utf8Offset() + transcoder.utf8Length();
        int room = maxCharacters;
        int count = 0;
        for (int index = transcoder.utf8Offset(); index < end; index++) {
            if ((utf8[index] & 0xC0) != 0x80) {
                room -= (utf8[index] & 0xFF) >= 0xF0 ? 2 : 1;
                if (room < 0) {
                    break;
                }
                count++;
            }
        }
        return count;
    }

    private void write(byte[] utf8, int offset, int length, int characterCount, RowWriter out) {
        if (padded) {
            out.writePadded(utf8, offset, length, paddedCharacters - characterCount);
        } else {
            out.writeBytes(utf8, offset, length);
        }
    }
}
