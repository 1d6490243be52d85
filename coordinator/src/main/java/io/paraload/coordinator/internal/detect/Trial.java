package io.paraload.coordinator.internal.detect;

import io.paraload.coordinator.internal.sample.Records;
import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.ServerInput;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.pgtext.Trap;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.textfile.Doubt;
import io.paraload.format.internal.textfile.Syntax;
import io.paraload.format.internal.textfile.TextDecoder;
import io.paraload.format.internal.textfile.TextFormat;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** Reads all of a sample in one interpretation, with the decoder that would load it, to see how well it fits the table. */
final class Trial {
    /** What a line is worth if its values are good, and if only the server could say so. */
    private static final int FITS = 2;

    private static final int MAY_FIT = 1;
    private static final int FULLY_TRIED_LINES = 500;
    private static final long BACKSLASHES = Bytes.repeat((byte) '\\');
    private static final long QUOTES = Bytes.repeat((byte) '"');
    private static final long APOSTROPHES = Bytes.repeat((byte) '\'');
    private static final int MAX_SHOWN_VALUES = 4;
    private static final ServerInput NO_SERVER = (type, text) -> new ServerInput.Answer(null, "");

    final Interpretation reading;
    private final Records records;
    private final TextDecoder decoder;
    private final BitSet good = new BitSet();
    private final long[] digests;
    private long score;
    private long valueCount;

    /**
     * Readings at one separator differ only where there are quotes or backslashes, so after the first lines the others
     * are taken to fit.
     */
    static List<Trial> ofAll(List<Interpretation> readings, Question question) {
        Syntax first = readings.get(0).format().syntax();
        boolean areAlike = question.given().quote() == null
                && question.given().escape() == null
                && readings.stream()
                        .map(reading -> reading.format().syntax())
                        .allMatch(syntax ->
                                syntax.separator() == first.separator() && syntax.skipsSpace() == first.skipsSpace());
        BitSet triedLines = new BitSet();
        triedLines.set(0, FULLY_TRIED_LINES);
        for (Interpretation reading : readings) {
            Records records = reading.records();
            for (int record = 0; record < records.count(); record++) {
                int end = records.end(record);
                if (!areAlike
                        || Bytes.indexOfAny(
                                        records.sample().bytes(),
                                        records.start(record),
                                        end,
                                        BACKSLASHES,
                                        QUOTES,
                                        APOSTROPHES)
                                < end) {
                    triedLines.set(records.line(record), records.line(record) + records.lineCount(record));
                }
            }
        }
        return readings.stream().map(reading -> new Trial(reading, triedLines)).toList();
    }

    private Trial(Interpretation reading, BitSet triedLines) {
        this.reading = reading;
        this.records = reading.records();
        this.decoder = decoderOf(withoutTraps(reading.format()), reading.loaded());
        this.digests = new long[records.count()];
        this.score = reading.preamble().header() != null || reading.preamble().unclear() != null ? FITS : 0;
        byte[] bytes = records.sample().bytes();
        SpelledRow row = new SpelledRow(reading.loaded(), false);
        for (int record = reading.firstRecord(); record < records.count(); record++) {
            int start = records.start(record);
            int end = records.end(record);
            if (!triedLines.get(records.line(record))) {
                score += FITS;
                continue;
            }
            row.clear();
            if (!decoder.isBlank(bytes, start, end) && decoder.decode(bytes, start, end, row) && row.isGood()) {
                good.set(record);
                digests[record] = row.digest();
                score += (long) records.lineCount(record) * (decoder.needsServer(bytes, start, end) ? MAY_FIT : FITS);
            }
            valueCount += row.valueCount();
        }
    }

    /** A value that only lacks an option speaks for the reading. */
    private static TextFormat withoutTraps(TextFormat format) {
        return new TextFormat(
                format.syntax(),
                format.fields().stream()
                        .map(field -> field.with(field.style(), Trap.NONE))
                        .toList(),
                format.nullWords(),
                format.skipsEmptyRows(),
                format.doubts().stream()
                        .filter(doubt -> doubt != Doubt.NULL_MARK)
                        .collect(Collectors.toSet()));
    }

    /** One that spells values as the server would get them, and never asks it. Only a time zone's rules would need it. */
    static TextDecoder decoderOf(TextFormat format, List<TableColumn> loaded) {
        return decoderFor(format, loaded.stream().map(TableColumn::column).toList());
    }

    static TextDecoder decoderFor(TextFormat format, List<Column> loaded) {
        List<Column> columns = loaded.stream()
                .map(column -> column.type().kind() == TypeKind.TIMESTAMPTZ
                        ? new Column(
                                column.name(),
                                new ColumnType(
                                        TypeKind.TIMESTAMP, 0, column.type().scale()),
                                column.notNull(),
                                null)
                        : column)
                .toList();
        return format.newDecoder(columns, NO_SERVER, true);
    }

    long score() {
        return score;
    }

    /** The good values before the first bad one of each row, which tell readings apart in which no row is good. */
    long valueCount() {
        return valueCount;
    }

    /** The first record that is good in both, with other values. Its index here, and then in the other. */
    Optional<int[]> firstDifference(Trial other) {
        int theirs = other.good.nextSetBit(0);
        for (int ours = good.nextSetBit(0); ours >= 0 && theirs >= 0; ours = good.nextSetBit(ours + 1)) {
            while (theirs >= 0 && other.records.start(theirs) < records.start(ours)) {
                theirs = other.good.nextSetBit(theirs + 1);
            }
            if (theirs >= 0
                    && other.records.start(theirs) == records.start(ours)
                    && other.digests[theirs] != digests[ours]) {
                return Optional.of(new int[] {ours, theirs});
            }
        }
        return Optional.empty();
    }

    /** Each as {@code column='value'}. */
    List<String> valuesOf(int record) {
        SpelledRow row = new SpelledRow(reading.loaded(), true);
        decoder.decode(records.sample().bytes(), records.start(record), records.end(record), row);
        return row.shown();
    }

    /** Those of the values that the others lack. */
    static String unlike(List<String> values, List<String> others) {
        List<String> own =
                values.stream().filter(value -> !others.contains(value)).toList();
        return String.join(
                ", ",
                (own.isEmpty() ? values : own).stream().limit(MAX_SHOWN_VALUES).toList());
    }
}
