package io.paraload.format.internal.cells;

import io.paraload.format.Column;
import io.paraload.format.Framing;
import io.paraload.format.RowDecoder;
import io.paraload.format.ServerInput;
import io.paraload.format.internal.record.RecordLayout;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.textfile.FieldFormat;
import java.util.List;

/**
 * Records of {@link Cells}, with one for each column that is loaded.
 *
 * @param positions the place of each among the file's columns
 * @param fields how each is read where it is a string
 * @param nullWords the strings that mean null
 */
public record CellLayout(List<Integer> positions, List<FieldFormat> fields, List<String> nullWords)
        implements RecordLayout, Framing {

    /** There must be a column for each field, and no more. */
    @Override
    public RowDecoder newDecoder(List<Column> columns, ServerInput server, boolean asText) {
        return new CellDecoder(this, columns, server, asText);
    }

    @Override
    public int recordEnd(byte[] bytes, int start, int end) {
        int length = Cells.RECORD_HEADER_BYTES + (int) Bytes.word(bytes, start);
        return end - start < Cells.RECORD_HEADER_BYTES || end - start < length ? UNFINISHED : start + length;
    }
}
