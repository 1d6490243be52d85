package io.paraload.coordinator.input;

import java.io.IOException;
import java.io.InputStream;

/** A text whose lines end in CR alone, with LF in their place. A CR in quotes is data, and stays. */
final class LineFeeds extends BlockStream {
    private final String separators;
    private boolean quoted;
    /** At a field's start, or after a closing quote, which a second one makes a doubled quote. */
    private boolean quoteOpens = true;

    private boolean afterLineEnd;

    LineFeeds(InputStream source, String separators) {
        super(source);
        this.separators = separators;
    }

    /** Whether the text has a CR outside quotes before its last byte, and no LF there but at its very end. */
    static boolean areNeeded(byte[] head, String separators) {
        LineFeeds scanner = new LineFeeds(InputStream.nullInputStream(), separators);
        boolean found = false;
        for (int i = 0; i < head.length; i++) {
            if (scanner.endsLine(head[i])) {
                if (head[i] == '\n') {
                    return found && i + 1 == head.length;
                }
                found |= i + 1 < head.length && head[i + 1] != '\n' && head[i + 1] != '\r';
            }
        }
        return found;
    }

    private boolean endsLine(byte value) {
        if (value == '"' && (quoted || quoteOpens)) {
            quoted = !quoted;
            quoteOpens = true;
            return false;
        }
        boolean lineEnd = !quoted && (value == '\r' || value == '\n');
        quoteOpens = lineEnd || separators.indexOf(value) >= 0;
        return lineEnd;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        int count = source.read(bytes, offset, length);
        int kept = offset;
        for (int i = offset; i < offset + count; i++) {
            byte value = bytes[i];
            boolean lineEnd = endsLine(value);
            if (value != '\n' || !afterLineEnd) {
                bytes[kept++] = lineEnd ? (byte) '\n' : value;
            }
            afterLineEnd = lineEnd && value == '\r';
        }
        return count <= 0 ? count : kept > offset ? kept - offset : read(bytes, offset, length);
    }
}
