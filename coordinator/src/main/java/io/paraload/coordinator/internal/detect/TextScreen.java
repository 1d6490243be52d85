package io.paraload.coordinator.internal.detect;

import com.google.protobuf.ByteString;
import io.paraload.coordinator.internal.RecordScreen;
import io.paraload.coordinator.internal.sample.Row;
import io.paraload.format.Column;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.textfile.ColumnNames;
import io.paraload.format.internal.textfile.Doubt;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.JsonKeys;
import io.paraload.format.internal.textfile.JsonLine;
import io.paraload.format.internal.textfile.Syntax;
import io.paraload.format.internal.textfile.TextDecoder;
import io.paraload.format.internal.textfile.TextFormat;
import io.paraload.protocol.message.ReadPlan;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds comments, repeated headers, rows that a stray quote has joined, and keys that name no column. For one thread. */
public final class TextScreen implements RecordScreen {
    private final Syntax syntax;
    /** Without its line end. Empty if there is none. */
    private final byte[] header;

    private final boolean headerMayBeValue;

    private final @Nullable TextDecoder withoutQuotes;
    private final @Nullable KeyCounter keys;
    private final LateFindings findings;
    private final boolean watchesBackslashes;
    private @Nullable BackslashSigns backslashes;

    /** The format's own syntax need not have the comment character. */
    public TextScreen(TextFormat format, List<Column> loaded, ReadPlan.Screen rules, LateFindings findings) {
        this.syntax = format.syntax().withComment((char) rules.getComment());
        this.header = rules.getHeader().toByteArray();
        this.headerMayBeValue = rules.getHeaderMayBeValue();
        this.withoutQuotes = format.doubts().contains(Doubt.STRAY_QUOTES)
                        && format.fields().size() > 1
                ? Trial.decoderFor(
                        new TextFormat(
                                syntax.withQuote(Syntax.NONE), format.fields(), format.nullWords(), false, Set.of()),
                        loaded)
                : null;
        this.keys = syntax.format() == FileFormat.JSONL ? new KeyCounter(format) : null;
        this.findings = findings;
        this.watchesBackslashes = rules.getWatchesBackslashes();
    }

    static ReadPlan.Screen rulesOf(Interpretation reading) {
        TextFormat format = reading.format();
        ReadPlan.Screen.Builder rules = ReadPlan.Screen.newBuilder()
                .setComment(format.syntax().comment())
                .setHeaderMayBeValue(
                        format.fields().size() == 1 && !reading.loaded().get(0).isTyped())
                .setWatchesBackslashes(format.doubts().contains(Doubt.LATE_FORMAT)
                        && !reading.records().sample().isWhole())
                .setLoadedCount(reading.loaded().size());
        byte[] sample = reading.records().sample().bytes();
        Row row = reading.preamble().header();
        if (row != null) {
            int end = format.syntax().contentEnd(sample, row.start(), row.end());
            rules.setHeader(ByteString.copyFrom(sample, row.start(), end - row.start()));
        }
        return rules.build();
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
