package io.paraload.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.format.internal.pgtext.PgValue;
import io.paraload.format.internal.pgtext.ServerAnswers;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.text.FieldCursor;
import io.paraload.format.internal.value.DiscardingWriter;
import io.paraload.format.internal.value.FastFieldParser;
import io.paraload.format.internal.value.Fault;
import io.paraload.format.internal.value.RowFaults;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns CSV records into the values that PostgreSQL would give their fields, or into the text that it is to read. */
public final class CsvRowDecoder implements RowDecoder {
    private static final int BAD = -1;
    private static final byte CONTROL_Z = 0x1A;
    private static final Set<String> USUAL_NULLS = Set.of("NA", "N/A", "NULL", "\\N", "NONE", "#N/A", "-");

    private final CsvFormat format;
    private final FieldCursor cursor;
    private final ServerAnswers server;
    private final boolean asText;
    private final byte[] nullText;
    private final List<Column> columns;

    /** Without the padding. */
    private final Field[] fields;

    private final int[] fieldOfColumn;
    private final Column[] absent;

    private final class Field {
        final @Nullable Column column;
        final @Nullable FastFieldParser shortcut;
        final PgValue value;
        final boolean takesEmpty;

        Field(@Nullable Column column, CsvFormat.Field spelling) {
            ColumnType type =
                    column == null || column.type().needsServer() ? ColumnType.of(TypeKind.TEXT) : column.type();
            boolean usual = !spelling.numberStyle().hasDecimalComma() || type.kind() != TypeKind.DECIMAL;
            this.column = column;
            this.shortcut = column != null && !asText && usual && spelling.dateOrder() != DateOrder.YDM
                    ? new FastFieldParser(type, format.dialect())
                    : null;
            this.value = PgValue.of(type, spelling, format.dialect().encoding(), server);
            this.takesEmpty = type.kind().isText() || type.kind().isBinary();
        }
    }

    /** With {@code asText}, every value is written with {@link RowWriter#writeBytes}. */
    public CsvRowDecoder(CsvFormat format, List<Column> columns, ServerInput server, boolean asText) {
        this.format = format;
        this.cursor = new FieldCursor(format.dialect());
        this.server = new ServerAnswers(server);
        this.asText = asText;
        this.nullText = format.nullText().getBytes(format.dialect().encoding().charset());
        this.columns = columns;
        List<Field> present = new ArrayList<>();
        List<Integer> places = new ArrayList<>();
        for (CsvFormat.Field field : format.fields()) {
            if (field.use() == CsvFormat.Use.LOADED) {
                places.add(present.size());
                present.add(new Field(columns.get(places.size() - 1), field));
            } else if (field.use() == CsvFormat.Use.IGNORED) {
                present.add(new Field(null, field));
            }
        }
        this.fields = present.toArray(Field[]::new);
        this.fieldOfColumn = places.stream().mapToInt(Integer::intValue).toArray();
        this.absent = columns.subList(places.size(), columns.size()).toArray(Column[]::new);
    }

    @Override
    public boolean decode(byte[] bytes, int start, int end, RowWriter out) {
        int contentEnd = contentEnd(bytes, start, end);
        int position = start;
        for (Field field : fields) {
            position = read(field, bytes, position, contentEnd, out);
            if (position == BAD) {
                return false;
            }
        }
        for (Column column : absent) {
            if (!writeAbsent(column, out)) {
                return false;
            }
        }
        return fields.length == format.fields().size()
                ? position > contentEnd
                : isPadding(bytes, start, position, contentEnd);
    }

    /** Returns where the next field begins, or {@link #BAD}. */
    private int read(Field field, byte[] bytes, int position, int contentEnd, RowWriter out) {
        FastFieldParser shortcut = field.shortcut;
        int fieldEnd = shortcut == null || mayBeNull(bytes, position, contentEnd)
                ? FastFieldParser.DECLINED
                : shortcut.read(bytes, position, contentEnd, out);
        return fieldEnd != FastFieldParser.DECLINED ? fieldEnd + 1 : convertAt(field, bytes, position, contentEnd, out);
    }

