package io.paraload.coordinator.internal.infer;

import io.paraload.coordinator.split.InputException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The columns of all files by their names, in the order in which they first appear. */
final class ColumnUnion {
    /** A row must fit a page of 8 KiB. Past this many, whole numbers are numeric, in which small ones take less room. */
    private static final int MAX_EIGHT_BYTE_COLUMNS = 900;

    private static final String EIGHT_BYTE_TYPES = "bigint|double precision|time.*";

    private final Map<String, FoundColumn> columns = new LinkedHashMap<>();

    /** {@code file} is the first that has them. */
    void addAll(List<FoundColumn> found, Path file) throws InputException {
        found.forEach(column -> columns.merge(column.name(), column, FoundColumn::and));
        if (columns.size() > TableInference.MAX_COLUMNS) {
            throw new InputException("the input up to " + file + " has " + columns.size()
                    + " different columns, and a table at most " + TableInference.MAX_COLUMNS
                    + "; create a table for those that you need, and load it without --create");
        }
    }

    /** For a column whose fields are not loaded. It keeps its place. */
    void replace(FoundColumn column) {
        columns.computeIfPresent(column.name(), (name, ofFiles) -> column);
    }

    List<String> names() {
        return List.copyOf(columns.keySet());
    }

    List<InferredTable.Column> columns() {
        List<InferredTable.Column> typed =
                columns.values().stream().map(FoundColumn::toColumn).toList();
        if (typed.stream()
                        .filter(column -> column.type().matches(EIGHT_BYTE_TYPES))
                        .count()
                <= MAX_EIGHT_BYTE_COLUMNS) {
            return typed;
        }
        return typed.stream()
                .map(column -> column.type().equals("bigint") ? column.withType("numeric") : column)
                .toList();
    }
}
