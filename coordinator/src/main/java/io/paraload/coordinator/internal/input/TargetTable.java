package io.paraload.coordinator.internal.input;

import io.paraload.coordinator.control.FormatReading;
import io.paraload.coordinator.input.Target;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Sequences;
import io.paraload.dictionary.catalog.ServerValues;
import io.paraload.format.Column;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a format needs to know of the table.
 *
 * @param serverTypes by column, the names of the types whose values only the server can parse
 * @param needsDefaults whether the columns that the input lacks get their default values from us, and not from the server
 * @param cluster null for an existing database, which takes no control file
 */
public record TargetTable(
        List<Target> targets,
        Map<String, String> serverTypes,
        boolean needsDefaults,
        ServerValues server,
        @Nullable ClusterServices cluster) {
    /** What a control file can ask for: a file on a back end's host, and the values of sequences. */
    public record ClusterServices(FormatReading.Opener opener, Sequences sequences, Account account) {}

    List<Column> columns() {
        return targets.stream().map(Target::column).toList();
    }
}
