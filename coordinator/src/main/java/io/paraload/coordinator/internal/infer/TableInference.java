package io.paraload.coordinator.internal.infer;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.input.CsvReading;
import io.paraload.coordinator.input.Target;
import io.paraload.coordinator.internal.RecordScreen;
import io.paraload.coordinator.internal.detect.FormatDetector;
import io.paraload.coordinator.internal.detect.TableColumn;
import io.paraload.coordinator.internal.sample.Records;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.ServerInput;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.textfile.ColumnNames;
import io.paraload.format.internal.textfile.SnakeCase;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Finds the columns that hold an input's values unchanged. It reads the input as a load into a table of text would.
 *
 * @param input from its start, each time
 * @param isWhole false if that is only the beginning of a pipe, which does not show what later values need
 */
public record TableInference(Supplier<InputSpec> input, boolean isWhole, CsvOptions options, ServerInput server) {
    /** PostgreSQL's limit. */
    static final int MAX_COLUMNS = 1600;

    public InferredTable run() throws InputException, InterruptedException {
        InputSpec given = input.get();
        Sample sample = CsvReading.sampleOf(given, options);
        Optional<Records> objects = FormatDetector.jsonLinesOf(sample, options, given.firstLine());
        return objects.isPresent()
                ? ofJsonLines(objects.get(), given.firstLine())
                : ofFields(sample, FileShape.of(sample, options, given.firstLine()));
    }

    private InferredTable ofFields(Sample sample, FileShape shape) throws InputException, InterruptedException {
        List<String> headings = shape.headings();
        List<Column> columns = textColumns(sample, headings);
        FieldKinds found = new FieldKinds(columns.size(), shape.separator(), options.dateOrder());
        if (isWhole) {
            CsvOptions settled = new CsvOptions(
                    shape.hasHeader(),
                    options.encoding(),
                    shape.separator(),
                    options.nullText(),
                    options.dateOrder(),
                    options.decimalMark(),
                    options.timeZone(),
                    options.columns(),
                    options.text());
            scan(
                    settled,
                    columns,
                    reading -> found.newScreen(
                            reading.newScreen(), reading.decision().format().newDecoder(columns, server, false)));
        }
        List<Integer> kinds = found.all();
        int count = kinds.size();
        // A separator at the end of every line makes no column.
        if (isWhole
                && count > 1
                && found.allEndInSeparator()
                && kinds.get(count - 1) == 0
                && headings.get(count - 1).isBlank()
                && (shape.hasHeader() || shape.separator() == '|')) {
            count--;
        }
        TypeChoice types = TypeChoice.of(kinds, shape.separator(), options.decimalMark());
        return new InferredTable(
                describe(headings.subList(0, count), kinds, types),
                shape.separator(),
                shape.hasHeader(),
                shape.separator() != ',' && kinds.stream().anyMatch(types::needsMark) ? types.decimalMark() : null);
    }

    private InferredTable ofJsonLines(Records records, long firstLine) throws InputException, InterruptedException {
        Sample sample = records.sample();
        KeyKinds found = new KeyKinds(options.dateOrder());
        RecordScreen screen = found.newScreen(sample.encoding());
        for (int record = records.firstAfter(firstLine - 1); record < records.count(); record++) {
            RecordScreen.Verdict verdict = screen.judge(sample.bytes(), records.start(record), records.end(record), 1);
            if (verdict == RecordScreen.Verdict.FATAL) {
                throw sample.refusal(records.line(record), screen.reasonFor(verdict));
            }
        }
        screen.endChunk();
        if (isWhole) {
            scan(options, columnsOfKeys(sample, found.all()), reading -> found.newScreen(sample.encoding()));
        }
        Map<String, Integer> byKey = found.all();
        columnsOfKeys(sample, byKey);
        TypeChoice types = new TypeChoice('.');
        List<Integer> kinds = byKey.values().stream()
                .map(seen -> isWhole || types.typeOf(seen).equals(TypeChoice.JSONB) ? seen : ValueKinds.TEXT)
                .toList();
        return new InferredTable(describe(List.copyOf(byKey.keySet()), kinds, types), null, null, null);
    }

    /** A load finds a key's column by its name alone, so each must lead to its own. */
    private static List<Column> columnsOfKeys(Sample sample, Map<String, Integer> byKey) throws InputException {
        List<String> keys = List.copyOf(byKey.keySet());
        if (keys.isEmpty()) {
            throw new InputException(sample.name() + " has no JSON object with a key in its first MiB");
        }
        List<Column> columns = textColumns(sample, keys);
        ColumnNames names = new ColumnNames(columns.stream().map(Column::name).toList());
        for (int place = 0; place < keys.size(); place++) {
            if (names.placeOf(keys.get(place)) != place) {
                throw new InputException(sample.name() + " has the key " + Sample.quoted(keys.get(place))
                        + ", which is too long for a column's name, has no letter or digit, or is too like another key;"
                        + " rename it, or load each line into a table with one jsonb column");
            }
        }
        return columns;
    }

    private static List<Column> textColumns(Sample sample, List<String> headings) throws InputException {
        if (headings.size() > MAX_COLUMNS) {
            throw new InputException(sample.name() + " has " + headings.size() + " fields, and a table at most "
                    + MAX_COLUMNS + " columns; create a table for those that you need, and load it without --create");
        }
        return SnakeCase.namesFor(headings).stream()
                .map(name -> new Column(name, ColumnType.of(TypeKind.TEXT), false, null))
                .toList();
    }

    private void scan(CsvOptions settled, List<Column> columns, Function<CsvReading, RecordScreen> screens)
            throws InputException, InterruptedException {
        List<TableColumn> table = columns.stream()
                .map(column -> TableColumn.of(new Target(column, false, false)))
                .toList();
        CsvReading reading = CsvReading.forTable(input.get(), settled, table, server);
        try {
            new KindScan(reading, () -> screens.apply(reading)).run(columns);
        } finally {
            reading.closeUnread();
        }
    }

    private static List<InferredTable.Column> describe(List<String> headings, List<Integer> kinds, TypeChoice types) {
        List<InferredTable.Column> columns = new ArrayList<>();
        for (String name : SnakeCase.namesFor(headings)) {
            int seen = kinds.get(columns.size());
            columns.add(new InferredTable.Column(
                    headings.get(columns.size()), name, types.typeOf(seen), types.adviceFor(seen)));
        }
        return columns;
    }
}
