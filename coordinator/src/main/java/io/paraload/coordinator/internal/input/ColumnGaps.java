package io.paraload.coordinator.internal.input;

import io.paraload.coordinator.internal.detect.TableColumn;
import io.paraload.coordinator.internal.files.InputLayout;
import io.paraload.coordinator.split.InputException;
import java.sql.SQLException;
import java.util.Optional;

/** Gives a file's rows what they would get in a column that the file lacks, although other files make the load write it. */
record ColumnGaps(TargetTable table, boolean isUpsert) implements InputLayout.Gaps {
    @Override
    public Optional<String> fill(TableColumn column, String lackingFile) throws InputException, SQLException {
        if (isUpsert) {
            throw refusal(column, lackingFile, "an upsert would erase the column in its rows");
        }
        if (!column.hasDefault() || table.needsDefaults()) {
            return Optional.empty();
        }
        TargetTable.Defaults.Value value = table.defaults()
                .of(column.name())
                .orElseThrow(() -> refusal(column, lackingFile, "the column's default is computed for each row"));
        return Optional.ofNullable(value.text());
    }

    private static InputException refusal(TableColumn column, String file, String cause) {
        return new InputException(file + " has no value for " + column.name() + ", which other files have, and " + cause
                + "; load the files that have the column apart from those that lack it");
    }
}
