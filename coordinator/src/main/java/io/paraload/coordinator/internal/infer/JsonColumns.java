package io.paraload.coordinator.internal.infer;

import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.internal.textfile.ColumnNames;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.SnakeCase;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The keys of all files of JSON Lines, and the names of their columns. */
record JsonColumns(TextFiles texts, List<Integer> files, KeyKinds found) {
    static JsonColumns of(TextFiles texts, List<Integer> files) throws InputException, InterruptedException {
        KeyKinds found = new KeyKinds(texts.options());
        if (!files.isEmpty()) {
            texts.scan(
                    files,
                    texts.asLines(),
                    TextFiles.LINE,
                    (reading, fileIndex) ->
                            found.newScreen(reading.decision().format().syntax().encoding(), fileIndex));
        }
        return new JsonColumns(texts, files, found);
    }

    Set<String> keys() {
        return found.all().keySet();
    }

    /** A load finds a key's column by its name alone, so each must lead to its own, whatever other names the table has. */
    FileSet namedAmong(List<String> otherNames) throws InputException {
        Map<String, Integer> kinds = found.all();
        Path file = texts.files().get(files.get(0));
        if (kinds.isEmpty() && otherNames.isEmpty()) {
            throw new InputException(file + " has no JSON object with a key, so it shows no columns");
        }
        Set<String> apart = found.keysApart();
        while (true) {
            List<FoundColumn> columns = kinds.entrySet().stream()
                    .map(key -> FoundColumn.ofJson(
                            key.getKey(),
                            apart.contains(key.getKey())
                                    ? SnakeCase.markedNameFor(key.getKey())
                                    : SnakeCase.nameFor(key.getKey()),
                            key.getValue()))
                    .toList();
            List<String> misled = misledKeys(columns, otherNames);
            if (misled.isEmpty()) {
                return new FileSet(
                        files, columns, new TextOptions.Surveyed(FileFormat.JSONL, null, null, null, List.of()));
            }
            if (!apart.addAll(misled)) {
                throw new InputException(
                        "the key " + Sample.quoted(misled.get(0))
                                + " is too like another one to get a column of its own; rename it, or load each line into a table with one jsonb column");
            }
        }
    }

    private static List<String> misledKeys(List<FoundColumn> columns, List<String> otherNames) {
        List<String> table = Stream.concat(columns.stream().map(FoundColumn::name), otherNames.stream())
                .distinct()
                .toList();
        ColumnNames names = new ColumnNames(table);
        return columns.stream()
                .filter(column -> names.placeOfKey(column.heading()) != table.indexOf(column.name()))
                .map(FoundColumn::heading)
                .toList();
    }
}
