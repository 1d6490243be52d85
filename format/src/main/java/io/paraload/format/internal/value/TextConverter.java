package io.paraload.format.internal.value;

import io.paraload.format.ColumnType;
import io.paraload.format.RowWriter;
import io.paraload.format.TextEncoding;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.text.Transcoder;
import org.jspecify.annotations.Nullable;

/**
 * Checks text, brings it to UTF-8 and cuts it to the column at a character boundary. Lengths count bytes of the
 * input's encoding. A national column holds two bytes for each character, or in UTF-8 that many characters.
 */
public final class TextConverter extends ValueConverter {
    private final Transcoder transcoder;
    private final boolean padded;
    private final boolean twoByteCharacters;
    private final int maxBytes;
    private final int maxCharacters;

    TextConverter(ColumnType type, TextEncoding encoding) {
        this.transcoder = Transcoder.from(encoding);
        this.padded = type.kind().isBlankPadded();
        this.twoByteCharacters = type.kind().isNational() && encoding != TextEncoding.UTF_8;
        this.maxCharacters = type.kind() == TypeKind.TEXT ? Integer.MAX_VALUE : type.length();
        if (type.kind().isNational()) {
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
        if (end - start > maxBytes || transcoder.characterCount() > maxCharacters) {
            int limit = start + Math.min(end - start, maxBytes);
            transcoder.read(bytes, start, end, limit, twoByteCharacters ? Integer.MAX_VALUE : maxCharacters);
            if (transcoder.characterCount() > maxCharacters) {
                return Fault.TOO_MANY_CHARACTERS;
            }
            if (!padded || !Bytes.isAll(bytes, transcoder.inputEnd(), end, ' ')) {
                noteCut();
            }
        }
        write(transcoder.utf8(), transcoder.utf8Offset(), transcoder.utf8Length(), transcoder.characterCount(), out);
        return null;
    }

    private void write(byte[] utf8, int offset, int length, int characterCount, RowWriter out) {
        if (padded) {
            out.writePadded(utf8, offset, length, maxCharacters - characterCount);
        } else {
            out.writeBytes(utf8, offset, length);
        }
    }
}
