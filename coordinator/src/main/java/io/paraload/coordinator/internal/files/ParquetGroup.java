package io.paraload.coordinator.internal.files;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.internal.detect.TableColumn;
import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.coordinator.internal.parquet.Footer;
import io.paraload.coordinator.internal.parquet.ParquetSource;
import io.paraload.coordinator.internal.sample.NumberStyles;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Reading;
import io.paraload.format.CsvFormat;
import io.paraload.format.DateOrder;
import io.paraload.format.NumberStyle;
import io.paraload.format.ServerInput;
import io.paraload.format.internal.cells.CellLayout;
import io.paraload.format.internal.pgtext.Trap;
import io.paraload.format.internal.pgtext.ValueStyle;
import io.paraload.format.internal.record.RecordLayout;
import io.paraload.format.internal.textfile.FieldFormat;
import io.paraload.protocol.message.ReadPlan;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Parquet files whose columns have the same names, in the same order. Their types may differ. */
final class ParquetGroup implements FileGroup {
    /** With fewer bytes of records, the load is small whatever the files' sizes are. */
    private static final long SMALL_BYTES = 8 << 20;

    private final int firstFile;
    private final List<TableColumn> table;
    private final DateOrder dateOrder;
    private final ParquetMapping mapping;
    private final CellLayout layout;
    private final ParquetReading reading;
    /** Places in the table. */
    private final Set<Integer> rounded = new TreeSet<>();

    private boolean hasRows;
    private long recordBytes;

    ParquetGroup(
            InputSpec input,
            int firstFile,
            ParquetMapping mapping,
            List<TableColumn> table,
            CsvOptions options,
            ServerInput server) {
        this.firstFile = firstFile;
        this.table = table;
        this.dateOrder = options.dateOrder();
        this.mapping = mapping;
        List<TableColumn> loaded = mapping.loaded().stream().map(table::get).toList();
        this.layout = new CellLayout(
                mapping.positions(),
                loaded.stream().map(column -> fieldOf(column, options)).toList(),
                TextOptions.nullWordsOf(options).stream()
                        .filter(word -> !word.isEmpty())
                        .toList());
        this.reading = new ParquetReading(
                input, layout, loaded.stream().map(TableColumn::column).toList(), server);
    }

    /** Nothing is detected in strings: they are read as the server reads them, unless an option says otherwise. */
    private static FieldFormat fieldOf(TableColumn column, CsvOptions options) {
        Character mark = options.decimalMark();
        NumberStyle numbers = mark == null ? NumberStyle.PLAIN : NumberStyles.styleOf(mark, true);
        boolean isSettled = column.trap() == Trap.INNER_DATES && options.dateOrder() != DateOrder.UNKNOWN;
        return column.field(CsvFormat.Use.LOADED, "")
                .with(
                        new ValueStyle(options.dateOrder(), options.text().dateUnit(), numbers, false),
                        isSettled ? Trap.NONE : column.trap());
    }

    /** For any thread. {@code copy} is that of a pipe, which is kept until it is read. */
    synchronized void add(int fileIndex, Footer footer, @Nullable ParquetSource copy) throws IOException {
        footer.check(layout.positions());
        if (copy != null) {
            reading.keep(fileIndex, copy);
        }
        hasRows |= footer.rowCount() > 0;
        recordBytes = Math.min(SMALL_BYTES, recordBytes + footer.recordBytes(layout.positions()));
        List<Integer> loaded = mapping.loaded();
        IntStream.range(0, loaded.size())
                .filter(i -> footer.hasNanoseconds(layout.positions().get(i)))
                .map(loaded::get)
                .filter(place -> table.get(place).column().type().postgresType().matches("(time|interval).*"))
                .forEach(rounded::add);
    }

    @Override
    public int firstFile() {
        return firstFile;
    }

    @Override
    public Reading reading() {
        return reading;
    }

    @Override
    public CellLayout layout() {
        return layout;
    }

    @Override
    public RecordLayout unloadedLayout() {
        return new CellLayout(List.of(), List.of(), List.of());
    }

    @Override
    public List<Integer> loaded() {
        return mapping.loaded();
    }

    @Override
    public synchronized boolean hasRows() {
        return hasRows;
    }

    @Override
    public synchronized String description() {
        List<String> parts = new ArrayList<>(List.of("Parquet"));
        parts.addAll(mapping.describe());
        if (!rounded.isEmpty()) {
            parts.add("any nanoseconds rounded in "
                    + ParquetMapping.shown(
                            rounded.stream().map(place -> table.get(place).name())));
        }
        return String.join(", ", parts);
    }

    @Override
    public boolean needsServer() {
        return false;
    }

    @Override
    public DateOrder dateOrder() {
        return dateOrder;
    }

    @Override
    public ReadPlan.Screen screenRules() {
        return ReadPlan.Screen.getDefaultInstance();
    }

    @Override
    public boolean isSplitAsItLies() {
        return false;
    }

    @Override
    public synchronized boolean isPacked() {
        return recordBytes >= SMALL_BYTES;
    }

    @Override
    public void closeUnread() {
        reading.closeUnread();
    }
}
