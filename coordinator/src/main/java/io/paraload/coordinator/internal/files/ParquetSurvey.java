package io.paraload.coordinator.internal.files;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.internal.detect.TableColumn;
import io.paraload.coordinator.internal.parquet.Footer;
import io.paraload.coordinator.internal.parquet.ParquetFiles;
import io.paraload.coordinator.internal.parquet.ParquetSource;
import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.format.ServerInput;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Reads the footers of a load's Parquet files, and sorts the files into groups. */
final class ParquetSurvey {
    private record Key(List<String> columnNames, Set<Integer> folderColumns) {}

    private final InputSpec input;
    private final CsvOptions options;
    private final List<TableColumn> table;
    private final SuppliedValues supplied;
    private final ServerInput server;
    private final Map<Key, ParquetGroup> groups = new ConcurrentHashMap<>();

    ParquetSurvey(
            InputSpec input, CsvOptions options, List<TableColumn> table, SuppliedValues supplied, ServerInput server) {
        this.input = input;
        this.options = options;
        this.table = table;
        this.supplied = supplied;
        this.server = server;
    }

    /** Whether the file is worth a look before it is opened as text, which would also show that it is Parquet. */
    boolean expects(int index) {
        Path file = input.files().get(index);
        return (!groups.isEmpty() || InputFiles.hasParquetName(file)) && InputSpec.isRereadable(file);
    }

    /** For any thread. Empty unless it is Parquet like an earlier file. */
    Optional<ParquetGroup> match(int index) throws InputException {
        return sort(index, null, false);
    }

    /** Empty if it is not Parquet. Files must come in order. {@code copy} is that of a pipe. */
    Optional<ParquetGroup> place(int index, @Nullable ParquetSource copy) throws InputException {
        return sort(index, copy, true);
    }

    private Optional<ParquetGroup> sort(int index, @Nullable ParquetSource copy, boolean mayBeginGroup)
            throws InputException {
        Path file = input.files().get(index);
        try {
            ParquetSource source = copy != null ? copy : ParquetFiles.open(file).orElse(null);
            if (source == null) {
                return Optional.empty();
            }
            boolean isKept = false;
            try {
                Footer footer = Footer.of(source);
                Key key =
                        new Key(footer.columnNames(), supplied.inFoldersOf(file).keySet());
                ParquetGroup group = groups.containsKey(key) || !mayBeginGroup ? groups.get(key) : begin(index, key);
                if (group != null) {
                    group.add(index, footer, copy);
                    isKept = copy != null;
                }
                return Optional.ofNullable(group);
            } finally {
                if (!isKept) {
                    source.close();
                }
            }
        } catch (IOException failure) {
            input.reading().checkUnchanged(index); // If it has changed, the failure is only a symptom.
            throw new InputException("cannot read " + file + ": " + failure.getMessage());
        }
    }

    private ParquetGroup begin(int index, Key key) throws InputException {
        ParquetMapping mapping = new ParquetMapping(
                input.files().get(index).toString(), key.columnNames(), table, key.folderColumns(), options);
        ParquetGroup group = new ParquetGroup(input, index, mapping, table, options, server);
        groups.put(key, group);
        return group;
    }
}
