package io.paraload.coordinator.internal.detect;

import io.paraload.coordinator.internal.sample.Records;
import io.paraload.coordinator.internal.sample.Row;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.DateOrder;
import io.paraload.format.NumberStyle;
import io.paraload.format.internal.pgtext.ValueStyle;
import io.paraload.format.internal.textfile.Doubt;
import io.paraload.format.internal.textfile.FieldFormat;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.Syntax;
import io.paraload.format.internal.textfile.TextFormat;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A further file of a load. It is read as an earlier one is unless it shows something else, since one piece of an export
 * may lack the header, the escapes or the dates that show how all pieces are written. For one thread.
 */
public final class LaterFile {
    /**
     * How it is read in an earlier file's way.
     *
     * @param preambleLines those at its top that hold no rows
     * @param unsettled why its own dates or numbers do not show their style, if they do not
     * @param borrowsHeader whether only the earlier file's header names its fields
     * @param isConfirmed whether it shows every style itself that could change a value
     */
    public record Likeness(
            int preambleLines,
            boolean hasRows,
            @Nullable InputException unsettled,
            boolean borrowsHeader,
            boolean isConfirmed) {}

    private final Sample sample;
    /** What it is by itself. The tables differ in the columns that are supplied. */
    private final Map<List<TableColumn>, Optional<Interpretation>> byTable = new HashMap<>();

    public LaterFile(Sample sample) {
        this.sample = sample;
    }

    /** Empty if it is written otherwise. Refuses what is no file of rows. */
    public Optional<Likeness> likenessTo(Decision earlier) throws InputException {
        Question asked = earlier.question;
        if (!asked.surveyOf(sample)
                .equals(asked.surveyOf(earlier.reading.records().sample()))) {
            return Optional.empty();
        }
        Question question = new Question(asked.table(), asked.names(), asked.expected(), asked.options(), 1);
        OtherFiles.refuseByName(sample, question);
        Interpretation first = earlier.reading;
        Interpretation own = byTable.computeIfAbsent(question.table(), table -> byItself(question))
                .orElse(null);
        if (sample.encoding() != first.format().syntax().encoding() || (own != null && differs(own, first))) {
            return Optional.empty();
        }
        Syntax syntax = first.format().syntax();
        boolean hasFields = syntax.format() != FileFormat.JSONL && syntax.separator() != Candidates.UNUSED_SEPARATOR;
        Records records =
                own != null && own.format().syntax().equals(syntax) ? own.records() : new Records(sample, syntax);
        Preamble top = hasFields ? Preamble.of(records, question) : Preamble.NONE;
        OptionalInt lineCount = hasFields ? preambleLines(top, first, question, own != null) : OptionalInt.of(0);
        if (lineCount.isEmpty() || (!hasFields && own == null && question.isStrict() && records.count() > 0)) {
            return Optional.empty();
        }
        boolean hasRows = !sample.isWhole() || records.firstAfter(lineCount.getAsInt()) < records.count();
        return Optional.of(new Likeness(
                lineCount.getAsInt(),
                hasRows,
                own == null ? null : own.styles().refusal(),
                hasFields
                        && hasRows
                        && lineCount.getAsInt() == 0
                        && !first.mapping().columns().equals(question.expected()),
                own != null && own.hasRows() && confirms(own, first)));
    }

    private Optional<Interpretation> byItself(Question question) {
        try {
            return Optional.of(FormatDetector.choose(sample, question));
        } catch (InputException doubt) {
            return Optional.empty(); // It shows nothing against an earlier file.
        }
    }

    private OptionalInt preambleLines(Preamble top, Interpretation first, Question question, boolean standsAlone)
            throws InputException {
        Row header = top.header();
        Row firstHeader = first.preamble().header();
        List<Row> rows = top.rows();
        if (header == null) {
            if (firstHeader != null && !rows.isEmpty() && rows.get(0).fields().equals(firstHeader.fields())) {
                return OptionalInt.of(rows.get(0).nextLine() - 1);
            }
            int fieldCount = first.mapping().columns().size();
            boolean fits = rows.isEmpty() || rows.stream().anyMatch(row -> row.fits(fieldCount));
            boolean mayBeHeader = top.unclear() != null && firstHeader != null;
            return (fits || !(standsAlone || question.isStrict())) && !(mayBeHeader && question.isStrict())
                    ? OptionalInt.of(top.lineCount())
                    : OptionalInt.empty();
        }
        if (firstHeader != null && header.fields().equals(firstHeader.fields())) {
            return OptionalInt.of(top.lineCount());
        }
        // A record that only looks like a header may be a bad row, where one file was cut into several.
        if (!question.isStrict()
                && question.options().header() == null
                && !new Headings(question).namesColumns(header)) {
            return OptionalInt.of(0);
        }
        return standsAlone
                        && Mapping.of(sample, top, question)
                                .columns()
                                .equals(first.mapping().columns())
                ? OptionalInt.of(top.lineCount())
                : OptionalInt.empty();
    }

