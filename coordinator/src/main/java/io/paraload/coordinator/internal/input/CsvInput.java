package io.paraload.coordinator.internal.input;

import static java.util.stream.Collectors.joining;

import io.paraload.codec.internal.CsvCodec;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.input.CsvReading;
import io.paraload.coordinator.input.Detected;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.StreamReading;
import io.paraload.coordinator.internal.detect.TableColumn;
import io.paraload.coordinator.internal.detect.TextOptions;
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
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The CSV of {@code --input}, whose dialect is detected from the head of its first file. */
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
    public InputPlan open(TargetTable table, Consumer<Notice> notices) throws LoadFailure, SQLException {
        CsvReading reading;
        try {
            reading = CsvReading.forTable(request.input(), csv, columnsOf(table), table.server());
        } catch (InputException | ServerInput.Unreachable failure) {
            throw new LoadFailure(Reason.INPUT, String.valueOf(failure.getMessage()), failure);
        }
        Detected detected = reading.detected();
        List<Column> all = table.columns();
        List<Column> loaded = detected.loaded().stream().map(all::get).toList();
        String zone = table.server().timeZone();
        announce(detected, loaded, zone, notices);
        String textReason = textReason(detected, loaded, table);
        Stream<Column> defaulted =
                table.needsDefaults() ? all.stream().filter(column -> !loaded.contains(column)) : Stream.empty();
        return new InputPlan(
                reading.input(),
                Stream.concat(loaded.stream(), defaulted).toList(),
                new CsvCodec(reading.decision().format(), zone, detected.dateOrder(), textReason),
                policy(),
                new InputPlan.Size(reading.isFirstFilePlain(), isSmall(reading)),
                textReason,
                reading::reloadOptions,
                reading.findings()::notice,
                reading::closeUnread);
    }

    /** In an upsert a column that is not loaded keeps its value, so a null in its place would erase that. */
    private List<TableColumn> columnsOf(TargetTable table) {
        return request.checks().duplicates() == Duplicates.DUPLICATES_UPDATE
                ? table.targets().stream()
                        .map(column -> new TableColumn(column.target(), column.nesting(), true))
                        .toList()
                : table.targets();
    }

    private void announce(Detected detected, List<Column> loaded, String zone, Consumer<Notice> notices) {
        boolean zoned = loaded.stream().anyMatch(column -> column.type().kind() == TypeKind.TIMESTAMPTZ);
        Path first = request.input().files().get(0);
        String name = request.input().reading() instanceof StreamReading
                ? "the input stream"
                : first.equals(InputSpec.STANDARD_INPUT) ? "standard input" : first.toString();
        notices.accept(Notice.Id.INPUT_DETECTED.with(name + ": "
                + detected.description()
                + (zoned ? ", times without a zone in " + zone.replaceFirst("^<(.*)>.*", "UTC$1") : "")));
    }

    private static String textReason(Detected detected, List<Column> loaded, TargetTable table) {
        return loaded.stream()
                .map(Column::name)
                .filter(table.serverTypes()::containsKey)
                .findFirst()
                .map(name -> name + " is of type " + table.serverTypes().get(name))
                .orElse(detected.needsServer() ? "many values have a format that only the server can parse" : "");
    }

    private boolean isSmall(CsvReading reading) {
        InputSpec given = request.input();
        return (given.files().size() == 1 && reading.isFirstFileInHand())
                || (given.isRereadable()
                        && !reading.isFirstFilePacked()
                        && InputPlan.bytesOf(given) < SMALL_INPUT_BYTES);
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

    private static String given(String option, @Nullable Object value) {
        return value == null || value.toString().isEmpty() ? "" : option + " '" + value + "'";
    }
}
