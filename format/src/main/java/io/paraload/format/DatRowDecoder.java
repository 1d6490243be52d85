package io.paraload.format;

import io.paraload.format.internal.record.DatCell;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.text.FieldCursor;
import io.paraload.format.internal.value.DiscardingWriter;
import io.paraload.format.internal.value.FastFieldParser;
import io.paraload.format.internal.value.Fault;
import io.paraload.format.internal.value.RowFaults;
import io.paraload.format.internal.value.TruncationCounter;
import java.util.List;

/**
 * Turns DAT records into values, by HiRDB's rules. Only {@link #explain} allocates.
 */
public final class DatRowDecoder implements RowDecoder {
    private static final int BAD = -1;

    private final DatDialect dialect;
    private final FieldCursor cursor;
    private final Field[] fields;
    private final TruncationCounter cuts = new TruncationCounter();

    public DatRowDecoder(DatDialect dialect, List<Column> columns) {
        this(dialect, columns, ValueRules.NONE);
    }

    DatRowDecoder(DatDialect dialect, List<Column> columns, ValueRules rules) {
        this.dialect = dialect;
        this.cursor = new FieldCursor(dialect);
        this.fields = columns.stream()
                .map(column -> new Field(column, dialect, rules))
                .toArray(Field[]::new);
    }

    private static final class Field {
        final Column column;
        final DatCell cell;
        final FastFieldParser shortcut;

        Field(Column column, DatDialect dialect, ValueRules rules) {
            this.column = column;
            this.cell = new DatCell(column, dialect, rules, null);
            this.shortcut = new FastFieldParser(column.type(), dialect);
        }
    }

    @Override
    public boolean decode(byte[] bytes, int start, int end, RowWriter out) {
        int contentEnd = RecordScanner.contentEnd(bytes, start, end);
        int position = start;
        cuts.clear();
        for (Field field : fields) {
            int fieldEnd = field.shortcut.read(bytes, position, contentEnd, out);
            position = fieldEnd != FastFieldParser.DECLINED
                    ? fieldEnd + 1
                    : convertAt(field, bytes, position, contentEnd, out);
            if (position == BAD) {
                return false;
            }
        }
        return position > contentEnd;
    }

    /** Returns where the next field begins, or {@link #BAD}. */
    private int convertAt(Field field, byte[] bytes, int position, int contentEnd, RowWriter out) {
        cursor.reset(bytes, position, contentEnd);
        if (!cursor.next() || field.cell.convert(cursor, out) != null) {
            return BAD;
        }
        if (field.cell.converter.takeCut()) {
            cuts.add(field.column);
        }
        return cursor.position();
    }

    @Override
    public int cutCount() {
        return cuts.count;
    }

    @Override
    public String cutColumn() {
        return cuts.lastColumn;
    }

    @Override
    public List<String> cutStrings() {
        return cuts.strings;
    }

    @Override
    public boolean decodeColumns(byte[] bytes, int start, int end, int[] columnIndexes, RowWriter[] outs) {
        cursor.reset(bytes, start, RecordScanner.contentEnd(bytes, start, end));
        int nextIndex = 0;
        for (int i = 0; i < columnIndexes.length; i++) {
            int index = columnIndexes[i];
            if (!cursor.skip(index - nextIndex)
                    || !cursor.next()
                    || fields[index].cell.convert(cursor, outs[i]) != null) {
                return false;
            }
            nextIndex = index + 1;
        }
        return true;
    }

    @Override
    public RowFault explain(byte[] bytes, int start, int end) {
        return RowFaults.withSpan(findFault(bytes, start, end), bytes, start, end);
    }

    private RowFault findFault(byte[] bytes, int start, int end) {
        int contentEnd = RecordScanner.contentEnd(bytes, start, end);
        cursor.reset(bytes, start, contentEnd);
        int count = 0;
        while (cursor.next()) {
            count++;
        }
        if (cursor.isMalformed()) {
            String advice = dialect.extended()
                    ? "double each quote inside it"
                    : "if values span lines, add an extdat statement";
            return badFields(
                    count, "field " + (count + 1) + " opens with a quote that does not close at its end; " + advice);
        }
        if (count != fields.length) {
            String found = start == contentEnd
                    ? "the line is empty"
                    : "the row has " + count + (count == 1 ? " field" : " fields");
            String hint = count == 1 && start < contentEnd ? "; -s sets the separator" : "";
            if (!dialect.extended()
                    && count > fields.length
                    && Bytes.indexOf(bytes, start, end, Bytes.repeat(dialect.enclosure())) < end) {
                hint = "; if this is CSV, add an extdat statement";
            }
            return badFields(
                    start == contentEnd ? fields.length : count,
                    found + ", and the table has " + fields.length + " columns" + hint);
        }
        cursor.reset(bytes, start, contentEnd);
        for (Field field : fields) {
            cursor.next();
            Fault fault = field.cell.convert(cursor, DiscardingWriter.ANY);
            field.cell.converter.takeCut();
            if (fault != null) {
                return RowFaults.describe(
                        field.cell.holdsBareNul(cursor) ? Fault.NUL_BYTE : fault,
                        field.column,
                        shownValue(),
                        dialect.encoding());
            }
        }
        throw new IllegalStateException("a row was found bad, but none of its " + count + " fields is");
    }

    private RowFault badFields(int columnIndex, String cause) {
        return new RowFault(
                RowFault.BAD_FIELDS, columnIndex < fields.length ? fields[columnIndex].column.name() : "", cause);
    }

    @Override
    public String show(byte[] bytes, int start, int end, int columnIndex) {
        cursor.reset(bytes, start, RecordScanner.contentEnd(bytes, start, end));
        return cursor.skip(columnIndex) && cursor.next() ? shownValue() : "";
    }

    private String shownValue() {
        return RowFaults.show(cursor, dialect.encoding());
    }
}
