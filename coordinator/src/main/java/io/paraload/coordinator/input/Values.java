package io.paraload.coordinator.input;

import io.paraload.coordinator.split.InputException;
import java.nio.file.Path;
import java.util.List;

/** The sampled values of one field, without the nulls, and the column that they go to. */
record Values(Target target, List<Value> all) {
    record Value(int line, String text) {}

    static Values of(Target target, int field, List<Sample.Row> rows, String nullText) {
        return new Values(
                target,
                rows.stream()
                        .map(row ->
                                new Value(row.line(), row.fields().get(field).strip()))
                        .filter(value ->
                                !value.text().isEmpty() && !value.text().equals(nullText))
                        .toList());
    }

    InputException doubt(Path file, Value value, String question) {
        return new InputException(file + ", line " + value.line() + ", column " + target.name() + ": "
                + Detected.quoted(value.text()) + " " + question);
    }
}
