package io.paraload.coordinator.internal.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.StreamReading;
import io.paraload.coordinator.internal.detect.LateFindings;
import io.paraload.coordinator.internal.detect.TableColumn;
import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.coordinator.internal.files.FolderValues;
import io.paraload.coordinator.internal.files.InputLayout;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.format.Column;
import io.paraload.format.DateOrder;
import io.paraload.format.ServerInput;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.pgtext.DateUnit;
import io.paraload.format.internal.textfile.Syntax;
import io.paraload.protocol.message.Duplicates;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** The files of {@code --input}, whose dialects are detected from the heads of its files. */
record CsvInput(LoadRequest request, CsvOptions csv) implements InputFormat {
    private static final long SMALL_INPUT_BYTES = 8 << 20;

    @Override
    public LoadPolicy policy() {
        return LoadPolicy.POSTGRESQL;
    }

    @Override
    public String timeZone() {
        return csv.timeZone();
    }

    @Override
    public void checkOptions(TargetTable table) throws LoadFailure {
        try {
            InputLayout.checkOptions(csv, columnsOf(table));
        } catch (InputException mistake) {
            throw new LoadFailure(Reason.INPUT, String.valueOf(mistake.getMessage()), mistake);
        }
    }

    @Override
    public InputPlan open(TargetTable table, Consumer<Notice> notices) throws LoadFailure, SQLException {
        InputLayout layout = detect(table);
        String zone = table.server().timeZone();
        announce(layout, zone, notices);
        String textReason = textReason(layout, table);
        return new InputPlan(
                layout.spec(),
                layout.columns(),
                layout.codec(zone, textReason),
                policy(),
                new InputPlan.Size(layout.isSplitAsItLies(), isSmall(layout)),
                textReason,
                () -> layout.spec().reading().lateFindings().flatMap(LateFindings::notice),
                layout::close);
    }

    private InputLayout detect(TargetTable table) throws LoadFailure, SQLException {
        try {
            return InputLayout.detect(
                    request.input(),
                    csv,
                    new InputLayout.Table(
                            columnsOf(table),
                            table.server(),
                            table.needsDefaults(),
                            new ColumnGaps(table, isUpsert())));
        } catch (InputException | ServerInput.Unreachable failure) {
            throw new LoadFailure(Reason.INPUT, String.valueOf(failure.getMessage()), failure);
        } catch (InterruptedException stopped) {
            throw new LoadFailure(Reason.CANCELLED, "the load was cancelled", stopped);
        }
    }

    private boolean isUpsert() {
        return request.checks().duplicates() == Duplicates.DUPLICATES_UPDATE;
    }

    /** In an upsert a column that is not loaded keeps its value, so a null in its place would erase that. */
    private List<TableColumn> columnsOf(TargetTable table) {
        return isUpsert()
                ? table.targets().stream()
                        .map(column -> new TableColumn(column.target(), column.nesting(), true, column.heading()))
                        .toList()
                : table.targets();
    }

    private void announce(InputLayout layout, String zone, Consumer<Notice> notices) {
        boolean zoned =
                layout.loaded().stream().anyMatch(column -> column.type().kind() == TypeKind.TIMESTAMPTZ);
        String ending = zoned ? ", times without a zone in " + zone.replaceFirst("^<(.*)>.*", "UTC$1") : "";
        layout.descriptions(this::nameOf).forEach(line -> notices.accept(Notice.Id.INPUT_DETECTED.with(line + ending)));
        layout.remarks().stream().map(Notice::remark).forEach(notices);
    }

    private String nameOf(int fileIndex) {
        Path file = request.input().files().get(fileIndex);
        return request.input().reading() instanceof StreamReading
                ? "the input stream"
                : file.toString().equals(InputSpec.STANDARD_INPUT.toString()) ? "standard input" : file.toString();
    }

    private static String textReason(InputLayout layout, TargetTable table) {
        return layout.loaded().stream()
                .map(Column::name)
                .filter(table.serverTypes()::containsKey)
                .findFirst()
                .map(name -> name + " is of type " + table.serverTypes().get(name))
                .orElse(layout.needsServer() ? "many values have a format that only the server can parse" : "");
    }

    private boolean isSmall(InputLayout layout) {
        InputSpec given = request.input();
        return layout.isInHand()
                || (given.isRereadable() && !layout.isPacked() && InputPlan.bytesOf(given) < SMALL_INPUT_BYTES);
    }

    @Override
    public String spelledOptions() {
        return Stream.of(
                        "user " + request.user() + (request.storing().replace() ? " -d" : "") + " --input",
                        request.input().firstLine() > 1
                                ? "-r " + request.input().firstLine()
                                : "",
                        csv.header() == null ? "" : csv.header() ? "--header" : "--no-header",
                        given("--encoding", csv.encoding()),
                        given("-s", csv.separator()),
                        spelled(csv.text()),
                        csv.dateOrder() == DateOrder.UNKNOWN ? "" : given("--date-format", csv.dateOrder()),
                        given("--decimal", csv.decimalMark()),
                        given("--timezone", csv.timeZone()),
                        request.directions().spelling().strip(),
                        given("--columns", String.join(",", csv.columns())),
                        spelled(csv.text().supplied()),
                        switch (request.checks().duplicates()) {
                            case DUPLICATES_REJECT -> "-i s";
                            case DUPLICATES_SKIP -> "--on-conflict skip";
                            case DUPLICATES_UPDATE -> "--on-conflict update";
                            case DUPLICATES_FAIL, UNRECOGNIZED -> "";
                        })
                .filter(option -> !option.isEmpty())
                .collect(joining(" "));
    }

    /** Each is left out unless it is given, so a load that an earlier release began keeps its spelling. */
    private String spelled(TextOptions text) {
        Stream<String> nulls = text.nullWords().size() > 1
                ? text.nullWords().stream().map(word -> "--null '" + word + "'")
                : Stream.of(given("--null", csv.nullText()));
        Stream<String> others = Stream.of(
                given("--format", text.format() == null ? null : text.format().label()),
                given("--quote", Objects.equals(text.quote(), Syntax.NONE) ? "none" : text.quote()),
                given("--escape", text.escape()),
                given("--comment", text.comment()),
                text.skipsSpace() == null ? "" : text.skipsSpace() ? "--skip-space" : "--keep-space",
                given(
                        "--date-format",
                        text.dateUnit() == DateUnit.NONE
                                ? null
                                : text.dateUnit().label()));
        return Stream.concat(nulls, others).filter(option -> !option.isEmpty()).collect(joining(" "));
    }

    /** The names of the files count where they give values, since those may decide where a row goes. */
    private String spelled(TextOptions.Supplied supplied) {
        CRC32C names = new CRC32C();
        for (Path file : request.input().files()) {
            Map<String, String> folders = supplied.readsFolderNames() ? FolderValues.of(file) : Map.of();
            names.update((!supplied.fileColumn().isEmpty() ? file + "\0" : folders.isEmpty() ? "" : folders + "\0")
                    .getBytes(UTF_8));
        }
        return Stream.concat(
                        new TreeMap<>(supplied.constants())
                                .entrySet().stream().map(constant -> given("--set", constant)),
                        Stream.of(
                                given("--file-column", supplied.fileColumn()),
                                names.getValue() == 0 ? "" : "with the names " + Long.toHexString(names.getValue())))
                .filter(option -> !option.isEmpty())
                .collect(joining(" "));
    }

    private static String given(String option, @Nullable Object value) {
        return value == null || value.toString().isEmpty() ? "" : option + " '" + value + "'";
    }
}
