package io.paraload.coordinator.internal.detect;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.internal.sample.Records;
import io.paraload.coordinator.internal.sample.Row;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.format.internal.text.Fields;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.Syntax;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Finds the separators that are worth trying, from a sample's first rows, and whether a space belongs to one. */
final class Separators {
    /** A separator at which this many times fewer rows fit than at another is not tried. */
    private static final int FAR_FEWER = 4;
    /** Titles may stand above a header. */
    private static final int ROWS_FOR_HEADER = 25;

    private record Fit(char separator, boolean named, long fitting, long divided) {}

    private Separators() {}

    /** At least one, and the likeliest first. */
    static List<Character> of(Sample sample, Question question) {
        Optional<Character> known = known(sample, question.options());
        if (known.isPresent()) {
            return List.of(known.get());
        }
        char usual = usual(question.given());
        List<Fit> fits = new ArrayList<>();
        for (char separator : possible(sample, question.given()).toCharArray()) {
            fits.add(fit(sample, question, separator));
        }
        if (fits.stream().anyMatch(Fit::named)) {
            return fits.stream().filter(Fit::named).map(Fit::separator).toList();
        }
        // Any file has one field at a separator that it does not use.
        if (question.expected().size() == 1 || fits.isEmpty()) {
            return List.of(isOtherSyntax(usual, question.given()) ? Candidates.UNUSED_SEPARATOR : usual);
        }
        fits.sort(Comparator.comparingLong(Fit::fitting)
                .thenComparingLong(Fit::divided)
                .reversed());
        Fit best = fits.get(0);
        return fits.stream()
                .filter(fit -> fit.separator() == best.separator()
                        || (fit.fitting() > 0
                                ? fit.fitting() * FAR_FEWER >= best.fitting()
                                : fit.divided() > best.divided()))
                .map(Fit::separator)
                .toList();
    }

    static Optional<Character> known(Sample sample, CsvOptions options) {
        return Optional.ofNullable(options.separator()).or(() -> Preamble.declaredSeparator(sample));
    }

    private static char usual(TextOptions given) {
        FileFormat format = given.format();
        return format != null && format.hasBackslashEscapes() ? '\t' : ',';
    }

    /** The usual one first. */
    static String possible(Sample sample, TextOptions given) {
        char usual = usual(given);
        StringBuilder possible = new StringBuilder();
        for (char separator : (usual + FormatDetector.SEPARATORS.replace(String.valueOf(usual), "")).toCharArray()) {
            if ((separator == usual || sample.has(separator)) && !isOtherSyntax(separator, given)) {
                possible.append(separator);
            }
        }
        return possible.toString();
    }

    static List<Row> topRows(Sample sample, Syntax syntax) {
        List<Row> quoted = Records.topOf(sample, syntax);
        // A stray quote in the first line would hide them all.
        return quoted.stream().allMatch(row -> row.fields().isEmpty())
                ? Records.topOf(sample, syntax.withQuote(Syntax.NONE))
                : quoted;
    }

    private static boolean isOtherSyntax(Character separator, TextOptions given) {
        return separator.equals(given.quote()) || separator.equals(given.escape()) || separator.equals(given.comment());
    }

    private static Fit fit(Sample sample, Question question, char separator) {
        List<Row> rows = topRows(sample, Candidates.usual(sample, question.given(), separator));
        Headings headings = new Headings(question);
        return new Fit(
                separator,
                rows.stream().limit(ROWS_FOR_HEADER).anyMatch(row -> row.width() > 1 && headings.namesColumns(row)),
                rows.stream()
                        .filter(row -> row.fits(question.expected().size()))
                        .count(),
                // The first record may be longer than the sample.
                rows.isEmpty()
                        ? -sample.indexOf(separator, 0)
                        : rows.stream().filter(row -> row.fields().size() > 1).count());
    }

    /** That syntax, skipping a space if one follows every separator. More spaces than that are padding, and stay. */
    static Syntax withSpaceIfShown(Sample sample, Syntax syntax, TextOptions given) {
        if (given.skipsSpace() != null) {
            return syntax.skippingSpace(given.skipsSpace());
        }
        if (syntax.separator() <= ' ' || !sample.start(64 << 10).contains(syntax.separator() + " ")) {
            return syntax;
        }
        Syntax spaced = syntax.skippingSpace(true);
        List<Row> top = Records.topOf(sample, spaced);
        int usualSize = Row.usualSize(top);
        SpaceCounts counts = new SpaceCounts(sample.bytes(), spaced);
        top.stream()
                .filter(row -> row.fields().size() == usualSize)
                .forEach(row -> counts.note(row.start(), row.end()));
        if (!counts.showSpace()) {
            return syntax;
        }
        Records all = new Records(sample, spaced);
        for (int record = all.firstAfter(top.get(top.size() - 1).line()); record < all.count(); record++) {
            counts.note(all.start(record), all.end(record));
        }
        return counts.showSpace() ? spaced : syntax;
    }

    private static final class SpaceCounts {
        private final byte[] bytes;
        private final Syntax syntax;
        private final Fields cursor;
        private int spaced;
        private int unspaced;
        private int quotedUnspaced;
        private int padded;

        SpaceCounts(byte[] bytes, Syntax syntax) {
            this.bytes = bytes;
            this.syntax = syntax;
            this.cursor = syntax.newCursor();
        }

        void note(int start, int end) {
            int contentEnd = syntax.contentEnd(bytes, start, end);
            cursor.reset(bytes, start, contentEnd);
            while (cursor.next()) {
                int next = cursor.position();
                boolean isBareValue = !cursor.isEnclosed() && cursor.start() < cursor.end();
                padded += isBareValue
                                && (cursor.bytes()[cursor.start()] == ' ' || cursor.bytes()[cursor.end() - 1] == ' ')
                        ? 1
                        : 0;
                spaced += next <= contentEnd && bytes[next - 1] == ' ' ? 1 : 0;
                // Some writers leave it out before a quote, which most readers would else miss.
                unspaced += next < contentEnd && bytes[next - 1] != ' ' && bytes[next] != syntax.quote() ? 1 : 0;
                quotedUnspaced += next < contentEnd && bytes[next - 1] != ' ' && bytes[next] == syntax.quote() ? 1 : 0;
            }
        }

        boolean showSpace() {
            return spaced >= 2 && spaced > quotedUnspaced && unspaced * 20 <= spaced && padded * 4 < spaced;
        }
    }
}
