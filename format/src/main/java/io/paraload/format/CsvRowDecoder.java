package io.paraload.format;

import io.paraload.format.internal.textfile.TextDecoder;
import io.paraload.format.internal.textfile.TextFormat;
import java.util.List;

/** Turns CSV records into the values that PostgreSQL would give their fields, or into the text that it is to read. */
public final class CsvRowDecoder implements RowDecoder {
    private final TextDecoder decoder;

    /** With {@code asText}, every value is written with {@link RowWriter#writeBytes}. */
    public CsvRowDecoder(CsvFormat format, List<Column> columns, ServerInput server, boolean asText) {
        this.decoder = TextFormat.of(format).newDecoder(columns, server, asText);
    }

    @Override
    public boolean decode(byte[] bytes, int start, int end, RowWriter out) {
        return decoder.decode(bytes, start, end, out);
    }

    @Override
    public boolean decodeColumns(byte[] bytes, int start, int end, int[] columnIndexes, RowWriter[] outs) {
        return decoder.decodeColumns(bytes, start, end, columnIndexes, outs);
    }

    /** In a file of one field, an empty line is a null. */
    @Override
    public boolean isBlank(byte[] bytes, int start, int end) {
        return decoder.isBlank(bytes, start, end);
    }

    /** Whether a value of the record has a spelling that only the server can read. */
    public boolean needsServer(byte[] bytes, int start, int end) {
        return decoder.needsServer(bytes, start, end);
    }

    @Override
    public RowFault explain(byte[] bytes, int start, int end) {
        return decoder.explain(bytes, start, end);
    }

    @Override
    public String show(byte[] bytes, int start, int end, int columnIndex) {
        return decoder.show(bytes, start, end, columnIndex);
    }
}
