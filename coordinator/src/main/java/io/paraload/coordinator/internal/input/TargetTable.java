package io.paraload.coordinator.internal.input;

import io.paraload.coordinator.control.FormatReading;
import io.paraload.coordinator.internal.detect.TableColumn;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Sequences;
import io.paraload.dictionary.catalog.ServerValues;
import io.paraload.format.Column;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a format needs to know of the table.
 *
 * @param serverTypes by column, the names of the types whose values only the server can parse
 * @param cluster null for an existing database, which takes no control file
 */
public record TargetTable(
        List<TableColumn> targets,
        Map<String, String> serverTypes,
        ServerValues server,
        @Nullable ClusterServices cluster,
        Defaults defaults) {
    /** The defaults of the columns, where the server computes them. */
    public interface Defaults {
        record Value(@Nullable String text) {}

        /** Empty if the default may differ from row to row. */
        Optional<Value> of(String column) throws SQLException;
    }

    /** What a control file can ask for: a file on a back end's host, and the values of sequences. */
    public record ClusterServices(FormatReading.Opener opener, Sequences sequences, Account account) {}

    /** Whether the columns that the input lacks get their default values from us, and not from the server. */
    boolean needsDefaults() {
        return cluster != null;
    }

    List<Column> columns() {
        return targets.stream().map(TableColumn::column).toList();
    }
}
