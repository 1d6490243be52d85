package io.paraload.coordinator.internal.plan;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.control.Directions;
import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.input.CsvReading;
import io.paraload.coordinator.input.Detected;
import io.paraload.coordinator.input.Target;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.dictionary.catalog.ServerValues;
import io.paraload.format.Column;
import io.paraload.format.Constant;
import io.paraload.format.CsvFormat;
import io.paraload.format.DatDialect;
import io.paraload.format.RecordFormat;
import io.paraload.format.ServerInput;
import io.paraload.format.TypeKind;
import io.paraload.protocol.Protocol;
import io.paraload.protocol.message.ColumnSpec;
import io.paraload.protocol.message.CsvSpec;
import io.paraload.protocol.message.DatFormat;
import io.paraload.protocol.message.Duplicates;
import io.paraload.protocol.message.StorePath;
import io.paraload.protocol.message.Task;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a load's records become the values of its columns.
 *
 * @param columns in the order of the records' fields
 * @param csv null for the input of a control file, which has a format
 * @param textReason why the server is to parse every value itself, or ""
 */
public record InputPlan(
        InputSpec input,
        List<Column> columns,
        @Nullable CsvReading csv,
        String timeZone,
        String textReason,
        @Nullable RecordFormat format) {
    public static InputPlan of(InputSpec input, List<Column> columns, RecordFormat format) {
        return new InputPlan(input, columns, null, "", "", format);
    }

    /** Reads the head of the input. The columns are those that the file has a field for. */
    public static InputPlan detect(
            LoadRequest request, List<Target> targets, ServerValues server, Consumer<String> notices)
            throws LoadFailure, SQLException {
        CsvOptions options = Objects.requireNonNull(request.csv());
        CsvReading csv;
        try {
            csv = CsvReading.detect(request.input(), options, targets, server);
        } catch (InputException | ServerInput.Unreachable failure) {
            throw new LoadFailure(Reason.INPUT, String.valueOf(failure.getMessage()), failure);
        }
        Detected detected = csv.detected();
        List<Column> columns = detected.loaded().stream()
                .map(place -> targets.get(place).column())
                .toList();
        boolean zoned = columns.stream().anyMatch(column -> column.type().kind() == TypeKind.TIMESTAMPTZ);
        Path first = request.input().files().get(0);
        notices.accept("KFPL90100-I " + (first.equals(InputSpec.STANDARD_INPUT) ? "standard input" : first) + ": "
                + detected.description()
                + (zoned ? ", times without a zone in " + server.timeZone().replaceFirst("^<(.*)>.*", "UTC$1") : ""));
        return new InputPlan(
                csv.input(),
                columns,
                csv,
                server.timeZone(),
                detected.needsServer() ? "many values have a format that only the server can parse" : "",
                null);
    }

    /** The columns that the file lacks follow, and get their default values from us. */
    public InputPlan withTheRestOf(List<Column> all) {
        return new InputPlan(
                input,
                Stream.concat(columns.stream(), all.stream().filter(column -> !columns.contains(column)))
                        .toList(),
                csv,
                timeZone,
                textReason,
                format);
    }

    public InputPlan asText(String reason) {
        return new InputPlan(input, columns, csv, timeZone, reason, format);
    }

    public List<String> names() {
        return columns.stream().map(Column::name).toList();
    }

    /** What all of the load's tasks have in common. {@code naming} gives a column's name on the server. */
    public Task.Builder newTask(LoadRequest request, UnaryOperator<String> naming) {
        LoadRequest.Checks checks = request.checks();
        Directions.Storage storage = request.directions().storage();
        Task.Builder task = Task.newBuilder()
                .addAllColumns(
                        columns.stream().map(column -> spec(column, naming)).toList())
                .setDat(datFormat(input.dialect()))
                .setReplace(request.storing().replace())
                .setPath(
                        checks.dryRun()
                                ? StorePath.STORE_PATH_COPY
                                : request.storing().path())
                .setSavedRejectLimit(request.savedRejectLimit())
                .setLockTimeoutMillis(
                        (int) Math.max(1, LoadPlan.lockTimeout(request, input).toMillis()))
                .setDryRun(checks.dryRun())
                .setVerify(checks.verify())
                .setDuplicates(checks.duplicates())
                .setWarnsOfCuts(request.directions().rows().warnsOfCuts())
                .setFillFactor(storage.fillFactor())
                .setIndexFillFactor(storage.indexFillFactor())
                .setDefersIndexes(storage.defersIndexes() && !checks.dryRun())
                .setKeepsReaders(storage.keepsReaders());
        if (csv != null) {
            task.setCsv(spec(csv.detected().format()));
        }
        if (format != null && !format.equals(RecordFormat.plain(input.dialect(), columns.size()))) {
            task.setRecord(RecordSpecs.of(format));
        }
        return task.setVersion(versionFor(task, request));
    }

    /** The lowest that can carry the task, so that a worker of an earlier release still takes it. */
    private int versionFor(Task.Builder task, LoadRequest request) {
        if (task.hasRecord()
                || task.getWarnsOfCuts()
                || task.getFillFactor() + task.getIndexFillFactor() > 0
                || task.getDefersIndexes()
                || task.getKeepsReaders()
                || (!task.hasCsv() && task.getDuplicates() != Duplicates.DUPLICATES_FAIL)
                || columns.stream().anyMatch(column -> column.type().needsServer())) {
            return Protocol.FORMATS_VERSION;
        }
        return task.hasCsv() || task.getDryRun() || task.getVerify()
                ? 3
                : request.committing().eachForItself() ? 2 : 1;
    }

    private CsvSpec spec(CsvFormat detected) {
        CsvSpec.Builder spec = CsvSpec.newBuilder()
                .setNullText(detected.nullText())
                .setSkipsEmptyRows(detected.skipsEmptyRows())
                .setTimeZone(timeZone)
                .setDateOrder(Objects.requireNonNull(csv).detected().dateOrder().name())
                .setTextReason(textReason);
        detected.fields()
                .forEach(field -> spec.addFields(CsvSpec.Field.newBuilder()
                        .setUse(field.use().name())
                        .setDateOrder(field.dateOrder().name())
                        .setNumberStyle(field.numberStyle().name())));
        return spec.build();
    }

    private static ColumnSpec spec(Column column, UnaryOperator<String> naming) {
        ColumnSpec.Builder spec = ColumnSpec.newBuilder()
                .setName(naming.apply(column.name()))
                .setLabel(column.name())
                .setKind(column.type().kind().name())
                .setLength(column.type().length())
                .setScale(column.type().scale())
                .setMaxElements(column.type().maxElements())
                .setNotNull(column.notNull());
        Constant defaultValue = column.defaultValue();
        return (defaultValue == null ? spec : spec.setDefaultText(defaultValue.text())).build();
    }

    private static DatFormat datFormat(DatDialect dialect) {
        return DatFormat.newBuilder()
                .setEncoding(dialect.encoding().name())
                .setSeparator(dialect.separator())
                .setExtended(dialect.extended())
                .setEnclosure(dialect.enclosure())
                .setDecimalsInIntegers(dialect.decimalsInIntegers())
                .build();
    }
}
