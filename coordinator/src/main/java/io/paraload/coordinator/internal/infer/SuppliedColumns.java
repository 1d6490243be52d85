package io.paraload.coordinator.internal.infer;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.coordinator.internal.files.FolderValues;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.internal.textfile.ColumnNames;
import io.paraload.format.internal.textfile.SnakeCase;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The columns that get their values from Hive-style folders, {@code --set} and {@code --file-column}. */
final class SuppliedColumns {
    private final CsvOptions options;
    private final TextOptions.Supplied given;
    private final List<Path> files;
    private final ValueKinds values;

    /** By the name that the user or the folder has, the column's. */
    private final Map<String, String> names = new LinkedHashMap<>();

    SuppliedColumns(CsvOptions options, List<Path> files) {
        this.options = options;
        this.given = options.text().supplied();
        this.files = files;
        this.values = new ValueKinds(options.dateOrder());
        Stream.concat(files.stream().flatMap(file -> foldersOf(file).keySet().stream()), givenKeys())
                .forEach(key -> names.computeIfAbsent(key, SnakeCase::nameFor));
    }

    private Map<String, String> foldersOf(Path file) {
        return given.readsFolderNames() ? FolderValues.of(file) : Map.of();
    }

    private Stream<String> givenKeys() {
        return Stream.concat(
                given.constants().keySet().stream(),
                Stream.of(given.fileColumn()).filter(name -> !name.isEmpty()));
    }

    List<String> names() {
        return List.copyOf(names.values());
    }

    /** Those for which the files' own fields are not loaded. */
    Set<String> givenNames() {
        return givenKeys().map(this::nameOf).collect(Collectors.toSet());
    }

    private String nameOf(String key) {
        return names.getOrDefault(key, key);
    }

    /** After the files' own columns. */
    void addTo(ColumnUnion union, List<FileSet> sets) throws InputException {
        // The load would take a key for a column that is spelled much like it.
        List<String> ofFiles = union.names();
        ColumnNames alike = new ColumnNames(ofFiles);
        names.replaceAll(
                (key, name) -> alike.placeOf(key) == ColumnNames.NONE ? name : ofFiles.get(alike.placeOf(key)));
        if (!given.fileColumn().isEmpty() && ofFiles.contains(nameOf(given.fileColumn()))) {
            throw new InputException("--file-column names " + Sample.quoted(given.fileColumn())
                    + ", but the input has that column itself, and its values would be lost; choose another name");
        }
        for (FileSet set : sets) {
            for (int index : set.files()) {
                List<FoundColumn> found = foldersOf(files.get(index)).entrySet().stream()
                        .filter(folder -> !set.eachHas(nameOf(folder.getKey())))
                        .map(folder -> columnOf(folder.getKey(), kindOf(folder.getValue())))
                        .toList();
                union.addAll(found, files.get(index));
            }
        }
        List<FoundColumn> found = givenKeys()
                .map(key -> columnOf(
                        key,
                        key.equals(given.fileColumn())
                                ? ValueKinds.TEXT
                                : kindOf(given.constants().getOrDefault(key, ""))))
                .toList();
        found.forEach(union::replace);
        union.addAll(found, files.get(files.size() - 1));
    }

    private FoundColumn columnOf(String key, int kinds) {
        return FoundColumn.ofText(key, nameOf(key), kinds, TypeChoice.WITH_POINT);
    }

    /** DuckDB writes NULL for null, which the load reads so in any column but one of text. */
    private int kindOf(String value) {
        byte[] bytes = value.getBytes(UTF_8);
        boolean isNull = value.equals(FolderValues.NULL)
                || value.equals("NULL")
                || TextOptions.nullWordsOf(options).contains(value);
        return isNull ? 0 : values.of(bytes, 0, bytes.length);
    }
}
