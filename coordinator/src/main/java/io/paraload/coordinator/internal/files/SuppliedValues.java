package io.paraload.coordinator.internal.files;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.internal.detect.TableColumn;
import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.internal.textfile.ColumnNames;
import io.paraload.format.internal.textfile.SnakeCase;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The values that rows get from {@code --set}, {@code --file-column} and their folders, by places in the table. For any thread. */
final class SuppliedValues {
    private final List<TableColumn> table;
    private final CsvOptions options;
    private final ColumnNames names;
    private final Map<Integer, String> constants = new TreeMap<>();
    private final int fileColumn;
    private final Map<String, Integer> placesOfKeys = new ConcurrentHashMap<>();

    SuppliedValues(List<TableColumn> table, CsvOptions options) throws InputException {
        this.table = table;
        this.options = options;
        this.names = new ColumnNames(table.stream().map(TableColumn::name).toList());
        TextOptions.Supplied given = options.text().supplied();
        for (Map.Entry<String, String> constant : given.constants().entrySet()) {
            constants.put(find("--set", constant.getKey()), constant.getValue());
        }
        this.fileColumn = given.fileColumn().isEmpty() ? ColumnNames.NONE : find("--file-column", given.fileColumn());
    }

    private int find(String option, String name) throws InputException {
        int place = placeOf(name);
        String objection = place == ColumnNames.NONE
                ? ", but the table's columns are "
                        + table.stream().map(TableColumn::name).collect(joining(", "))
                : table.get(place).isGenerated()
                        ? ", which the server generates"
                        : constants.containsKey(place)
                                ? ", which has a value from --set already"
                                : options.columns().stream().anyMatch(listed -> names.placeOf(listed) == place)
                                        ? ", and so does --columns; write - there for a field that is not loaded"
                                        : "";
        if (!objection.isEmpty()) {
            throw new InputException(option + " names " + Sample.quoted(name) + objection);
        }
        return place;
    }

    private int placeOf(String name) {
        int place = names.placeOf(name);
        return place != ColumnNames.NONE || name.isBlank()
                ? place
                : names.placeOf(SnakeCase.namesFor(List.of(name)).get(0));
    }

    /** The columns that options give a value, whatever the file has. */
    Set<Integer> given() {
        Set<Integer> places = new TreeSet<>(constants.keySet());
        if (fileColumn != ColumnNames.NONE) {
            places.add(fileColumn);
        }
        return places;
    }

    /** The other columns that the file's folders name, with the values as the folders spell them. */
    Map<Integer, String> inFoldersOf(Path file) {
        Map<Integer, String> values = new LinkedHashMap<>();
        if (options.text().supplied().readsFolderNames()) {
            FolderValues.of(file).forEach((key, value) -> {
                int place = placesOfKeys.computeIfAbsent(key, this::placeOf);
                if (place != ColumnNames.NONE
                        && !table.get(place).isGenerated()
                        && place != fileColumn
                        && !constants.containsKey(place)) {
                    values.put(place, value);
                }
            });
        }
        return values;
    }

    /** Those of the folders that have been looked at, which name no column. */
    Set<String> unknownKeys() {
        Set<String> unknown = new TreeSet<>(placesOfKeys.keySet());
        unknown.removeIf(key -> placeOf(key) != ColumnNames.NONE);
        return unknown;
    }

    /** {@code folders} are those of {@link #inFoldersOf} that file. */
    @Nullable
    String valueOf(int place, Path file, Map<Integer, String> folders) {
        if (place == fileColumn) {
            return file.toString();
        }
        String text = constants.containsKey(place) ? constants.get(place) : folders.get(place);
        boolean isNull = text == null
                || text.equals(FolderValues.NULL)
                || (!text.isEmpty() && TextOptions.nullWordsOf(options).contains(text))
                || (table.get(place).isTyped() && text.matches("(?i)|null"));
        return isNull ? null : text;
    }

    /** For a message. */
    String originOf(int place) {
        return place == fileColumn ? "the file's name" : constants.containsKey(place) ? "--set" : "the folder's name";
    }
}
