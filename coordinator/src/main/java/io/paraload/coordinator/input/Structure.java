package io.paraload.coordinator.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.paraload.coordinator.split.InputException;
import io.paraload.format.DatDialect;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where a file's rows begin, and how they are divided.
 *
 * @param preambleLines the header, and the titles and empty lines above it
 * @param rows the first ones after those
 */
record Structure(
        DatDialect dialect, Sample.@Nullable Row header, int titleCount, int preambleLines, List<Sample.Row> rows) {
    static final String SEPARATORS = ",\t;|";

    /** A header is sought among this many records. */
    private static final int JUDGED_ROWS = 100;

    private static final Pattern EXCEL_SEPARATOR =
            Pattern.compile("(?i)\"?sep=([\t!#-)+-/:-@\\\\^`{-~])\"?[,;\t]*\r?\n");
    private static final Pattern NUMBER = Pattern.compile("\\s*[-+]?[\\d.]*(,\\d+)?\\s*");

    /**
     * Finds the structure of one table's files.
     *
     * @param expected the column of each field, if no header names them
     */
    record Finder(List<Target> targets, Headings headings, List<Integer> expected, CsvOptions options) {
        Structure find(Source source, long firstLine) throws InputException {
            Matcher declared = declaration(source);
            boolean declares = declared.lookingAt();
            char separator = options.separator() != null
                    ? options.separator()
                    : declares ? declared.group(1).charAt(0) : likeliestSeparator(source);
            return find(source, DatDialect.extended(source.encoding(), separator), firstLine);
        }

        private static Matcher declaration(Source source) {
            return EXCEL_SEPARATOR.matcher(
                    new String(source.head(), 0, Math.min(source.head().length, 256), ISO_8859_1));
        }

        private record Score(char separator, boolean named, long fitting, long numbers, long divided) {}

        private char likeliestSeparator(Source source) {
            Comparator<Score> order = Comparator.comparing(Score::named)
                    .thenComparingLong(Score::fitting)
                    .thenComparingLong(Score::numbers)
                    .thenComparingLong(Score::divided);
            Score best = score(source, ',');
            for (char separator : SEPARATORS.substring(1).toCharArray()) {
                if (IntStream.range(0, source.head().length).anyMatch(i -> source.head()[i] == separator)) {
                    Score score = score(source, separator);
                    // Any file has one field at a separator that it does not use.
                    best = order.compare(score, best) > 0 && (score.named() || expected.size() > 1) ? score : best;
                }
            }
            return best.separator();
        }

        private Score score(Source source, char separator) {
            List<Sample.Row> rows = Sample.rows(source, DatDialect.extended(source.encoding(), separator), JUDGED_ROWS);
            List<Sample.Row> fitting =
                    rows.stream().filter(row -> row.fits(expected.size())).toList();
            long numbers = IntStream.range(0, expected.size())
                    .filter(i -> expected.get(i) != Headings.NONE
                            && targets.get(expected.get(i)).isNumber())
                    .mapToLong(i -> fitting.stream()
                            .map(row -> row.fields().get(i))
                            .filter(field -> NUMBER.matcher(field).matches()
                                    && !(targets.get(expected.get(i)).isWhole() && field.contains(",")))
                            .count())
                    .sum();
            // The first record may be longer than the head.
            long divided = rows.isEmpty()
                    ? -(new String(source.head(), ISO_8859_1) + separator).indexOf(separator)
                    : rows.stream().filter(row -> row.fields().size() > 1).count();
            return new Score(
                    separator,
                    rows.stream().limit(JUDGED_ROWS / 4).anyMatch(row -> row.width() > 1 && headings.namesColumns(row)),
                    fitting.size(),
                    numbers,
                    divided);
        }

        Structure find(Source source, DatDialect dialect, long firstLine) throws InputException {
            int declarationLines = declaration(source).lookingAt() ? 1 : 0;
            List<Sample.Row> all = Sample.rows(source, dialect, JUDGED_ROWS).stream()
                    .skip(declarationLines)
                    .toList();
            List<Sample.Row> rows = all;
            int header = namedHeader(source, all, firstLine);
            if (header < 0 && all.stream().anyMatch(row -> row.line() >= firstLine)) {
                rows = all.stream().filter(row -> row.line() >= firstLine).toList();
            }
            if (header < 0) {
                header = otherHeader(rows);
            }
            int first = header >= 0 ? header + 1 : titlesWithoutHeader(rows);
            return new Structure(
                    dialect,
                    header < 0 ? null : rows.get(header),
                    header < 0 ? first : header,
                    first == 0 ? declarationLines : rows.get(first - 1).nextLine() - 1,
                    rows.subList(first, rows.size()));
        }

        private int namedHeader(Source source, List<Sample.Row> rows, long firstLine) throws InputException {
            for (int i = 0; i < rows.size() && !Boolean.FALSE.equals(options.header()); i++) {
                Sample.Row row = rows.get(i);
                if ((i == 0 || row.width() > 1 || targets.get(0).isTyped()) && headings.namesColumns(row)) {
                    int width = row.width();
                    if (rows.subList(0, i).stream()
                            .allMatch(above -> above.line() < firstLine
                                    || !above.fits(width)
                                    || 2 * above.filledCount() <= width
                                    || (width == 1
                                            && Headings.hasLetter(above.fields().get(0))))) {
                        return i;
                    }
                    if (options.header() == null && !headings.columnsOf(row).contains(Headings.NONE)) {
                        throw new InputException(source.path() + ", line " + row.line()
                                + ": it names the table's columns, but the lines above it look like rows; -r "
                                + row.line() + " skips them, and --no-header loads every line");
                    }
                }
            }
            return -1;
        }

        private int otherHeader(List<Sample.Row> rows) {
            int first = 0;
            while (first < rows.size() && isTitle(rows.get(first))) {
                first++;
            }
            if (options.header() != null) {
                return !options.header() || rows.isEmpty() ? -1 : first < rows.size() ? first : 0;
            }
            boolean found = first < rows.size()
                    && headings.isOtherHeader(rows.get(first), expected)
                    && (first + 1 == rows.size() || !headings.isOtherHeader(rows.get(first + 1), expected));
            return found ? first : -1;
        }

        private boolean isTitle(Sample.Row row) {
            return !row.fields().isEmpty()
                    && Headings.hasLetter(row.fields().get(0))
                    && (row.fields().size() < expected.size()
                            ? 2 * row.filledCount() <= Math.max(2, expected.size())
                            : expected.size() > 2 && row.width() == 1);
        }

        /** With no header below them, only comments and lines set off by an empty one are titles. Others may be bad rows. */
        private int titlesWithoutHeader(List<Sample.Row> rows) {
            int count = 0;
            for (int i = 0;
                    i + 1 < rows.size() && isTitle(rows.get(i)) && !rows.get(i).fits(expected.size());
                    i++) {
                if (rows.get(i + 1).line() > rows.get(i).nextLine()
                        || (count == i && rows.get(i).fields().get(0).startsWith("#"))) {
                    count = i + 1;
                }
            }
            return count;
        }
    }
}
