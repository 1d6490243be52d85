package io.paraload.coordinator.internal.detect;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.internal.sample.Row;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.CsvFormat;
import io.paraload.format.internal.textfile.ColumnNames;
import io.paraload.format.internal.textfile.FieldFormat;
import io.paraload.format.internal.textfile.SnakeCase;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which field goes to which column.
 *
 * @param columns for each field, a place in the table or {@link ColumnNames#NONE}
 * @param byName whether the header decided that
 */
record Mapping(List<Integer> columns, boolean byName, int paddingCount) {
    private static final int NONE = ColumnNames.NONE;
    private static final String ADVICE = "--columns names the column of each field, with - for one that is not loaded";

    static Mapping of(Sample sample, Preamble preamble, Question question) throws InputException {
        Row header = preamble.header();
        List<Integer> named = header == null
                ? null
                : question.options().columns().isEmpty()
                        ? byHeader(sample, resolved(sample, header, question), question)
                        : question.surveyOf(sample).columns().isEmpty()
                                ? pickedByHeader(sample, header, question)
                                : question.expected();
        List<Integer> columns = (named != null ? named : byPosition(sample, preamble, question))
                .stream()
                        .map(column ->
                                column == NONE || question.table().get(column).isGenerated() ? NONE : column)
                        .toList();
        if (columns.stream().allMatch(column -> column == NONE)) {
            throw new InputException(sample.name() + " has no field that can be loaded; " + ADVICE);
        }
        String missing = question.requiredBesides(columns);
        if (!missing.isEmpty()) {
            throw new InputException(
                    sample.name() + " has no field for " + missing + ", which is NOT NULL and has no default");
        }
        int usualSize = Row.usualSize(
                preamble.rows().stream().filter(row -> row.fits(columns.size())).toList());
        return new Mapping(columns, named != null, Math.max(0, usualSize - columns.size()));
    }

    private static Row resolved(Sample sample, Row header, Question question) throws InputException {
        return new Row(
                header.line(),
                header.nextLine(),
                header.start(),
                header.end(),
                header.text(),
                TableColumn.resolve(sample.name(), header.fields(), question.table()));
    }

    /** Null if the header's names say nothing against the order of the table. */
    private static @Nullable List<Integer> byHeader(Sample sample, Row header, Question question)
            throws InputException {
        TextOptions.OtherHeader otherHeader = question.given().otherHeader();
        if (otherHeader != TextOptions.OtherHeader.DETECTED && hasNamedTable(header, question)) {
            return question.expected();
        }
        List<Integer> columns = new Headings(question).columnsOf(header);
        List<Integer> created = question.isStrict() ? byCreatedNames(header, question) : null;
        if (created != null) {
            return created;
        }
        List<Integer> named = columns.stream().filter(column -> column != NONE).toList();
        String twice = question.namesOf(named.stream()
                .filter(column -> Collections.frequency(named, column) > 1)
                .distinct());
        if (!twice.isEmpty()) {
            throw sample.refusal(header.line(), "the header names " + twice + " twice; " + ADVICE);
        }
        if (named.containsAll(question.expected()) || named.size() == columns.size()) {
            return columns;
        }
        boolean inOrder = header.fits(question.expected().size())
                && IntStream.range(0, columns.size())
                        .allMatch(i -> columns.get(i) == NONE
                                || columns.get(i).equals(question.expected().get(i)));
        if ((inOrder || named.isEmpty()) && otherHeader == TextOptions.OtherHeader.REFUSED) {
            throw sample.refusal(
                    header.line(),
                    "the header " + Sample.quoted(header.text()) + " does not name the table's columns ("
                            + question.namesOf(question.expected().stream())
                            + "); --by-position loads the fields in that order, and " + ADVICE);
        }
        if (inOrder || named.isEmpty() || otherHeader == TextOptions.OtherHeader.BY_POSITION) {
            return null;
        }
        List<Integer> unnamed = question.expected().stream()
                .filter(column -> !named.contains(column))
                .toList();
        String unknown = IntStream.range(0, columns.size())
                .filter(i -> columns.get(i) == NONE)
                .mapToObj(i -> Sample.quoted(header.fields().get(i)))
                .collect(joining(", "));
        throw sample.refusal(
                header.line(),
                "the header has " + unknown + ", which the table lacks, and nothing for "
                        + question.namesOf(unnamed.stream()) + "; " + ADVICE
                        + ". Check this line, and start from it: --header --columns "
                        + OptionWords.forShell(suggestion(columns, unnamed, question)));
    }

    /** Whether --create would have named the table's columns from it, so that even headings that are alike name them. */
    private static boolean hasNamedTable(Row header, Question question) {
        List<String> names = question.expected().stream()
                .map(column -> question.table().get(column).name())
                .toList();
        return header.fits(names.size())
                && SnakeCase.namesFor(header.fields().subList(0, names.size())).equals(names);
    }

    /** Likewise where --create has joined the columns of several headers. Null unless each heading leads to a column of its own. */
    private static @Nullable List<Integer> byCreatedNames(Row header, Question question) {
        List<String> headings = header.fields();
        if (header.width() > question.table().size()) {
            return null;
        }
        List<String> names = SnakeCase.namesFor(
                headings.subList(0, Math.min(headings.size(), question.table().size())));
        List<Integer> columns = new ArrayList<>();
        for (int field = 0; field < names.size(); field++) {
            int exact = question.names().placeOfExact(headings.get(field));
            int column =
                    exact == NONE || columns.contains(exact) ? question.names().placeOfExact(names.get(field)) : exact;
            if (column == NONE || columns.contains(column)) {
                return field < header.width() ? null : columns;
            }
            columns.add(column);
        }
        return columns;
    }

    /** The fields that the header does not explain get the remaining columns in order. */
    private static String suggestion(List<Integer> columns, List<Integer> unnamed, Question question) {
        Iterator<Integer> rest = unnamed.iterator();
        List<String> names = new ArrayList<>();
        for (int named : columns) {
            int column = named == NONE && rest.hasNext() ? rest.next() : named;
            names.add(
                    column == NONE || question.table().get(column).isGenerated()
                            ? "-"
                            : question.table().get(column).name());
        }
        return String.join(",", names);
    }

    /** A list that is shorter than the header picks fields by their headings. Else it is null. */
    private static @Nullable List<Integer> pickedByHeader(Sample sample, Row header, Question question)
            throws InputException {
        List<Integer> listed = question.expected();
        List<Integer> columns = new Headings(question).columnsOf(header);
        if (listed.contains(NONE) || !listed.stream().allMatch(column -> Collections.frequency(columns, column) == 1)) {
            return null;
        }
        if (columns.size() == listed.size() && !columns.equals(listed)) {
            throw sample.refusal(
                    header.line(),
                    "the header names the columns of --columns in another order; leave out --columns to follow the header, or give --no-header -r "
                            + header.nextLine() + " to follow --columns");
        }
        return columns.stream()
                .map(column -> listed.contains(column) ? column : NONE)
                .toList();
    }

    private static List<Integer> byPosition(Sample sample, Preamble preamble, Question question) throws InputException {
        List<Row> rows =
                preamble.rows().stream().filter(row -> !row.fields().isEmpty()).toList();
        int count = question.expected().size();
        boolean listed = !question.options().columns().isEmpty();
        if (rows.isEmpty() || rows.stream().anyMatch(row -> row.fits(count))) {
            return question.expected();
        }
        int size = Row.usualSize(rows);
        if (!listed && size == question.table().size()) {
            return IntStream.range(0, size).boxed().toList();
        }
        throw sample.refusal(
                rows.get(0).line(),
                "the rows have " + size + (size == 1 ? " field" : " fields") + ", but "
                        + (listed
                                ? "--columns names " + count
                                : "the table takes " + count + " (" + question.namesOf(question.expected().stream())
                                        + ")")
                        + "; " + (size == 1 || count == 1 ? "-s names the separator, and " : "") + ADVICE);
    }

    List<FieldFormat> fields(Question question) {
        return Stream.concat(
                        columns.stream()
                                .map(column -> column == NONE
                                        ? FieldFormat.of(CsvFormat.Use.IGNORED)
                                        : question.table().get(column).field(CsvFormat.Use.LOADED, "")),
                        Collections.nCopies(paddingCount, FieldFormat.of(CsvFormat.Use.PADDING)).stream())
                .toList();
    }

    List<Integer> loaded() {
        return columns.stream().filter(column -> column != NONE).toList();
    }
}
