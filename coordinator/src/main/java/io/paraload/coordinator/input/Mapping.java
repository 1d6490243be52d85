package io.paraload.coordinator.input;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.split.InputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Which field goes to which column.
 *
 * @param columns for each field, a place in the table or {@link Headings#NONE}
 * @param byName whether the header decided that
 */
record Mapping(List<Integer> columns, boolean byName, int paddingCount) {
    private static final String ADVICE = "--columns names the column of each field, with - for one that is not loaded";

    /** The column of each field, if no header names them. */
    static List<Integer> expected(List<Target> targets, Headings headings, List<String> listed) throws InputException {
        if (listed.isEmpty()) {
            return IntStream.range(0, targets.size())
                    .filter(i -> !targets.get(i).generated())
                    .boxed()
                    .toList();
        }
        List<Integer> columns = new ArrayList<>();
        for (String name : listed) {
            int column = name.equals("-") ? Headings.NONE : headings.columnOf(name);
            if (column == Headings.NONE && !name.equals("-")) {
                throw new InputException("--columns names " + name + ", but the table's columns are "
                        + names(targets, IntStream.range(0, targets.size())));
            }
            if (column != Headings.NONE
                    && (columns.contains(column) || targets.get(column).generated())) {
                throw new InputException("--columns names " + name
                        + (columns.contains(column)
                                ? " twice"
                                : ", which the server generates; write - for its field"));
            }
            columns.add(column);
        }
        return columns;
    }

    static Mapping of(Path file, Structure structure, Structure.Finder finder) throws InputException {
        List<Target> targets = finder.targets();
        Sample.Row header = structure.header();
        List<Integer> named = header == null
                ? null
                : finder.options().columns().isEmpty()
                        ? byHeader(file, header, finder)
                        : pickedByHeader(file, header, finder);
        List<Integer> chosen = named != null ? named : byPosition(file, structure, finder);
        List<Integer> columns = chosen.stream()
                .map(column -> column == Headings.NONE || targets.get(column).generated() ? Headings.NONE : column)
                .toList();
        if (columns.stream().allMatch(column -> column == Headings.NONE)) {
            throw new InputException(file + " has no field that can be loaded; " + ADVICE);
        }
        String missing = names(
                targets,
                IntStream.range(0, targets.size()).filter(i -> targets.get(i).required() && !columns.contains(i)));
        if (!missing.isEmpty()) {
            throw new InputException(file + " has no field for " + missing + ", which is NOT NULL and has no default");
        }
        int usualSize = Sample.usualSize(structure.rows().stream()
                .filter(row -> row.fits(columns.size()))
                .toList());
        return new Mapping(columns, named != null, Math.max(0, usualSize - columns.size()));
    }

    /** Null if the header's names say nothing against the order of the table. */
    private static @Nullable List<Integer> byHeader(Path file, Sample.Row header, Structure.Finder finder)
            throws InputException {
        List<Integer> columns = finder.headings().columnsOf(header);
        List<Integer> named =
                columns.stream().filter(column -> column != Headings.NONE).toList();
        String place = file + ", line " + header.line() + ": ";
        String twice = names(
                finder.targets(),
                named.stream()
                        .filter(column -> Collections.frequency(named, column) > 1)
                        .mapToInt(Integer::intValue)
                        .distinct());
        if (!twice.isEmpty()) {
            throw new InputException(place + "the header names " + twice + " twice; " + ADVICE);
        }
        if (named.containsAll(finder.expected()) || named.size() == columns.size()) {
            return columns;
        }
        boolean inOrder = header.fits(finder.expected().size())
                && IntStream.range(0, columns.size())
                        .allMatch(i -> columns.get(i) == Headings.NONE
                                || columns.get(i).equals(finder.expected().get(i)));
        if (inOrder || named.isEmpty()) {
            return null;
        }
        String unknown = IntStream.range(0, columns.size())
                .filter(i -> columns.get(i) == Headings.NONE)
                .mapToObj(i -> Detected.quoted(header.fields().get(i)))
                .collect(joining(", "));
        throw new InputException(place + "the header has " + unknown + ", which the table lacks, and nothing for "
                + names(
                        finder.targets(),
                        finder.expected().stream()
                                .filter(column -> !named.contains(column))
                                .mapToInt(Integer::intValue))
                + "; " + ADVICE);
    }

    /** A list that is shorter than the header picks fields by their headings. Else it is null. */
    private static @Nullable List<Integer> pickedByHeader(Path file, Sample.Row header, Structure.Finder finder)
            throws InputException {
        List<Integer> listed = finder.expected();
        List<Integer> columns = finder.headings().columnsOf(header);
        if (listed.contains(Headings.NONE)
                || !listed.stream().allMatch(column -> Collections.frequency(columns, column) == 1)) {
            return null;
        }
        if (columns.size() == listed.size() && !columns.equals(listed)) {
            throw new InputException(file + ", line " + header.line()
                    + ": the header names the columns of --columns in another order; leave out --columns to follow the header, or give --no-header -r "
                    + header.nextLine() + " to follow --columns");
        }
        return columns.stream()
                .map(column -> listed.contains(column) ? column : Headings.NONE)
                .toList();
    }

    private static List<Integer> byPosition(Path file, Structure structure, Structure.Finder finder)
            throws InputException {
        List<Sample.Row> rows =
                structure.rows().stream().filter(row -> !row.fields().isEmpty()).toList();
        int count = finder.expected().size();
        boolean listed = !finder.options().columns().isEmpty();
        if (rows.isEmpty() || rows.stream().anyMatch(row -> row.fits(count))) {
            return finder.expected();
        }
        int size = Sample.usualSize(rows);
        if (!listed && size == finder.targets().size()) {
            return IntStream.range(0, size).boxed().toList();
        }
        throw new InputException(file + ", line " + rows.get(0).line() + ": the rows have " + size
                + (size == 1 ? " field" : " fields") + ", but "
                + (listed
                        ? "--columns names " + count
                        : "the table takes " + count + " ("
                                + names(
                                        finder.targets(),
                                        finder.expected().stream().mapToInt(Integer::intValue)) + ")")
                + "; " + (size == 1 ? "-s names the separator, and " : "") + ADVICE);
    }

    private static String names(List<Target> targets, IntStream columns) {
        return columns.mapToObj(column -> targets.get(column).name()).collect(joining(", "));
    }
}
