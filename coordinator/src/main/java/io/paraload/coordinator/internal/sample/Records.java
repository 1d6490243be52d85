package io.paraload.coordinator.internal.sample;

import io.paraload.format.Framing;
import io.paraload.format.internal.text.Fields;
import io.paraload.format.internal.textfile.Syntax;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The whole records of a sample in one syntax, without the comments. */
public final class Records {
    /** A header is sought among this many. */
    private static final int TOP_COUNT = 100;

    private static final int NUMBERS_EACH = 4;

    private final Sample sample;
    private final Syntax syntax;
    /** For each record its start, end, first line and number of lines. */
    private int[] places = new int[NUMBERS_EACH * TOP_COUNT];

    private int count;
    private int openStart = -1;
    private @Nullable List<Row> top;
    private int lastLineOfNulls;

    public Records(Sample sample, Syntax syntax) {
        this(sample, syntax, Integer.MAX_VALUE);
    }

    private Records(Sample sample, Syntax syntax, int maxCount) {
        this.sample = sample;
        this.syntax = syntax;
        byte[] bytes = sample.bytes();
        Framing scanner = syntax.newScanner();
        int line = 1;
        for (int start = 0; start < bytes.length && count < maxCount; ) {
            int end = scanner.recordEnd(bytes, start, bytes.length);
            if (end == Framing.BROKEN || (end == Framing.UNFINISHED && !(sample.isWhole() && scanner.mayEndHere()))) {
                openStart = scanner.mayEndHere() ? -1 : start;
                return;
            }
            end = end == Framing.UNFINISHED ? bytes.length : end;
            if (syntax.comment() == Syntax.NONE || bytes[start] != syntax.comment()) {
                add(start, end, line, scanner.lineCount(bytes, start));
            }
            line += scanner.lineCount(bytes, start);
            start = end;
        }
    }

    /** The first rows, without the cost of finding the other records. */
    public static List<Row> topOf(Sample sample, Syntax syntax) {
        return new Records(sample, syntax, 2 * TOP_COUNT).top();
    }

    private void add(int start, int end, int line, int lineCount) {
        int index = NUMBERS_EACH * count++;
        places = index < places.length ? places : Arrays.copyOf(places, 2 * index);
        places[index] = start;
        places[index + 1] = end;
        places[index + 2] = line;
        places[index + 3] = lineCount;
    }

    public Sample sample() {
        return sample;
    }

    public Syntax syntax() {
        return syntax;
    }

    public int count() {
        return count;
    }

    public int start(int record) {
        return places[NUMBERS_EACH * record];
    }

    public int end(int record) {
        return places[NUMBERS_EACH * record + 1];
    }

    public int contentEnd(int record) {
        return syntax.contentEnd(sample.bytes(), start(record), end(record));
    }

    public int line(int record) {
        return places[NUMBERS_EACH * record + 2];
    }

    public int lineCount(int record) {
        return places[NUMBERS_EACH * record + 3];
    }

    /** The first record that begins after that line, or {@link #count}. */
    public int firstAfter(long line) {
        int record = 0;
        while (record < count && line(record) <= line) {
            record++;
        }
        return record;
    }

    /** Where the record begins in whose quotes the sample ends, or -1. */
    public int openStart() {
        return openStart;
    }

    /** The first ones that are not blank. */
    public List<Row> top() {
        if (top == null) {
            top = new ArrayList<>();
            Fields cursor = syntax.newCursor();
            for (int record = 0; record < count && top.size() < TOP_COUNT; record++) {
                Row row = row(record, cursor);
                if (!row.isBlank()) {
                    top.add(row);
                }
                lastLineOfNulls = row.isBlank() && row.fields().size() > 1 ? row.line() : lastLineOfNulls;
            }
        }
        return top;
    }

    /** Whether a line of only separators stands among the first rows, after that line. */
    public boolean hasRowOfNulls(int line) {
        top();
        return lastLineOfNulls > line;
    }

    private Row row(int record, Fields cursor) {
        Charset charset = sample.encoding().charset();
        int start = start(record);
        cursor.reset(sample.bytes(), start, contentEnd(record));
        List<String> fields = new ArrayList<>();
        while (cursor.next()) {
            fields.add(new String(cursor.bytes(), cursor.start(), cursor.end() - cursor.start(), charset));
        }
        return new Row(
                line(record),
                line(record) + lineCount(record),
                start,
                end(record),
                new String(sample.bytes(), start, contentEnd(record) - start, charset),
                cursor.isMalformed() ? List.of() : fields);
    }
}
