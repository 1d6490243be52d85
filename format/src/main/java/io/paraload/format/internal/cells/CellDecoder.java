package io.paraload.format.internal.cells;

import io.paraload.format.Column;
import io.paraload.format.RowDecoder;
import io.paraload.format.RowFault;
import io.paraload.format.RowWriter;
import io.paraload.format.ServerInput;
import io.paraload.format.internal.pgtext.ServerAnswers;
import io.paraload.format.internal.value.DiscardingWriter;
import java.util.List;

/** Reads records of {@link Cells}. For one thread. */
final class CellDecoder implements RowDecoder {
    private final CellConverter[] converters;

    CellDecoder(CellLayout layout, List<Column> columns, ServerInput server, boolean asText) {
        if (columns.size() != layout.fields().size()) {
            throw new IllegalArgumentException(
                    columns.size() + " columns for " + layout.fields().size() + " cells");
        }
        ServerAnswers answers = new ServerAnswers(server);
        this.converters = new CellConverter[columns.size()];
        for (int i = 0; i < converters.length; i++) {
            converters[i] =
                    new CellConverter(columns.get(i), layout.fields().get(i), layout.nullWords(), answers, asText);
        }
    }

    @Override
    public boolean decode(byte[] bytes, int start, int end, RowWriter out) {
        int cell = start + Cells.RECORD_HEADER_BYTES;
        for (CellConverter converter : converters) {
            cell = converter.write(bytes, cell, out);
            if (cell == CellConverter.BAD) {
                return false;
            }
        }
        return true;
    }

    @Override
    public boolean decodeColumns(byte[] bytes, int start, int end, int[] columnIndexes, RowWriter[] outs) {
        for (int i = 0; i < columnIndexes.length; i++) {
            int column = columnIndexes[i];
            if (converters[column].write(bytes, cellOf(bytes, start, column), outs[i]) == CellConverter.BAD) {
                return false;
            }
        }
        return true;
    }

    private static int cellOf(byte[] bytes, int start, int column) {
        int cell = start + Cells.RECORD_HEADER_BYTES;
        for (int i = 0; i < column; i++) {
            cell = Cells.endAt(bytes, cell);
        }
        return cell;
    }

    @Override
    public RowFault explain(byte[] bytes, int start, int end) {
        int cell = start + Cells.RECORD_HEADER_BYTES;
        for (CellConverter converter : converters) {
            int next = converter.write(bytes, cell, DiscardingWriter.ANY);
            if (next == CellConverter.BAD) {
                return converter.explain(bytes, cell);
            }
            cell = next;
        }
        throw new IllegalStateException("a row was found bad, but none of its cells is");
    }

    @Override
    public String show(byte[] bytes, int start, int end, int columnIndex) {
        return converters[columnIndex].show(bytes, cellOf(bytes, start, columnIndex));
    }
}
