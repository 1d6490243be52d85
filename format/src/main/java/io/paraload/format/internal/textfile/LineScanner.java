package io.paraload.format.internal.textfile;

import io.paraload.format.Framing;
import io.paraload.format.RecordScanner;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.text.Delimiter;

/** Finds where records end in any {@link Syntax}. For one thread. */
final class LineScanner implements Framing {
    private static final long LINE_FEEDS = Bytes.repeat((byte) '\n');

    private final Syntax syntax;
    private final Delimiter separator;
    private final Delimiter quote;
    private final Delimiter escape;
    private int lineCount = 1;
    private boolean quoteOpen;

    LineScanner(Syntax syntax) {
        this.syntax = syntax;
        this.separator = new Delimiter((byte) syntax.separator(), syntax.encoding());
        this.quote = orLineFeed(syntax.quote());
        this.escape = orLineFeed(syntax.escape());
    }

    /** A line feed is looked at first, so it can stand for a character that the syntax lacks. */
    private Delimiter orLineFeed(char character) {
        return new Delimiter((byte) (character == Syntax.NONE ? '\n' : character), syntax.encoding());
    }

    @Override
    public int recordEnd(byte[] bytes, int start, int end) {
        lineCount = 1;
        quoteOpen = false;
        if (syntax.format() == FileFormat.TEXT && isEndMarker(bytes, start, end)) {
            return afterEndMarker(bytes, start, end);
        }
        boolean isComment = syntax.comment() != Syntax.NONE && bytes[start] == syntax.comment();
        int lineFeed = isComment
                ? Bytes.indexOfDistant(bytes, start, end, LINE_FEEDS)
                : syntax.quote() == Syntax.NONE
                        ? unescapedLineFeed(bytes, start, end)
                        : lastLineFeed(bytes, start, end);
        return lineFeed < end ? lineFeed + 1 : UNFINISHED;
    }

    /** Without quotes, only an escape right before it can carry a record past a line feed. */
    private int unescapedLineFeed(byte[] bytes, int start, int end) {
        int lineFeed = Bytes.indexOfDistant(bytes, start, end, LINE_FEEDS);
        return lineFeed > start && bytes[lineFeed - 1] == escape.value() ? lastLineFeed(bytes, start, end) : lineFeed;
    }

    private int lastLineFeed(byte[] bytes, int start, int end) {
        int afterEscape = start;
        int index = start;
        while ((index = Bytes.indexOfAny(bytes, index, end, LINE_FEEDS, quote.pattern(), escape.pattern())) < end) {
            int next = index + 1 < end ? bytes[index + 1] : -1;
            if (bytes[index] == '\n') {
                if (!quoteOpen) {
                    return index;
                }
                lineCount++;
            } else if (escape.isAt(bytes, start, index)) {
                if (syntax.escapesEverywhere() || (quoteOpen && (next == quote.value() || next == escape.value()))) {
                    lineCount += next == '\n' ? 1 : 0;
                    afterEscape = ++index + 1;
                }
            } else if (quote.isAt(bytes, start, index)) {
                if (!quoteOpen) {
                    quoteOpen = beginsField(bytes, start, afterEscape, index);
                } else if (next == quote.value() && syntax.doublesQuotes()) {
                    index++;
                } else {
                    quoteOpen = false;
                }
            }
            index++;
        }
        return end;
    }

    private boolean beginsField(byte[] bytes, int start, int afterEscape, int index) {
        int before = syntax.skipsSpace() && index > start && bytes[index - 1] == ' ' ? index - 2 : index - 1;
        return index == start || (before >= afterEscape && separator.isAt(bytes, start, before));
    }

    /** The line {@code \.}, at which COPY stops reading. */
    static boolean isEndMarker(byte[] bytes, int start, int end) {
        return bytes[start] == '\\'
                && end - start >= 2
                && bytes[start + 1] == '.'
                && (end - start == 2 || bytes[start + 2] == '\n' || bytes[start + 2] == '\r');
    }

    /** It takes the rest of the file along, which must be empty lines. */
    private static int afterEndMarker(byte[] bytes, int start, int end) {
        for (int i = start + 2; i < end; i++) {
            if (bytes[i] != '\n' && bytes[i] != '\r') {
                return BROKEN;
            }
        }
        return UNFINISHED;
    }

    @Override
    public int lineCount(byte[] bytes, int start) {
        return lineCount;
    }

    @Override
    public boolean mayEndHere() {
        return !quoteOpen;
    }

    @Override
    public String describeDamage(long recordOffset, int bytesLeft) {
        return quoteOpen
                ? RecordScanner.OPEN_QUOTE
                : "more text follows the end marker \\. here, which COPY would ignore; remove the marker to load it, or remove the text";
    }
}
