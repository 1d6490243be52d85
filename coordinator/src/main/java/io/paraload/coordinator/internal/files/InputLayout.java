package io.paraload.coordinator.internal.files;

import static java.util.stream.Collectors.joining;

import io.paraload.codec.internal.CsvCodec;
import io.paraload.codec.internal.MixedCodec;
import io.paraload.codec.internal.RecordCodec;
import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.input.CsvReading;
import io.paraload.coordinator.internal.WatchedReading;
import io.paraload.coordinator.internal.detect.FormatDetector;
import io.paraload.coordinator.internal.detect.TableColumn;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.format.Column;
import io.paraload.format.DateOrder;
import io.paraload.format.ServerInput;
import io.paraload.format.internal.pgtext.Trap;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** What the files of {@code --input} have been found to hold for a table, and how they are read. */
public final class InputLayout implements AutoCloseable {
    private static final int MAX_DESCRIBED_GROUPS = 5;

    /** What the rows of a file get in a column that only other files have. */
    public interface Gaps {
        /** The text of a value, or nothing for null or for a default that {@link Column} has. */
        Optional<String> fill(TableColumn column, String lackingFile) throws InputException, SQLException;
    }

    /** {@code storesDefaults} says that the load writes every column, and not only those that the input has. */
    public record Table(List<TableColumn> columns, ServerInput server, boolean storesDefaults, Gaps gaps) {}

    private final Table table;
    private final SuppliedValues supplied;
    private final List<FileGroup> groups;
    private final List<FileGroup> groupOfFile;
    private final Parts parts;
    private final InputSpec spec;

    private InputLayout(
            InputSpec given, CsvOptions options, Table table, SuppliedValues supplied, List<FileGroup> groupOfFile)
            throws InputException, SQLException {
        this.table = table;
        this.supplied = supplied;
        this.groupOfFile = groupOfFile;
        this.groups = groupOfFile.stream().distinct().toList();
        this.parts = new Parts(given.files(), groupOfFile, table, supplied, options);
        this.spec = isUniform()
                ? ((TextGroup) groups.get(0)).reading().input()
                : MixedReading.inputOf(given, groupOfFile, parts, table.server());
        checkDateOrders();
    }

    /** What {@link #detect} checks before it reads. */
    public static void checkOptions(CsvOptions options, List<TableColumn> columns) throws InputException {
        Set<Integer> given = new SuppliedValues(columns, options).given();
        FormatDetector.check(TableColumn.changeAt(columns, given, TableColumn::withheld), options);
    }

    /** Reads the head of each file, and so may wait for a pipe. */
    public static InputLayout detect(InputSpec given, CsvOptions options, Table table)
            throws InputException, SQLException, InterruptedException {
        InputSpec watched = WatchedReading.watch(given);
        SuppliedValues supplied = new SuppliedValues(table.columns(), options);
        List<FileGroup> groupOfFile = new FileSurvey(watched, options, table.columns(), supplied, table.server()).run();
        try {
            return new InputLayout(watched, options, table, supplied, groupOfFile);
        } catch (InputException | SQLException | RuntimeException failure) {
            groupOfFile.forEach(FileGroup::closeUnread);
            throw failure;
        }
    }

    /** Such records need no tags, so a worker of an earlier release takes them too. */
    private boolean isUniform() {
        return groups.size() == 1
                && groups.get(0) instanceof TextGroup
                && parts.all().get(0).supplied().isEmpty();
    }

    /** The server reads the dates within arrays and ranges in its session's one order. */
    private void checkDateOrders() throws InputException {
        Optional<TableColumn> nested = parts.loaded().stream()
                .map(table.columns()::get)
                .filter(column -> column.trap() == Trap.INNER_DATES)
                .findFirst();
        if (nested.isPresent() && knownOrders().size() > 1) {
            throw new InputException("the files write their dates in different orders, and the column "
                    + nested.get().name()
                    + " takes only one order in a load; load the files of each order by themselves");
        }
    }

    private List<DateOrder> knownOrders() {
        return groups.stream()
                .map(FileGroup::dateOrder)
                .filter(order -> order != DateOrder.UNKNOWN)
                .distinct()
                .toList();
    }

    public InputSpec spec() {
        return spec;
    }

    /** The reading of a text file. Its records have no tags. */
    public CsvReading textReadingOf(int fileIndex) {
        return ((TextGroup) groupOfFile.get(fileIndex)).reading();
    }

    /** Those that get their values from the input, or from options. */
    public List<Column> loaded() {
        return parts.columns().subList(0, parts.loaded().size());
    }

    /** All that the load writes, in the order in which it does. */
    public List<Column> columns() {
        return parts.columns();
    }

    public RecordCodec codec(String timeZone, String textReason) {
        DateOrder order = knownOrders().size() == 1 ? knownOrders().get(0) : DateOrder.UNKNOWN;
        return isUniform()
                ? new CsvCodec(((TextGroup) groups.get(0)).layout(), timeZone, order, textReason)
                : new MixedCodec(parts.all(), timeZone, order, textReason);
    }

    /** Whether many values have a spelling that only the server can read. */
    public boolean needsServer() {
        return groups.stream().anyMatch(FileGroup::needsServer);
    }

    public boolean isSplitAsItLies() {
        return groups.stream().allMatch(FileGroup::isSplitAsItLies);
    }

    public boolean isPacked() {
        return groups.stream().anyMatch(FileGroup::isPacked);
    }

    /** Whether it is one file, so short that detection has seen all of it. */
    public boolean isInHand() {
        return spec.files().size() == 1
                && groups.get(0) instanceof TextGroup text
                && text.reading().isFirstFileInHand();
    }

    /** A line for each layout. {@code names} gives a file's name by its index. */
    public List<String> descriptions(IntFunction<String> names) {
        List<String> lines = new ArrayList<>();
        for (FileGroup group : groups.subList(0, Math.min(groups.size(), MAX_DESCRIBED_GROUPS))) {
            int others = groups.size() == 1 ? 0 : parts.fileCountOf(group) - 1;
            lines.add(names.apply(group.firstFile())
                    + (others == 0 ? "" : " and " + others + " more like it")
                    + ": "
                    + Stream.concat(
                                    Stream.of(group.description()),
                                    parts.namedBy(group).stream()
                                            .map(place ->
                                                    table.columns().get(place).name() + " from "
                                                            + supplied.originOf(place)))
                            .collect(joining(", ")));
        }
        return lines;
    }

    /** What the descriptions leave out. */
    public List<String> remarks() {
        List<String> lines = new ArrayList<>();
        if (groups.size() > MAX_DESCRIBED_GROUPS) {
            lines.add("The files have " + groups.size() + " layouts in all.");
        }
        if (!supplied.unknownKeys().isEmpty()) {
            lines.add("The folders' names also have "
                    + supplied.unknownKeys().stream()
                            .limit(MAX_DESCRIBED_GROUPS)
                            .map(Sample::quoted)
                            .collect(joining(", "))
                    + ", for which the table has no column.");
        }
        return lines;
    }

    @Override
    public void close() {
        groups.forEach(FileGroup::closeUnread);
    }
}
