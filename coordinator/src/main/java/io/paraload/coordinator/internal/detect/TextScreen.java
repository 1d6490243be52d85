package io.paraload.coordinator.internal.detect;

import io.paraload.coordinator.internal.RecordScreen;
import io.paraload.coordinator.internal.sample.Row;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.textfile.ColumnNames;
import io.paraload.format.internal.textfile.Doubt;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.JsonKeys;
import io.paraload.format.internal.textfile.JsonLine;
import io.paraload.format.internal.textfile.Syntax;
import io.paraload.format.internal.textfile.TextDecoder;
import io.paraload.format.internal.textfile.TextFormat;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds comments, repeated headers, rows that a stray quote has joined, and keys that name no column. For one thread. */
final class TextScreen implements RecordScreen {
    private final Syntax syntax;
    /** Without its line end. Empty if there is none. */
    private final byte[] header;
    /** In a list of words, one may be the same as the heading. */
    private final boolean headerMayBeValue;

    private final @Nullable TextDecoder withoutQuotes;
    private final @Nullable KeyCounter keys;
    private final LateFindings findings;
    private final boolean watchesBackslashes;
    private @Nullable BackslashSigns backslashes;

    TextScreen(Interpretation reading, LateFindings findings) {
        TextFormat format = reading.format();
        byte[] sample = reading.records().sample().bytes();
        Row row = reading.preamble().header();
        this.syntax = format.syntax();
        this.header = row == null
                ? new byte[0]
                : Arrays.copyOfRange(sample, row.start(), syntax.contentEnd(sample, row.start(), row.end()));
        this.headerMayBeValue =
                format.fields().size() == 1 && !reading.loaded().get(0).isTyped();
        this.withoutQuotes = format.doubts().contains(Doubt.STRAY_QUOTES)
                        && format.fields().size() > 1
                ? Trial.decoderOf(
                        new TextFormat(
                                syntax.withQuote(Syntax.NONE), format.fields(), format.nullWords(), false, Set.of()),
                        reading.loaded())
                : null;
        this.keys = syntax.format() == FileFormat.JSONL ? new KeyCounter(format) : null;
        this.findings = findings;
        this.watchesBackslashes = format.doubts().contains(Doubt.LATE_FORMAT)
                && !reading.records().sample().isWhole();
    }

    @Override
    public Verdict judge(byte[] bytes, int start, int end, int lineCount) {
        if (bytes[start] == syntax.comment() && syntax.comment() != Syntax.NONE) {
            return Verdict.SKIPPED;
        }
        if (header.length > 0 && isHeader(bytes, start, end)) {
            return headerMayBeValue ? Verdict.REJECTED : Verdict.SKIPPED;
        }
        if (keys != null) {
            keys.note(bytes, start, end);
        }
        return lineCount > 1 && withoutQuotes != null && areRows(withoutQuotes, bytes, start, end, lineCount)
                ? Verdict.FATAL
                : Verdict.ROW;
    }

    private boolean isHeader(byte[] bytes, int start, int end) {
        int first = Bytes.skipByteOrderMark(bytes, start, end);
        return bytes[first] == header[0]
                && Arrays.equals(bytes, first, syntax.contentEnd(bytes, first, end), header, 0, header.length);
    }

    /** Whether nearly every line of the record is a good row by itself. */
    private static boolean areRows(TextDecoder decoder, byte[] bytes, int start, int end, int lineCount) {
        int badCount = 0;
        for (int line = start; line < end && badCount * 10 <= lineCount; ) {
            int lineEnd = Math.min(Bytes.indexOf(bytes, line, end, Bytes.repeat((byte) '\n')) + 1, end);
            badCount += decoder.check(bytes, line, lineEnd) ? 0 : 1;
            line = lineEnd;
        }
        return badCount * 10 <= lineCount;
    }

    @Override
    public String reasonFor(Verdict verdict) {
        return verdict == Verdict.FATAL
                ? "a quote here joins lines that each look like a row, and the top of the file has no quoting; --quote none reads them as rows, and --quote '\"' as one value"
                : "the line repeats the header, but may be a value; --no-header -r 2 loads it";
    }

    @Override
    public void beginChunk(byte[] bytes, int length) {
        backslashes = watchesBackslashes
                ? new BackslashSigns(bytes, length, syntax.encoding(), syntax.separator(), false)
                : null;
        if (keys != null) {
            keys.counts.clear();
        }
    }

    @Override
    public void endChunk() {
        if (backslashes != null) {
            findings.add(backslashes);
        }
        if (keys != null) {
            keys.counts.forEach((key, count) -> findings.addUnknownKey(key, count[0]));
        }
    }

    private static final class KeyCounter {
        final Map<String, long[]> counts = new LinkedHashMap<>();
        private final JsonLine line;
        private final JsonKeys known;

        KeyCounter(TextFormat format) {
            this.line = new JsonLine(format.syntax().encoding());
            this.known = new JsonKeys(format.fields());
        }

        void note(byte[] bytes, int start, int end) {
            boolean opens = line.open(bytes, start, end);
            while (opens && line.members().next()) {
                JsonKeys.Key key = known.of(line.members(), line.bytes());
                if (key.field() == ColumnNames.NONE) {
                    counts.computeIfAbsent(key.name(), name -> new long[1])[0]++;
                }
            }
        }
    }
}
