package io.paraload.format;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns DAT records into values, by HiRDB's rules. Only {@link #explain} allocates.
 */
public final class DatRowDecoder implements RowDecoder {
    private static final int BAD = -1;
    private static final byte[] ONE_BLANK = {' '};

    private final DatDialect dialect;
    private final FieldCursor cursor;
    private final Field[] fields;
    private int cutCount;
    private String cutColumn = "";

    public DatRowDecoder(DatDialect dialect, List<Column> columns) {
        this.dialect = dialect;
        this.cursor = new FieldCursor(dialect);
        this.fields = columns.stream().map(column -> new Field(column, dialect)).toArray(Field[]::new);
    }

    /** A column, with the answers that each row needs worked out once. */
    private static final class Field {
        final Column column;
        final ValueConverter converter;
        final Shortcut shortcut;
        final boolean isText;
        final boolean isBinary;
        final boolean trimsBlanks;
        final boolean refusesQuotes;

        Field(Column column, DatDialect dialect) {
            TypeKind kind = column.type().kind();
            this.column = column;
            this.converter = ValueConverter.of(column.type(), dialect);
            this.shortcut = new Shortcut(column.type(), dialect);
            this.isText = kind.isText();
            this.isBinary = kind == TypeKind.BINARY;
            this.trimsBlanks = dialect.extended() && !isText && !isBinary;
            this.refusesQuotes = !dialect.extended() && kind.isSpelledAsNumber();
        }
    }

    @Override
    public boolean decode(byte[] bytes, int start, int end, RowWriter out) {
        int contentEnd = RecordScanner.contentEnd(bytes, start, end);
        int position = start;
        cutCount = 0;
        for (Field field : fields) {
            int fieldEnd = field.shortcut.read(bytes, position, contentEnd, out);
            position =
                    fieldEnd != Shortcut.DECLINED ? fieldEnd + 1 : convertAt(field, bytes, position, contentEnd, out);
            if (position == BAD) {
                return false;
            }
        }
        return position > contentEnd;
    }

    /** Returns where the next field begins, or {@link #BAD}. */
    private int convertAt(Field field, byte[] bytes, int position, int contentEnd, RowWriter out) {
        cursor.reset(bytes, position, contentEnd);
        if (!cursor.next() || convert(field, out) != null) {
            return BAD;
        }
        if (field.converter.takeCut()) {
            cutCount++;
            cutColumn = field.column.name();
        }
        return cursor.position();
    }

    @Override
    public int cutCount() {
        return cutCount;
    }

    @Override
    public String cutColumn() {
        return cutColumn;
    }

    @Override
    public boolean decodeColumns(byte[] bytes, int start, int end, int[] columnIndexes, RowWriter[] outs) {
        cursor.reset(bytes, start, RecordScanner.contentEnd(bytes, start, end));
        int nextIndex = 0;
        for (int i = 0; i < columnIndexes.length; i++) {
            int index = columnIndexes[i];
            if (!cursor.skip(index - nextIndex) || !cursor.next() || convert(fields[index], outs[i]) != null) {
                return false;
            }
            nextIndex = index + 1;
        }
        return true;
    }

    private @Nullable Fault convert(Field field, RowWriter out) {
        if (field.trimsBlanks) {
            cursor.trimBlanks();
        }
        byte[] bytes = cursor.bytes();
        int start = cursor.start();
        int end = cursor.end();
        if (start == end) {
            return convertEmpty(field, out);
        }
        if (field.isBinary) {
            if (holdsBareNul()) {
                return Fault.NUL_BYTE;
            }
        } else if (!field.isText) {
            if (cursor.isEnclosed()) {
                if (field.refusesQuotes) {
                    return Fault.QUOTED_NUMBER;
                }
            } else if (bytes[start] == '*' && end - start == 1) {
                return convertNull(field.column, out);
            }
        }
        // Most fields that get here are quoted or Japanese text, and the test saves them an indirect call.
        return field.converter instanceof TextConverter text
                ? text.convert(bytes, start, end, out)
                : field.converter.convert(bytes, start, end, out);
    }

    /** HiRDB stores no string of length zero: an empty pair of quotes is one blank. */
    private @Nullable Fault convertEmpty(Field field, RowWriter out) {
        if (!cursor.isEnclosed() || !(field.isText || field.isBinary)) {
            return convertNull(field.column, out);
        }
        ColumnType type = field.column.type();
        if (type.kind().isBlankPadded()) {
            out.writePadded(ONE_BLANK, 0, 1, type.length() - 1);
        } else {
            out.writeBytes(ONE_BLANK, 0, field.isBinary || type.kind() == TypeKind.TEXT ? 0 : 1);
        }
        return null;
    }

    private static @Nullable Fault convertNull(Column column, RowWriter out) {
        Constant defaultValue = column.defaultValue();
        if (defaultValue != null) {
            defaultValue.writeTo(out);
        } else if (column.notNull()) {
            return Fault.NULL_NOT_ALLOWED;
        } else {
            out.writeNull();
        }
        return null;
    }

    private boolean holdsBareNul() {
        return !(dialect.extended() && cursor.isEnclosed())
                && Bytes.indexOf(cursor.bytes(), cursor.start(), cursor.end(), 0) < cursor.end();
    }

    @Override
    public RowFault explain(byte[] bytes, int start, int end) {
        return Faults.withSpan(findFault(bytes, start, end), bytes, start, end);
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
            Fault fault = convert(field, new ValueCapture());
            field.converter.takeCut();
            if (fault != null) {
                return describe(holdsBareNul() ? Fault.NUL_BYTE : fault, field.column);
            }
        }
        throw new IllegalStateException("a row was found bad, but none of its " + count + " fields is");
    }

    private RowFault badFields(int columnIndex, String cause) {
        return new RowFault(
                RowFault.BAD_FIELDS, columnIndex < fields.length ? fields[columnIndex].column.name() : "", cause);
    }

    private RowFault describe(Fault fault, Column column) {
        String detail =
                switch (fault) {
                    case BAD_ENCODING -> ", " + dialect.encoding().label();
                    case OUT_OF_RANGE, TOO_MANY_CHARACTERS -> ", " + column.type();
                    default -> "";
                };
        return new RowFault(fault.errorNumber(), column.name(), shownValue() + " " + fault.text() + detail);
    }

    @Override
    public String show(byte[] bytes, int start, int end, int columnIndex) {
        cursor.reset(bytes, start, RecordScanner.contentEnd(bytes, start, end));
        return cursor.skip(columnIndex) && cursor.next() ? shownValue() : "";
    }

    private String shownValue() {
        return Faults.show(cursor, dialect.encoding());
    }
}