    private boolean differs(Interpretation own, Interpretation first) {
        Row header = own.preamble().header();
        if (header != null
                && own.mapping().byName()
                && (!own.mapping().columns().equals(first.mapping().columns()) || hasOtherSeparator(own, first))) {
            return true;
        }
        boolean hasMoreKeys = own.format().syntax().format() == FileFormat.JSONL
                && !first.mapping().loaded().containsAll(own.mapping().loaded());
        boolean hasOtherPadding = own.mapping().columns().equals(first.mapping().columns())
                && own.mapping().paddingCount() != first.mapping().paddingCount();
        return own.hasRows()
                && (hasMoreKeys
                        || hasOtherPadding
                        || hasOtherSeparator(own, first)
                        || hasOtherSyntax(own, first.format())
                        || (own.styles().refusal() == null && hasOtherStyle(own, first)));
    }

    private static boolean hasOtherSeparator(Interpretation own, Interpretation first) {
        return own.format().syntax().separator() != first.format().syntax().separator()
                && own.format().fields().size() > 1;
    }

    /** A file without signs of a syntax shows nothing against it. Backslashes and double quotes are watched row by row. */
    private boolean hasOtherSyntax(Interpretation reading, TextFormat first) {
        Syntax own = reading.format().syntax();
        Syntax used = first.syntax();
        if (own.format() == FileFormat.JSONL || used.format() == FileFormat.JSONL) {
            return own.format() != used.format();
        }
        boolean isCsv = own.format() == FileFormat.CSV;
        boolean showsQuotes = own.quote() != Syntax.NONE
                && sample.has(own.quote())
                && !reading.format().doubts().contains(Doubt.STRAY_QUOTES);
        boolean showsNoQuotes = own.quote() == Syntax.NONE && isCsv && used.quote() == '"';
        boolean showsEscapes = own.escape() != Syntax.NONE;
        boolean showsMark = reading.format().nullWords().contains(TextFormat.NULL_MARK);
        return (own.skipsSpace() != used.skipsSpace()
                        && (own.skipsSpace() || reading.records().count() > 2))
                || (own.quote() != used.quote() && (showsQuotes || showsNoQuotes || own.quote() == '\''))
                || (own.format() != used.format() && !isCsv && used.format() != FileFormat.MYSQL)
                || (own.escape() != used.escape() && (showsEscapes || (showsQuotes && !sample.has('\\'))))
                || (showsMark && !first.nullWords().contains(TextFormat.NULL_MARK));
    }

    private static boolean hasOtherStyle(Interpretation own, Interpretation first) {
        return sharedFields(own, first).anyMatch(field -> {
            ValueStyle ours = own.format().fields().get(field).style();
            ValueStyle used = styleIn(first, own, field);
            NumberStyle numbers = ours.numberStyle();
            return (ours.dateOrder() != DateOrder.UNKNOWN && ours.dateOrder() != used.dateOrder())
                    || (ours.dateUnit() != used.dateUnit() && own.styles().hasCounts(field))
                    || (numbers.isGrouped() && !used.numberStyle().isGrouped())
                    || (own.styles().hasMarks(field)
                            && (numbers.hasDecimalComma() != used.numberStyle().hasDecimalComma()
                                    || (used.doubtsMark() && !ours.doubtsMark())));
        });
    }

    private static boolean confirms(Interpretation own, Interpretation first) {
        return own.styles().refusal() == null
                && own.format().syntax().equals(first.format().syntax())
                && own.mapping().loaded().equals(first.mapping().loaded())
                && sharedFields(own, first).allMatch(field -> {
                    ValueStyle ours = own.format().fields().get(field).style();
                    ValueStyle used = styleIn(first, own, field);
                    return ours.dateOrder() == used.dateOrder() && ours.numberStyle() == used.numberStyle();
                });
    }

    /** Those of its fields whose columns the first file has too. */
    private static IntStream sharedFields(Interpretation own, Interpretation first) {
        List<Integer> columns = own.mapping().columns();
        List<FieldFormat> fields = own.format().fields();
        return IntStream.range(0, columns.size())
                .filter(field -> fields.get(field).isLoaded()
                        && first.mapping().columns().contains(columns.get(field)));
    }

    private static ValueStyle styleIn(Interpretation first, Interpretation own, int ownField) {
        int field = first.mapping().columns().indexOf(own.mapping().columns().get(ownField));
        return first.format().fields().get(field).style();
    }
}
