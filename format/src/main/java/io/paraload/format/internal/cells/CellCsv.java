package io.paraload.format.internal.cells;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.paraload.format.Column;
import io.paraload.format.internal.text.ByteSink;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Writes records of cells as CSV that gives their columns the same values, so that a person can correct and load them. */
public final class CellCsv {
    private final List<Column> columns;
    private final List<CellText> texts;

    public CellCsv(CellLayout layout, List<Column> columns) {
        this.columns = columns;
        this.texts = IntStream.range(0, columns.size())
                .mapToObj(
                        i -> new CellText(columns.get(i), layout.fields().get(i).nesting(), layout.nullWords()))
                .toList();
    }

    public byte[] header() {
        return columns.stream()
                .map(column -> column.name().matches("\\w+")
                        ? column.name()
                        : '"' + column.name().replace("\"", "\"\"") + '"')
                .collect(joining(",", "", "\n"))
                .getBytes(UTF_8);
    }

    /** Strings are always in quotes, so that none is taken for null. */
    public synchronized byte[] lineOf(byte[] record) {
        ByteSink line = new ByteSink();
        int cell = Cells.RECORD_HEADER_BYTES;
        for (CellText text : texts) {
            if (!text.isNull(record, cell)) {
                ByteSink spelled = text.spell(record, cell);
                // A number or a time has no comma, and no quote unless it is spelled as JSON.
                boolean isQuoted = Cells.kindAt(record, cell) >= Cells.TEXT || spelled.bytes()[0] == '"';
                ScalarText.put(isQuoted ? "\"" : "", line);
                for (int i = 0; i < spelled.length(); i++) {
                    ScalarText.put(spelled.bytes()[i] == '"' ? "\"" : "", line);
                    line.put(spelled.bytes()[i]);
                }
                ScalarText.put(isQuoted ? "\"" : "", line);
            }
            cell = Cells.endAt(record, cell);
            line.put(cell < record.length ? ',' : '\n');
        }
        return Arrays.copyOf(line.bytes(), line.length());
    }
}
