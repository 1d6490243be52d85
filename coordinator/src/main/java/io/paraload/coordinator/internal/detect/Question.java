package io.paraload.coordinator.internal.detect;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.internal.textfile.ColumnNames;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that detection knows besides the sample.
 *
 * @param expected the column of each field, if no header names them: a place in the table, or {@link ColumnNames#NONE}
 * @param firstLine the lines before it are skipped
 */
record Question(
        List<TableColumn> table, ColumnNames names, List<Integer> expected, CsvOptions options, long firstLine) {
    static Question of(List<TableColumn> table, CsvOptions options, long firstLine) throws InputException {
        ColumnNames names =
                new ColumnNames(table.stream().map(TableColumn::name).toList());
        List<Integer> expected = options.columns().isEmpty()
                ? IntStream.range(0, table.size())
                        .filter(i -> !table.get(i).isGenerated())
                        .boxed()
                        .toList()
                : listed(table, names, options.columns());
        return new Question(table, names, expected, options, firstLine);
    }

    private static List<Integer> listed(List<TableColumn> table, ColumnNames names, List<String> listed)
            throws InputException {
        List<Integer> columns = new ArrayList<>();
        for (String name : listed) {
            int column = name.equals("-") ? ColumnNames.NONE : names.placeOf(name);
            if (column == ColumnNames.NONE && !name.equals("-")) {
                throw new InputException("--columns names " + name + ", but the table's columns are "
                        + table.stream().map(TableColumn::name).collect(joining(", ")));
            }
            if (column != ColumnNames.NONE
                    && (columns.contains(column) || table.get(column).isGenerated())) {
                throw new InputException("--columns names " + name
                        + (columns.contains(column)
                                ? " twice"
                                : ", which the server generates; write - for its field"));
            }
            columns.add(column);
        }
        return columns;
    }

    TextOptions.Surveyed surveyOf(Sample file) {
        return given().surveyed().getOrDefault(file.name(), TextOptions.Surveyed.NONE);
    }

    /** With what --create has found in that file. */
    Question about(Sample file) throws InputException {
        TextOptions.Surveyed surveyed = surveyOf(file);
        return surveyed.equals(TextOptions.Surveyed.NONE) ? this : of(table, surveyed.over(options), firstLine);
    }

    TextOptions given() {
        return options.text();
    }

    /** Whether a file that does not fit the table by itself is refused, and not taken for a piece of the file before it. */
    boolean isStrict() {
        return given().otherHeader() != TextOptions.OtherHeader.DETECTED;
    }

    /** That of a field, if no header names them, or null if the field is not loaded. */
    @Nullable
    TableColumn expectedAt(int field) {
        return field >= expected.size() || expected.get(field) == ColumnNames.NONE
                ? null
                : table.get(expected.get(field));
    }

    String namesOf(Stream<Integer> columns) {
        return columns.map(column -> table.get(column).name()).collect(joining(", "));
    }

    /** The names of the columns that no row can do without, and that are not among these. */
    String requiredBesides(List<Integer> columns) {
        return namesOf(IntStream.range(0, table.size())
                .boxed()
                .filter(i -> table.get(i).target().required() && !columns.contains(i)));
    }
}
