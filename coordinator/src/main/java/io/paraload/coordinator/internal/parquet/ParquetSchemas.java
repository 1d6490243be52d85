package io.paraload.coordinator.internal.parquet;

import io.paraload.coordinator.split.InputException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The PostgreSQL types of a Parquet file's columns. */
public final class ParquetSchemas {
    /** {@code type} is SQL, or "" for a column that can hold only nulls. */
    public record Declared(String heading, String type) {}

    private ParquetSchemas() {}

    /** Empty if it is not Parquet. The file must be one that can be opened again. */
    public static Optional<List<Declared>> of(Path file) throws InputException {
        try (ParquetSource source = ParquetFiles.open(file).orElse(null)) {
            return source == null
                    ? Optional.empty()
                    : Optional.of(Footer.of(source).columns().stream()
                            .map(column -> new Declared(column.name(), typeOf(column)))
                            .toList());
        } catch (IOException failure) {
            throw new InputException("cannot read " + file + ": " + failure.getMessage());
        }
    }

    /** Only a list of plain values is an array. PostgreSQL's arrays of arrays must be rectangular, and lists need not be. */
    private static String typeOf(Field field) {
        if (field instanceof Field.Leaf leaf) {
            return leaf.type().sql();
        }
        if (field instanceof Field.Repeated list
                && !list.isMap()
                && list.entry().get(0) instanceof Field.Leaf element) {
            return (element.type().sql().isEmpty() ? "text" : element.type().sql()) + "[]";
        }
        return "jsonb";
    }
}
