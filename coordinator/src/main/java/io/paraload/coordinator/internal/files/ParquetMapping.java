package io.paraload.coordinator.internal.files;

import static io.paraload.format.internal.textfile.ColumnNames.NONE;
import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.internal.detect.TableColumn;
import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.internal.textfile.ColumnNames;
import io.paraload.format.internal.textfile.SnakeCase;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Which of a Parquet file's columns goes to which of the table's, by the rules for a header. */
final class ParquetMapping {
    private static final String ADVICE =
            "--columns names the table's column for each of the file's, with - for one that is not loaded";
    private static final int MAX_SHOWN_NAMES = 8;

    private final String file;
    private final List<String> headings;
    private final List<TableColumn> table;
    private final Set<Integer> folderColumns;
    private final ColumnNames names;

    /** For each heading, a place in the table or {@link ColumnNames#NONE}. */
    private final List<Integer> places;

    private boolean isByPosition;

    /** The columns that options give a value take none of the file's. The options have been checked against the table. */
    ParquetMapping(
            String file, List<String> headings, List<TableColumn> table, Set<Integer> folderColumns, CsvOptions options)
            throws InputException {
        this.file = file;
        this.headings = headings;
        this.table = table;
        this.folderColumns = folderColumns;
        this.names = new ColumnNames(table.stream().map(TableColumn::name).toList());
        this.places = (options.columns().isEmpty() ? unlisted(options) : listed(options.columns()))
                .stream()
                        .map(place -> place == NONE || table.get(place).isGenerated() ? NONE : place)
                        .toList();
        if (loaded().isEmpty()) {
            throw new InputException(file + " has no column that can be loaded; " + ADVICE);
        }
        String missing =
                namesOf(absent().filter(place -> table.get(place).target().required()));
        if (!missing.isEmpty()) {
            throw new InputException(file + " has no column for " + missing + ", which is NOT NULL and has no default");
        }
    }

    private List<Integer> unlisted(CsvOptions options) throws InputException {
        List<String> surveyed = options.text()
                .surveyed()
                .getOrDefault(file, TextOptions.Surveyed.NONE)
                .columns();
        if (surveyed.size() == headings.size()) {
            return surveyed.stream().map(names::placeOfExact).toList();
        }
        List<Integer> named = byName(TableColumn.resolve(file, headings, table));
        List<Integer> expected = expected().toList();
        if (named.containsAll(expected) || !named.contains(NONE)) {
            return named;
        }
        boolean fits = expected.size() == headings.size();
        if (fits && options.text().otherHeader() == TextOptions.OtherHeader.BY_POSITION) {
            isByPosition = true;
            return expected;
        }
        throw new InputException(file + " has " + headingsOf(named) + ", which the table lacks, and nothing for "
                + namesOf(expected.stream().filter(place -> !named.contains(place))) + "; "
                + (fits ? "--by-position loads its columns in the table's order, and " : "") + ADVICE);
    }

    private List<Integer> listed(List<String> columns) throws InputException {
        List<Integer> listed = columns.stream()
                .map(name -> name.equals("-") ? NONE : names.placeOf(name))
                .toList();
        List<Integer> named = byName(headings);
        boolean fits = listed.size() == headings.size();
        if (!listed.contains(NONE) && named.containsAll(listed)) {
            if (fits && !named.equals(listed)) {
                throw new InputException(file
                        + " has the columns of --columns in another order; leave out --columns to load them by name");
            }
            return named.stream()
                    .map(place -> listed.contains(place) ? place : NONE)
                    .toList();
        }
        if (!fits) {
            throw new InputException(file + " has " + headings.size() + " columns ("
                    + shown(headings.stream().map(Sample::quoted)) + "), but --columns names " + listed.size()
                    + "; it picks columns by their names, or else " + ADVICE.replaceFirst("^--columns ", ""));
        }
        isByPosition = true;
        return listed;
    }

    /** The best likeness wins: the same name, then the one that --create gives it, then a looser one. */
    private List<Integer> byName(List<String> spellings) throws InputException {
        List<String> created = SnakeCase.namesFor(spellings);
        record Claim(int heading, int place, int rank) {}
        List<Claim> claims = new ArrayList<>();
        for (int i = 0; i < spellings.size(); i++) {
            int distance = names.distanceOf(spellings.get(i));
            // A name that comes twice is the first one's.
            boolean isRepeat = distance == 0 && spellings.indexOf(spellings.get(i)) < i;
            claims.add(new Claim(i, names.placeOf(spellings.get(i)), isRepeat ? 2 : 2 * distance));
            claims.add(new Claim(i, names.placeOfExact(created.get(i)), 1));
        }
        claims.sort(Comparator.comparingInt(Claim::rank));
        List<Integer> found = new ArrayList<>(Collections.nCopies(headings.size(), NONE));
        boolean[] isTaken = new boolean[table.size()];
        for (Claim claim : claims) {
            if (claim.place() == NONE || found.get(claim.heading()) != NONE) {
                continue;
            }
            if (isTaken[claim.place()]) {
                throw new InputException(file + " has two columns for "
                        + table.get(claim.place()).name() + ", "
                        + Sample.quoted(headings.get(found.indexOf(claim.place()))) + " and "
                        + Sample.quoted(headings.get(claim.heading())) + "; " + ADVICE);
            }
            found.set(claim.heading(), claim.place());
            isTaken[claim.place()] = true;
        }
        return found;
    }

    private Stream<Integer> expected() {
        return IntStream.range(0, table.size())
                .filter(place -> !table.get(place).isGenerated() && !folderColumns.contains(place))
                .boxed();
    }

    private Stream<Integer> absent() {
        Set<Integer> loaded = Set.copyOf(loaded());
        return expected().filter(place -> !loaded.contains(place));
    }

    /** Among the file's columns, of those that are loaded. They come in the table's order, which the page writer needs. */
    List<Integer> positions() {
        return IntStream.range(0, places.size())
                .filter(position -> places.get(position) != NONE)
                .boxed()
                .sorted(Comparator.comparing(places::get))
                .toList();
    }

    /** Their places in the table. */
    List<Integer> loaded() {
        return places.stream().filter(place -> place != NONE).sorted().toList();
    }

    /** For the user. */
    List<String> describe() {
        String ignored = headingsOf(places);
        String absent = namesOf(absent());
        return Stream.of(
                        isByPosition
                                ? "columns by position ("
                                        + shown(positions().stream()
                                                .map(position -> Sample.quoted(headings.get(position)) + " into "
                                                        + table.get(places.get(position))
                                                                .name()))
                                        + ")"
                                : "columns by name",
                        ignored.isEmpty() ? "" : ignored + " not loaded",
                        absent.isEmpty() ? "" : "defaults for " + absent)
                .filter(part -> !part.isEmpty())
                .toList();
    }

    /** Those that go to no column. */
    private String headingsOf(List<Integer> mapped) {
        return shown(IntStream.range(0, mapped.size())
                .filter(position -> mapped.get(position) == NONE)
                .mapToObj(position -> Sample.quoted(headings.get(position))));
    }

    private String namesOf(Stream<Integer> columns) {
        return shown(columns.map(place -> table.get(place).name()));
    }

    static String shown(Stream<String> items) {
        List<String> all = items.toList();
        return all.stream().limit(MAX_SHOWN_NAMES).collect(joining(", "))
                + (all.size() > MAX_SHOWN_NAMES ? " and " + (all.size() - MAX_SHOWN_NAMES) + " more" : "");
    }
}
