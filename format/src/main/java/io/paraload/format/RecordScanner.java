package io.paraload.format;

import io.paraload.format.internal.Internal;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.text.Delimiter;

/** Finds where the records of a DAT or CSV file end. For one thread. */
public final class RecordScanner implements Framing {
    /** The record has no line end within the range. */
    public static final int UNFINISHED = Framing.UNFINISHED;

    @Internal
    public static final String OPEN_QUOTE =
            "a quote in the record that begins here is still open at the end of the file; close it";

    private static final long LINE_FEEDS = Bytes.repeat((byte) '\n');

    private final boolean extended;
    private final Delimiter separator;
    private final Delimiter quote;
    private int lineCount = 1;
    private boolean quoteOpen;

    public RecordScanner(DatDialect dialect) {
        this.extended = dialect.extended();
        this.separator = new Delimiter(dialect.separator(), dialect.encoding());
        this.quote = new Delimiter(dialect.enclosure(), dialect.encoding());
    }

    /** The index after the line end of the record at {@code start}, or {@link #UNFINISHED}. */
    @Override
    public int recordEnd(byte[] bytes, int start, int end) {
        int lineFeed =
                extended ? unquotedLineFeed(bytes, start, end) : Bytes.indexOfDistant(bytes, start, end, LINE_FEEDS);
        return lineFeed < end ? lineFeed + 1 : UNFINISHED;
    }

    /** The lines that the last scanned record takes. */
    public int lineCount() {
        return lineCount;
    }

    @Override
    public int lineCount(byte[] bytes, int start) {
        return lineCount;
    }

    /** A last line needs no line end. */
    @Override
    public boolean mayEndHere() {
        return !quoteOpen;
    }

    @Override
    public String describeDamage(long recordOffset, int bytesLeft) {
        return OPEN_QUOTE;
    }

    /** Whether the last scan ran out inside quotes. */
    public boolean isQuoteOpen() {
        return quoteOpen;
    }

    /** The end of a record's fields: before its LF or CRLF. */
    public static int contentEnd(byte[] bytes, int start, int end) {
        int index = end > start && bytes[end - 1] == '\n' ? end - 1 : end;
        return index > start && bytes[index - 1] == '\r' ? index - 1 : index;
    }

    private int unquotedLineFeed(byte[] bytes, int start, int end) {
        lineCount = 1;
        quoteOpen = false;
        int index = start;
        while (true) {
            index = Bytes.indexOfEither(bytes, index, end, LINE_FEEDS, quote.pattern());
            if (index == end || bytes[index] == '\n') {
                return index;
            }
            boolean opensField = index == start || separator.isAt(bytes, start, index - 1);
            index = opensField ? afterClosingQuote(bytes, index + 1, end) : index + 1;
        }
    }

    private int afterClosingQuote(byte[] bytes, int start, int end) {
        int index = start;
        while (true) {
            index = Bytes.indexOfEither(bytes, index, end, LINE_FEEDS, quote.pattern());
            if (index == end) {
                quoteOpen = true;
                return end;
            }
            if (bytes[index] == '\n') {
                lineCount++;
            } else if (quote.isAt(bytes, start, index)) {
                if (index + 1 == end || bytes[index + 1] != quote.value()) {
                    return index + 1;
                }
                index++;
            }
            index++;
        }
    }
}