    /** Some Windows programs end a line in two CRs. */
    static int contentEnd(byte[] bytes, int start, int end) {
        int index = RecordScanner.contentEnd(bytes, start, end);
        return index > start && bytes[index - 1] == '\r' ? index - 1 : index;
    }

    private boolean mayBeNull(byte[] bytes, int position, int contentEnd) {
        return nullText.length > 0 && position < contentEnd && bytes[position] == nullText[0];
    }

    /** A row may lack the padding, unless it would then pass for one that has it and lacks a field. */
    private boolean isPadding(byte[] bytes, int start, int position, int contentEnd) {
        if (position > contentEnd) {
            return contentEnd == start
                    || bytes[contentEnd - 1] != format.dialect().separator();
        }
        return contentEnd - position == format.fields().size() - fields.length - 1
                && Bytes.isAll(
                        bytes, position, contentEnd, (char) format.dialect().separator());
    }

    private int convertAt(Field field, byte[] bytes, int position, int contentEnd, RowWriter out) {
        cursor.reset(bytes, position, contentEnd);
        return cursor.next() && convert(field, out) == null ? cursor.position() : BAD;
    }

    private @Nullable Fault convert(Field field, RowWriter out) {
        Column column = field.column;
        if (column == null) {
            return null;
        }
        if (isNull(field)) {
            out.writeNull();
            return column.notNull() ? Fault.NULL_NOT_ALLOWED : null;
        }
        return asText
                ? field.value.spell(cursor.bytes(), cursor.start(), cursor.end(), out)
                : field.value.convert(cursor.bytes(), cursor.start(), cursor.end(), out);
    }

    /** Where an empty field can be a value, it is one if it has quotes or if null has a text of its own. */
    private boolean isNull(Field field) {
        if (cursor.start() == cursor.end()) {
            return !field.takesEmpty || (!cursor.isEnclosed() && nullText.length == 0);
        }
        if (!field.takesEmpty && Bytes.isAll(cursor.bytes(), cursor.start(), cursor.end(), ' ')) {
            return true;
        }
        return !cursor.isEnclosed()
                && Arrays.equals(cursor.bytes(), cursor.start(), cursor.end(), nullText, 0, nullText.length);
    }

    private boolean writeAbsent(Column column, RowWriter out) {
        Constant value = column.defaultValue();
        if (value == null) {
            out.writeNull();
        } else if (asText) {
            byte[] text = value.postgresText().getBytes(UTF_8);
            out.writeBytes(text, 0, text.length);
        } else {
            value.writeTo(out);
        }
        return value != null || !column.notNull();
    }

    @Override
    public boolean decodeColumns(byte[] bytes, int start, int end, int[] columnIndexes, RowWriter[] outs) {
        int contentEnd = contentEnd(bytes, start, end);
        cursor.reset(bytes, start, contentEnd);
        int nextField = 0;
        for (int i = 0; i < columnIndexes.length; i++) {
            if (columnIndexes[i] >= fieldOfColumn.length) {
                if (!writeAbsent(columns.get(columnIndexes[i]), outs[i])) {
                    return false;
                }
                continue;
            }
            int index = fieldOfColumn[columnIndexes[i]];
            int position = cursor.skip(index - nextField) && cursor.position() <= contentEnd
                    ? read(fields[index], bytes, cursor.position(), contentEnd, outs[i])
                    : BAD;
            if (position == BAD) {
                return false;
            }
            cursor.reset(bytes, position, contentEnd);
            nextField = index + 1;
        }
        return true;
    }

