package io.paraload.coordinator.internal.detect;

import io.paraload.coordinator.internal.sample.Records;
import io.paraload.coordinator.internal.sample.Row;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.internal.textfile.ColumnNames;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What stands above a file's rows.
 *
 * @param lineCount those of the header, and of the titles, comments and empty lines above it
 * @param rows the first ones after those
 * @param unclear the first row, if it may as well be a header
 */
record Preamble(
        @Nullable Row header,
        int titleCount,
        int lineCount,
        List<Row> rows,
        @Nullable Row unclear) {
    static final Preamble NONE = new Preamble(null, 0, 0, List.of(), null);

    private static final Pattern EXCEL_SEPARATOR =
            Pattern.compile("(?i)\"?sep=([\t!#-)+-/:-@\\\\^`{-~])\"?[,;\t]*\r?\n");

    /** The one in Excel's {@code sep=} line. */
    static Optional<Character> declaredSeparator(Sample sample) {
        Matcher declared = EXCEL_SEPARATOR.matcher(sample.start(256));
        return declared.lookingAt() ? Optional.of(declared.group(1).charAt(0)) : Optional.empty();
    }

    static Preamble of(Records records, Question question) throws InputException {
        Finder finder = new Finder(records.sample(), question, new Headings(question));
        int declarationLines = declaredSeparator(records.sample()).isPresent() ? 1 : 0;
        List<Row> all = records.top().stream().skip(declarationLines).toList();
        int header = finder.namedHeader(all);
        List<Row> rows = header < 0 && all.stream().anyMatch(row -> row.line() >= question.firstLine())
                ? all.stream().filter(row -> row.line() >= question.firstLine()).toList()
                : all;
        Row unclear = null;
        if (header < 0) {
            int first = finder.afterTitles(rows);
            Boolean given = question.options().header();
            Headings.Verdict verdict = given != null
                    ? (given && !rows.isEmpty() ? Headings.Verdict.HEADER : Headings.Verdict.ROW)
                    : first < rows.size() ? finder.judge(rows, first) : Headings.Verdict.ROW;
            header = verdict != Headings.Verdict.HEADER ? -1 : first < rows.size() ? first : 0;
            unclear = verdict == Headings.Verdict.UNCLEAR ? rows.get(first) : null;
        }
        int first = header >= 0 ? header + 1 : finder.titlesWithoutHeader(rows);
        return new Preamble(
                header < 0 ? null : rows.get(header),
                header < 0 ? first : header,
                first == 0 ? declarationLines : rows.get(first - 1).nextLine() - 1,
                rows.subList(first, rows.size()),
                unclear);
    }

    private record Finder(Sample sample, Question question, Headings headings) {
        int namedHeader(List<Row> rows) throws InputException {
            for (int i = 0;
                    i < rows.size() && !Boolean.FALSE.equals(question.options().header());
                    i++) {
                Row row = rows.get(i);
                if ((i == 0 || row.width() > 1 || question.table().get(0).isTyped()) && headings.namesColumns(row)) {
                    if (rows.subList(0, i).stream().allMatch(above -> mayStandAbove(above, row.width()))) {
                        return i;
                    }
                    boolean repeatsFirst = row.fields().equals(rows.get(0).fields());
                    if (question.options().header() == null
                            && !repeatsFirst
                            && !headings.columnsOf(row).contains(ColumnNames.NONE)) {
                        throw sample.refusal(
                                row.line(),
                                "it names the table's columns, but the lines above it look like rows; -r " + row.line()
                                        + " skips them, and --no-header loads every line");
                    }
                    return -1;
                }
            }
            return -1;
        }

        private boolean mayStandAbove(Row above, int headerWidth) {
            return above.line() < question.firstLine()
                    || !above.fits(headerWidth)
                    || 2 * above.filledCount() <= headerWidth
                    || isSetOffAsComment(above)
                    || (headerWidth == 1 && Headings.hasLetter(above.fields().get(0)));
        }

        Headings.Verdict judge(List<Row> rows, int index) {
            return headings.judge(rows.get(index), rows.subList(index + 1, rows.size()));
        }

        /** NumPy writes its header as the last comment. */
        int afterTitles(List<Row> rows) {
            int first = 0;
            while (first < rows.size() && (isComment(rows.get(first)) || isTitle(rows.get(first)))) {
                boolean isLastComment =
                        isComment(rows.get(first)) && first + 1 < rows.size() && !isComment(rows.get(first + 1));
                if (isLastComment && judge(rows, first) == Headings.Verdict.HEADER && !isTitle(rows.get(first + 1))) {
                    break;
                }
                first++;
            }
            return first;
        }

        private static boolean isSetOffAsComment(Row row) {
            return row.text().startsWith("# ")
                    || row.text().startsWith("##")
                    || row.text().equals("#");
        }

        /** A line that would load as a row is none. */
        private boolean isComment(Row row) {
            int count = question.expected().size();
            if (!isSetOffAsComment(row)) {
                return row.text().startsWith("#")
                        && !row.fields().isEmpty()
                        && row.fields().size() < count;
            }
            TableColumn first = question.expectedAt(0);
            return !row.fits(count) || (first != null && first.isTyped()) || headings.hasOnlyWordsWhereTyped(row);
        }

        private boolean isTitle(Row row) {
            int count = question.expected().size();
            return !row.fields().isEmpty()
                    && Headings.hasLetter(row.fields().get(0))
                    && (row.fields().size() < count
                            ? 2 * row.filledCount() <= Math.max(2, count)
                            : count > 2 && row.width() == 1);
        }

        /** With no header below them, only comments and lines set off by an empty one are titles. Others may be bad rows. */
        int titlesWithoutHeader(List<Row> rows) {
            int count = 0;
            for (int i = 0; i + 1 < rows.size(); i++) {
                Row row = rows.get(i);
                if (!isComment(row)
                        && !(isTitle(row) && !row.fits(question.expected().size()))) {
                    break;
                }
                if (rows.get(i + 1).line() > row.nextLine() || (count == i && isComment(row))) {
                    count = i + 1;
                }
            }
            return count;
        }
    }
}
