package io.paraload.coordinator.internal.infer;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.input.CsvReading;
import io.paraload.coordinator.input.Target;
import io.paraload.coordinator.internal.detect.FormatDetector;
import io.paraload.coordinator.internal.detect.TableColumn;
import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.coordinator.internal.files.InputLayout;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.ServerInput;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.pgtext.DateUnit;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.Syntax;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads the text files of an input before there is a table. For one thread. */
final class TextFiles {
    /** One column, for a file that is read line by line. */
    static final List<Column> LINE = columnsOf(List.of("line"));

    /** No text has it. */
    private static final char NO_SEPARATOR = 0x1F;

    private final InputSpec input;
    private final CsvOptions options;
    private final ServerInput server;
    private int firstIndex = -1;

    /** As in the load, the first text file lends its encoding to a later one that leaves its own open. */
    private @Nullable CsvReading first;

    TextFiles(InputSpec input, CsvOptions options, ServerInput server) {
        this.input = input;
        this.options = options;
        this.server = server;
    }

    static List<Column> columnsOf(List<String> names) {
        return names.stream()
                .map(name -> new Column(name, ColumnType.of(TypeKind.TEXT), false, null))
                .toList();
    }

    private static List<TableColumn> tableOf(List<Column> columns) {
        return columns.stream()
                .map(column -> TableColumn.of(new Target(column, false, false)))
                .toList();
    }

    CsvOptions options() {
        return options;
    }

    ServerInput server() {
        return server;
    }

    List<Path> files() {
        return input.files();
    }

    long firstLineOf(int index) {
        return index == 0 ? input.firstLine() : 1;
    }

    /** At least that much of the file's start. */
    Sample head(int index, int byteCount) throws InputException {
        if (firstIndex < 0 || firstIndex == index) {
            Sample sample = CsvReading.sampleOf(only(List.of(index)), options);
            firstIndex = index;
            return sample;
        }
        if (first == null) {
            FormatDetector detector = new FormatDetector(tableOf(LINE), asLines(), 1);
            first = CsvReading.startingAt(input, firstIndex, options, List.of(), detector::decide, server, null);
            first.closeUnread();
        }
        return first.peek(index, byteCount);
    }

    /** The options under which each line is one value. */
    CsvOptions asLines() {
        return settled(
                false,
                NO_SEPARATOR,
                new TextOptions(
                        FileFormat.CSV,
                        Syntax.NONE,
                        null,
                        options.text().comment(),
                        false,
                        List.of(""),
                        DateUnit.NONE));
    }

    CsvOptions asFields(FileShape shape) {
        TextOptions given = options.text();
        return settled(
                shape.hasHeader(),
                shape.separator(),
                new TextOptions(
                        given.format(),
                        given.quote(),
                        given.escape(),
                        given.comment(),
                        given.skipsSpace(),
                        given.nullWords(),
                        given.dateUnit(),
                        TextOptions.OtherHeader.REFUSED,
                        TextOptions.Supplied.NONE,
                        Map.of()));
    }

    private CsvOptions settled(boolean header, char separator, TextOptions text) {
        return new CsvOptions(
                header,
                options.encoding(),
                separator,
                options.nullText(),
                options.dateOrder(),
                null,
                options.timeZone(),
                List.of(),
                text);
    }

    private InputSpec only(List<Integer> indexes) {
        return indexes.size() == input.files().size()
                ? input
                : new InputSpec(
                        indexes.stream().map(input.files()::get).toList(),
                        input.dialect(),
                        firstLineOf(indexes.get(0)),
                        input.maxRecordBytes(),
                        input.threadCount(),
                        input.chunkBytes());
    }

    /** Shows every record of those files to the screens. */
    void scan(List<Integer> indexes, CsvOptions settled, List<Column> columns, KindScan.Screens screens)
            throws InputException, InterruptedException {
        InputLayout.Table table =
                new InputLayout.Table(tableOf(columns), server, false, (column, file) -> Optional.empty());
        try (InputLayout layout = InputLayout.detect(only(indexes), settled, table)) {
            new KindScan(layout, screens, 0).run(columns);
        } catch (SQLException impossible) {
            throw new IllegalStateException("only a column's default needs a query", impossible);
        }
    }
}
