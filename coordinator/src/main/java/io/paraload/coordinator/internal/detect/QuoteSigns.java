package io.paraload.coordinator.internal.detect;

import io.paraload.coordinator.internal.sample.Records;
import io.paraload.coordinator.internal.sample.Row;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.text.Fields;
import java.util.stream.IntStream;

/** What a sample shows for and against the use of one quote character. */
final class QuoteSigns {
    /** After this many fields in quotes, with nothing against them, the rest of the sample could add nothing. */
    private static final int ENOUGH = 1000;

    private static final int RARE = 20;

    /** Fields in quotes that would be misread without them. */
    int needed;
    /** Other fields in quotes. */
    int needless;
    /** Fields with a doubled quote inside. */
    int doubled;
    /** Quotes that a writer which uses quoting would not have left as they are. */
    int strays;
    /** Those of them that follow a backslash. */
    int escapedStrays;
    /** Fields without quotes that have escapes. */
    int bareEscapes;
    /** Records with a quote that opens a field and does not close it. */
    int malformed;
    /** Those of them whose field also ends in a quote, as if its writer forgot to double the inner ones. */
    int sloppy;
    /** Records of several lines, of which each has the fields of a row. */
    int joins;

    boolean firstRowIsQuoted;
    private final Records records;
    private final int usualSize;
    /** The record that is the header, if there is one. */
    private final int firstRow;
    /** By field, below the first row if there is another. */
    private final int[] quotedCounts;

    private final int[] bareCounts;

    QuoteSigns(Records records) {
        this.records = records;
        this.usualSize = Row.usualSize(records.top().stream()
                .filter(row -> !row.fields().isEmpty() && !row.text().startsWith("#"))
                .toList());
        this.firstRow = records.firstAfter(records.top().stream()
                        .filter(row ->
                                row.fields().size() == usualSize && !row.text().startsWith("#"))
                        .findFirst()
                        .map(Row::line)
                        .orElse(1)
                - 1);
        this.quotedCounts = new int[usualSize];
        this.bareCounts = new int[usualSize];
        if (!records.sample().has(records.syntax().quote())) {
            return;
        }
        Fields cursor = records.syntax().newCursor();
        for (int record = 0;
                record < records.count() && (needed < ENOUGH || strays + malformed + joins > 0);
                record++) {
            note(record, cursor);
        }
        if (records.openStart() >= 0
                && (records.sample().isWhole() || looksLikeRows(records.openStart(), lastLineStart()))) {
            malformed++;
            strays++;
        }
    }

    private int lastLineStart() {
        byte[] bytes = records.sample().bytes();
        int index = bytes.length;
        while (index > 0 && bytes[index - 1] != '\n') {
            index--;
        }
        return index;
    }

    private void note(int record, Fields cursor) {
        byte[] bytes = records.sample().bytes();
        int contentEnd = records.contentEnd(record);
        boolean isJoin = records.lineCount(record) > 1 && looksLikeRows(records.start(record), records.end(record));
        cursor.reset(bytes, records.start(record), contentEnd);
        int fieldStart = cursor.position();
        boolean isRow = (record > firstRow || records.count() == firstRow + 1) && bytes[records.start(record)] != '#';
        boolean allQuoted = true;
        for (int field = 0; cursor.next(); field++) {
            if (!isJoin) {
                noteField(cursor, isRow ? field : Integer.MAX_VALUE);
            }
            allQuoted &= cursor.isEnclosed();
            fieldStart = cursor.position();
        }
        firstRowIsQuoted |= record == firstRow && allQuoted && !cursor.isMalformed();
        joins += isJoin ? 1 : 0;
        if (cursor.isMalformed()) {
            int fieldEnd = Bytes.indexOf(bytes, fieldStart, contentEnd, Bytes.repeat((byte)
                    records.syntax().separator()));
            malformed++;
            strays += isJoin ? 2 : 1;
            sloppy += fieldEnd > fieldStart + 1
                            && bytes[fieldEnd - 1] == records.syntax().quote()
                    ? 1
                    : 0;
        }
    }

    private void noteField(Fields cursor, int field) {
        byte[] value = cursor.bytes();
        int start = cursor.start();
        int end = cursor.end();
        boolean hasQuote = Bytes.indexOf(
                        value, start, end, Bytes.repeat((byte) records.syntax().quote()))
                < end;
        if (cursor.isEnclosed()) {
            boolean hasSyntax = Bytes.indexOfEither(
                            value,
                            start,
                            end,
                            Bytes.repeat((byte) records.syntax().separator()),
                            Bytes.repeat((byte) '\n'))
                    < end;
            doubled += hasQuote ? 1 : 0;
            needed += hasQuote || hasSyntax || start == end ? 1 : 0;
            needless += hasQuote || hasSyntax || start == end ? 0 : 1;
        } else {
            strays += hasQuote ? 1 : 0;
            escapedStrays += hasQuote && isEveryQuoteEscaped(value, start, end) ? 1 : 0;
            bareEscapes += value != records.sample().bytes() && end - start > 1 ? 1 : 0;
        }
        boolean isNull = !cursor.isEnclosed() && (start == end || (end - start <= 2 && value[end - 1] == 'N'));
        if (field < usualSize && !isNull) {
            (cursor.isEnclosed() ? quotedCounts : bareCounts)[field]++;
        }
    }

    private boolean isEveryQuoteEscaped(byte[] value, int start, int end) {
        return IntStream.range(start, end)
                .allMatch(i -> value[i] != records.syntax().quote() || (i > start && value[i - 1] == '\\'));
    }

    /** Whether there are two lines or more, and nearly all have as many separators as a row. */
    private boolean looksLikeRows(int start, int end) {
        byte[] bytes = records.sample().bytes();
        int lineCount = 0;
        int fittingCount = 0;
        int separatorCount = 0;
        for (int i = start; i < end; i++) {
            separatorCount += bytes[i] == records.syntax().separator() ? 1 : 0;
            if (bytes[i] == '\n' || i + 1 == end) {
                lineCount++;
                fittingCount += separatorCount > 0 && separatorCount + 1 >= usualSize ? 1 : 0;
                separatorCount = 0;
            }
        }
        return lineCount > 1 && fittingCount * 10 >= lineCount * 9;
    }

    int quoted() {
        return needed + needless;
    }

    /** Whether some field is in quotes in every row that has a value for it, but for strays. */
    boolean isAlwaysQuoted() {
        return IntStream.range(0, usualSize).anyMatch(field -> quotedCounts[field] > RARE * bareCounts[field]);
    }

    boolean areAllQuoted() {
        return quoted() > 0 && IntStream.of(bareCounts).sum() == 0;
    }

    boolean showsQuoting() {
        return (needed > 0 || isAlwaysQuoted()) && strays <= 2 * quoted();
    }
}
