package io.paraload.coordinator.internal.files;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.internal.detect.OptionWords;
import io.paraload.coordinator.internal.detect.TableColumn;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.Column;
import io.paraload.format.CsvFormat;
import io.paraload.format.RowFault;
import io.paraload.format.internal.mixed.Part;
import io.paraload.format.internal.mixed.Tag;
import io.paraload.format.internal.pgtext.ValueStyle;
import io.paraload.format.internal.textfile.FieldFormat;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The columns that a load writes, which are those of all its files, and where each file's rows get their values for them. */
final class Parts {
    private final List<Path> files;
    private final List<FileGroup> groupOfFile;
    private final InputLayout.Table table;
    private final SuppliedValues supplied;
    private final CsvOptions options;
    private final boolean hasRows;

    private final List<Integer> loaded;
    private final List<Column> columns;
    private final List<Part> parts = new ArrayList<>();
    private final Map<FileGroup, Integer> indexes = new HashMap<>();
    private final Map<Integer, Optional<String>> defaults = new HashMap<>();

    Parts(
            List<Path> files,
            List<FileGroup> groupOfFile,
            InputLayout.Table table,
            SuppliedValues supplied,
            CsvOptions options)
            throws InputException, SQLException {
        this.files = files;
        this.groupOfFile = groupOfFile;
        this.table = table;
        this.supplied = supplied;
        this.options = options;
        List<FileGroup> groups = groupOfFile.stream().distinct().toList();
        this.hasRows = groups.stream().anyMatch(FileGroup::hasRows);
        this.loaded = Stream.concat(
                        groups.stream().filter(this::counts).flatMap(group -> group.loaded().stream()),
                        groups.stream().flatMap(group -> namedBy(group).stream()))
                .distinct()
                .toList();
        this.columns = Stream.concat(
                        loaded.stream(),
                        IntStream.range(
                                        0,
                                        table.storesDefaults() ? table.columns().size() : 0)
                                .boxed())
                .distinct()
                .map(place -> table.columns().get(place).column())
                .toList();
        for (FileGroup group : groups) {
            indexes.put(group, parts.size());
            parts.add(
                    counts(group) ? partOf(group) : new Part(group.unloadedLayout(), List.of(), List.of(), List.of()));
        }
    }

    /** The header of an empty file must not make the other files' rows lack a column. */
    private boolean counts(FileGroup group) {
        return hasRows ? group.hasRows() : group.firstFile() == 0;
    }

    /** The places in the table of the columns that options and folders give the group's rows. */
    List<Integer> namedBy(FileGroup group) {
        return Stream.concat(
                        supplied.inFoldersOf(files.get(group.firstFile())).keySet().stream(), supplied.given().stream())
                .filter(place -> counts(group) && !group.loaded().contains(place))
                .toList();
    }

    private Part partOf(FileGroup group) throws InputException, SQLException {
        List<Integer> places = new ArrayList<>(namedBy(group));
        for (int place : loaded) {
            if (!places.contains(place) && !group.loaded().contains(place)) {
                if (!defaults.containsKey(place)) {
                    String lacking = files.get(group.firstFile()).toString();
                    defaults.put(place, table.gaps().fill(table.columns().get(place), lacking));
                }
                defaultOf(place).ifPresent(text -> places.add(place));
            }
        }
        return new Part(
                group.layout(),
                group.loaded().stream().map(loaded::indexOf).toList(),
                places.stream().map(loaded::indexOf).toList(),
                places.stream().map(table.columns()::get).map(this::fieldOf).toList());
    }

    private Optional<String> defaultOf(int place) {
        return defaults.getOrDefault(place, Optional.empty());
    }

    private FieldFormat fieldOf(TableColumn column) {
        FieldFormat field = column.field(CsvFormat.Use.LOADED, "");
        return field.with(ValueStyle.ofDates(options.dateOrder(), options.text().dateUnit()), field.trap());
    }

    /** Places in the table. They are the first of the {@link #columns}. */
    List<Integer> loaded() {
        return loaded;
    }

    List<Column> columns() {
        return columns;
    }

    List<Part> all() {
        return parts;
    }

    int fileCountOf(FileGroup group) {
        return Collections.frequency(groupOfFile, group);
    }

    private int partIndexOf(int fileIndex) {
        return indexes.getOrDefault(groupOfFile.get(fileIndex), 0);
    }

    Part ofFile(int fileIndex) {
        return parts.get(partIndexOf(fileIndex));
    }

    private List<@Nullable String> valuesOf(int fileIndex) {
        Path file = files.get(fileIndex);
        Map<Integer, String> folders = supplied.inFoldersOf(file);
        List<@Nullable String> values = new ArrayList<>();
        for (int index : ofFile(fileIndex).supplied()) {
            int place = loaded.get(index);
            boolean isNamed = folders.containsKey(place) || supplied.given().contains(place);
            values.add(
                    isNamed
                            ? supplied.valueOf(place, file, folders)
                            : defaultOf(place).orElseThrow());
        }
        return values;
    }

    byte[] tagOf(int fileIndex) throws InputException {
        try {
            return Tag.of(partIndexOf(fileIndex), valuesOf(fileIndex));
        } catch (IllegalArgumentException tooLong) {
            throw new InputException("the values of --set, --file-column and the folders of " + files.get(fileIndex)
                    + " are longer than " + Tag.MAX_VALUE_BYTES + " bytes together; put the long ones in the file");
        }
    }

    /** A value that its column does not take would make every row of the file a reject. */
    void check(int fileIndex, byte[] tag) throws InputException {
        RowFault fault = ofFile(fileIndex).faultIn(tag, columns, table.server()).orElse(null);
        if (fault != null) {
            int place = loaded.get(columns.stream().map(Column::name).toList().indexOf(fault.column()));
            boolean isNamed = namedBy(groupOfFile.get(fileIndex)).contains(place);
            throw new InputException(files.get(fileIndex) + ", column " + fault.column() + ", from "
                    + (isNamed ? supplied.originOf(place) : "its default") + ": " + fault.cause());
        }
    }

    /** Those that give a file's rejects, which lie elsewhere, the values of its folders. */
    String folderOptionsOf(int fileIndex) {
        List<Integer> own = groupOfFile.get(fileIndex).loaded();
        return supplied.inFoldersOf(files.get(fileIndex)).entrySet().stream()
                .filter(value -> !own.contains(value.getKey()))
                .map(value -> "--set "
                        + OptionWords.forShell(
                                table.columns().get(value.getKey()).name() + "=" + value.getValue()))
                .collect(joining(" "));
    }
}