    /** In a file of one field, an empty line is a null. */
    @Override
    public boolean isBlank(byte[] bytes, int start, int end) {
        int contentEnd = contentEnd(bytes, start, end);
        if (contentEnd - start == 1 && bytes[start] == CONTROL_Z) {
            return true;
        }
        byte separator = format.dialect().separator();
        for (int i = start; i < contentEnd; i++) {
            if (bytes[i] == separator
                    ? !format.skipsEmptyRows()
                    : fields.length == 1 || (bytes[i] != ' ' && bytes[i] != '\t')) {
                return false;
            }
        }
        return fields.length > 1 || format.skipsEmptyRows();
    }

    /** Whether a value of the record has a spelling that only the server can read. */
    public boolean needsServer(byte[] bytes, int start, int end) {
        cursor.reset(bytes, start, contentEnd(bytes, start, end));
        for (Field field : fields) {
            if (cursor.next()
                    && !isNull(field)
                    && field.value.needsServer(cursor.bytes(), cursor.start(), cursor.end())) {
                return true;
            }
        }
        return false;
    }

    @Override
    public RowFault explain(byte[] bytes, int start, int end) {
        return RowFaults.withSpan(findFault(bytes, start, end), bytes, start, end);
    }

    private RowFault findFault(byte[] bytes, int start, int end) {
        int contentEnd = contentEnd(bytes, start, end);
        cursor.reset(bytes, start, contentEnd);
        int count = 0;
        int afterFields = 0;
        while (cursor.next()) {
            afterFields = ++count <= fields.length ? cursor.position() : afterFields;
        }
        if (cursor.isMalformed()) {
            return badFields(
                    count,
                    "field " + (count + 1)
                            + " opens with a quote that does not close at its end; double each quote inside it");
        }
        int expected = format.fields().size();
        if (count < fields.length
                || (expected == fields.length ? count > expected : !isPadding(bytes, start, afterFields, contentEnd))) {
            return badFields(
                    count,
                    "the row has " + count + (count == 1 ? " field" : " fields") + ", and should have " + expected
                            + (expected > fields.length ? ", with nothing after field " + fields.length : ""));
        }
        cursor.reset(bytes, start, contentEnd);
        for (Field field : fields) {
            cursor.next();
            Fault fault = convert(field, DiscardingWriter.ANY);
            if (fault != null && field.column != null) {
                return describe(fault, field.column);
            }
        }
        Column missing = Stream.of(absent)
                .filter(column -> !writeAbsent(column, DiscardingWriter.ANY))
                .findFirst()
                .orElseThrow(() -> new IllegalStateException("a row was found bad, but none of its fields is"));
        return new RowFault(
                Fault.NULL_NOT_ALLOWED.errorNumber(),
                missing.name(),
                "the file has no field for the column, which does not take null");
    }

    private RowFault badFields(int fieldIndex, String cause) {
        Column column = fieldIndex < fields.length ? fields[fieldIndex].column : null;
        return new RowFault(RowFault.BAD_FIELDS, column == null ? "" : column.name(), cause);
    }

    private RowFault describe(Fault fault, Column column) {
        String shown = RowFaults.show(cursor, format.dialect().encoding());
        String detail =
                switch (fault) {
                    case UNDECODABLE -> " " + format.dialect().encoding().label();
                    case OUT_OF_RANGE, TOO_LONG -> ", " + column.type().postgresType();
                    case REFUSED_BY_SERVER -> ": " + server.lastObjection();
                    default -> "";
                };
        boolean usualNull = fault != Fault.NULL_NOT_ALLOWED
                && USUAL_NULLS.contains(shown.substring(1, shown.length() - 1).toUpperCase(Locale.ROOT));
        return new RowFault(
                fault.errorNumber(),
                column.name(),
                shown + " " + fault.text() + detail + (usualNull ? "; --null " + shown + " reads it as null" : ""));
    }

    @Override
    public String show(byte[] bytes, int start, int end, int columnIndex) {
        cursor.reset(bytes, start, contentEnd(bytes, start, end));
        return columnIndex < fieldOfColumn.length && cursor.skip(fieldOfColumn[columnIndex]) && cursor.next()
                ? RowFaults.show(cursor, format.dialect().encoding())
                : "the default";
    }
}
