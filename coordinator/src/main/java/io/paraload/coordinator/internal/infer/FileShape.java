package io.paraload.coordinator.internal.infer;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.internal.detect.FormatDetector;
import io.paraload.coordinator.internal.sample.Row;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.internal.textfile.ColumnNames;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/**
 * What detection otherwise learns from the table: how many fields a file has, and whether a header names them. Where the
 * first rows leave that open, the file is refused.
 *
 * @param headings one for each field, and empty unless a header names it, in this file or in another piece of the same export
 */
record FileShape(char separator, boolean hasHeader, List<String> headings) {

    private record Split(char separator, List<Row> rows, int fieldCount) {
        List<Row> fitting() {
            return rows.stream().filter(row -> row.fits(fieldCount)).toList();
        }
    }

    /** Whether it has only blank lines and comments. */
    static boolean isEmpty(Sample sample, CsvOptions options) {
        Character comment = options.text().comment();
        return sample.isWhole()
                && sample.start(sample.bytes().length)
                        .lines()
                        .allMatch(line -> line.isBlank() || Objects.equals(line.charAt(0), comment));
    }

    /** {@code knownHeadings} are the {@link ColumnNames#essence} of other files' headings. */
    static FileShape of(Sample sample, CsvOptions options, long firstLine, Set<String> knownHeadings)
            throws InputException {
        Split split = split(sample, options, firstLine);
        TableInference.checkFieldCount(sample.name(), split.fieldCount());
        List<Row> rows = split.fitting();
        int first = 0;
        while (first + 1 < rows.size() && isTitle(rows.get(first), split.fieldCount())) {
            first++;
        }
        List<String> fields = rows.get(first).fields().subList(0, split.fieldCount());
        Boolean given = options.header();
        if (Boolean.TRUE.equals(given)) {
            checkNoHeaderAbove(sample, split, rows.get(first));
            checkTitle(sample, split, new HeaderGuess(rows.get(first), fields, rows.subList(first + 1, rows.size())));
        }
        boolean hasHeader = given != null
                ? given
                : areKnown(fields, knownHeadings)
                        || new HeaderGuess(rows.get(first), fields, rows.subList(first + 1, rows.size()))
                                .isHeader(sample);
        return new FileShape(split.separator(), hasHeader, hasHeader ? fields : Collections.nCopies(fields.size(), ""));
    }

    /** The load would skip that line, and the columns would be named after a row's values. */
    private static void checkNoHeaderAbove(Sample sample, Split split, Row header) throws InputException {
        for (Row row : split.rows()) {
            boolean mayBeHeader = 2 * row.filledCount() > Math.max(2, split.fieldCount())
                    && !row.text().startsWith("#");
            if (row.line() < header.line() && mayBeHeader) {
                throw sample.refusal(
                        row.line(),
                        "the header has " + row.fields().size() + " fields, and most rows have " + split.fieldCount()
                                + "; correct it, or give -r " + row.nextLine() + " to skip it");
            }
        }
    }

    /** One line of one field may be the header of a list whose values have commas, unless the next is plainly the header. */
    private static void checkTitle(Sample sample, Split split, HeaderGuess next) throws InputException {
        Row top = split.rows().get(0);
        if (top.fields().size() == 1
                && top.nextLine() == next.row().line()
                && !top.text().startsWith("#")
                && !next.isPlainlyHeader()) {
            throw sample.refusal(
                    top.line(),
                    Sample.quoted(top.text()) + " may be a title or the header, but most rows have "
                            + split.fieldCount() + " fields; give -r " + top.nextLine()
                            + " to skip it, or -s with a character that the file lacks to load each line whole");
        }
    }

    /** Whether at least half of the fields head columns in other files, and the others could. */
    private static boolean areKnown(List<String> fields, Set<String> knownHeadings) {
        if (knownHeadings.isEmpty()) {
            return false;
        }
        List<String> names = fields.stream()
                .map(ColumnNames::essence)
                .filter(name -> !name.isEmpty())
                .toList();
        List<String> known = names.stream().filter(knownHeadings::contains).toList();
        return 2 * known.size() >= names.size()
                && known.stream().anyMatch(FileShape::isWord)
                && names.stream().allMatch(name -> knownHeadings.contains(name) || isWord(name));
    }

    private static boolean isWord(String name) {
        return Character.isLetter(name.codePointAt(0));
    }

    private static boolean isTitle(Row row, int fieldCount) {
        return fieldCount > 1 && (row.text().startsWith("# ") || (fieldCount > 2 && row.width() == 1));
    }

    private static Split split(Sample sample, CsvOptions options, long firstLine) throws InputException {
        List<Split> splits = new ArrayList<>();
        for (char separator : FormatDetector.possibleSeparators(sample, options).toCharArray()) {
            List<Row> rows = FormatDetector.topRows(sample, options, separator).stream()
                    .filter(row -> row.line() >= firstLine && !row.fields().isEmpty())
                    .toList();
            if (!rows.isEmpty()) {
                splits.add(new Split(separator, rows, usualSize(rows)));
            }
        }
        if (splits.isEmpty()) {
            throw new InputException(
                    sample.name()
                            + (sample.isWhole()
                                    ? " has no row, so it shows no columns"
                                    : " has no whole row in its first MiB, so it shows no columns; create the table yourself, and load it without --create"));
        }
        List<Split> dividing = splits.stream()
                .filter(split -> split.fieldCount() > 1)
                .sorted(Comparator.comparingInt(split -> -split.fitting().size()))
                .toList();
        return dividing.isEmpty() ? splits.get(0) : best(sample, dividing);
    }

    /** Of two sizes that are equally common the larger, since a title has fewer fields than a row. */
    private static int usualSize(List<Row> rows) {
        List<Integer> sizes = rows.stream().map(row -> row.fields().size()).toList();
        return Collections.max(
                sizes,
                Comparator.<Integer>comparingInt(size -> Collections.frequency(sizes, size))
                        .thenComparingInt(size -> size));
    }

    /** A few bad rows must not decide between two separators. A header, which has only the true one, does. */
    private static Split best(Sample sample, List<Split> splits) throws InputException {
        int most = splits.get(0).fitting().size();
        List<Split> close = splits.stream()
                .filter(split -> split.fitting().size() * 10 >= most * 9)
                .toList();
        int top = close.stream()
                .mapToInt(split -> split.fitting().get(0).line())
                .min()
                .orElseThrow();
        List<Split> best = close.stream()
                .filter(split -> split.fitting().get(0).line() == top)
                .toList();
        for (Split split : best) {
            if (best.size() == 1 || split.separator() < ' ') { // Text seldom has a control character in every line.
                return split;
            }
        }
        throw sample.refusal(
                top,
                "the rows have %d fields with -s '%c', and %d with -s '%c'; give the right one"
                        .formatted(
                                best.get(0).fieldCount(),
                                best.get(0).separator(),
                                best.get(1).fieldCount(),
                                best.get(1).separator()));
    }
}
