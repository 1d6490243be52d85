package io.paraload.format.internal.cells;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.pgtext.PgType;
import io.paraload.format.internal.text.ByteSink;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.text.JsonScanner;
import io.paraload.format.internal.text.Utf8Checker;
import io.paraload.format.internal.textfile.FieldFormat.Nesting;
import java.util.List;

/** Spells cells as one column reads them: a list as an array if the column is one, and else as JSON. For one thread. */
final class CellText {
    private final Nesting nesting;
    /** These are of the column's elements, if it is an array. */
    private final TypeKind valueKind;

    private final boolean takesBlanks;
    private final byte[][] nullWords;
    private final ByteSink text = new ByteSink();
    private final ByteSink element = new ByteSink();
    private final JsonScanner scanner = new JsonScanner();

    CellText(Column column, Nesting nesting, List<String> nullWords) {
        PgType described = column.type().pgType();
        ColumnType element = described == null ? null : PgType.plainType(described.base(), described.modifier());
        this.nesting = nesting;
        this.valueKind = (element != null ? element : column.type()).kind();
        this.takesBlanks = nesting == Nesting.NONE
                && (described == null
                        ? valueKind.isText() || valueKind.isBinary() || valueKind == TypeKind.XML
                        : described.isText());
        this.nullWords = nullWords.stream().map(word -> word.getBytes(UTF_8)).toArray(byte[][]::new);
    }

    /** Old writers do not mark their strings, so bytes count too. */
    static boolean isString(int kind) {
        return kind == Cells.TEXT || kind == Cells.BYTES;
    }

    boolean isNull(byte[] bytes, int cell) {
        int kind = Cells.kindAt(bytes, cell);
        if (!isString(kind) || (kind == Cells.BYTES && valueKind.isBinary())) {
            return kind == Cells.NULL;
        }
        int start = Cells.contentAt(bytes, cell);
        int end = Cells.endAt(bytes, cell);
        return Bytes.isOneOf(nullWords, bytes, start, end) || (!takesBlanks && Bytes.isAll(bytes, start, end, ' '));
    }

    /** For a cell that is not null. The result is valid until the next call. */
    ByteSink spell(byte[] bytes, int cell) {
        text.clear();
        if (Cells.kindAt(bytes, cell) == Cells.LIST && (nesting == Nesting.ARRAY || nesting == Nesting.JSON_ARRAY)) {
            putArray(bytes, cell);
        } else {
            putValue(bytes, cell, text);
        }
        return text;
    }

    private void putArray(byte[] bytes, int list) {
        text.put('{');
        int first = Cells.contentAt(bytes, list);
        for (int cell = first; cell < Cells.endAt(bytes, list); cell = Cells.endAt(bytes, cell)) {
            ScalarText.put(cell == first ? "" : ",", text);
            int kind = Cells.kindAt(bytes, cell);
            if (kind == Cells.NULL) {
                ScalarText.put("NULL", text);
            } else if (kind == Cells.LIST && nesting == Nesting.ARRAY) {
                putArray(bytes, cell);
            } else {
                element.clear();
                putValue(bytes, cell, element);
                putQuoted(element.bytes(), 0, element.length(), false, text);
            }
        }
        text.put('}');
    }

    private void putValue(byte[] bytes, int cell, ByteSink out) {
        int kind = Cells.kindAt(bytes, cell);
        int start = Cells.contentAt(bytes, cell);
        int end = Cells.endAt(bytes, cell);
        boolean isJson = nesting == Nesting.JSON || nesting == Nesting.JSON_ARRAY;
        if (kind >= Cells.LIST || (isJson && !isString(kind) && kind != Cells.JSON)) {
            putJson(bytes, cell, out);
        } else if ((kind == Cells.BYTES || kind == Cells.UUID) && valueKind.isBinary()) {
            putBytea(bytes, start, end, out);
        } else if (kind == Cells.BYTES && valueKind == TypeKind.UUID && end - start == Cells.UUID_BYTES) {
            putUuid(bytes, start, out);
        } else if (kind == Cells.DURATION && valueKind.isNumber()) {
            ScalarText.spell(Cells.INTEGER, Cells.numberAt(bytes, cell) >> Cells.UNIT_BITS, out);
        } else if (kind == Cells.FLOAT32 && valueKind == TypeKind.FLOAT) {
            // The float's own shortest text would be another double.
            double widened = Float.intBitsToFloat((int) Cells.numberAt(bytes, cell));
            ScalarText.spell(Cells.FLOAT64, Double.doubleToLongBits(widened), out);
        } else {
            putScalar(bytes, cell, out);
        }
    }

    private static void putScalar(byte[] bytes, int cell, ByteSink out) {
        int kind = Cells.kindAt(bytes, cell);
        if (kind < Cells.TEXT) {
            ScalarText.spell(kind, Cells.numberAt(bytes, cell), out);
        } else if (kind == Cells.UUID) {
            putUuid(bytes, Cells.contentAt(bytes, cell), out);
        } else {
            out.put(bytes, Cells.contentAt(bytes, cell), Cells.endAt(bytes, cell));
        }
    }

    private void putJson(byte[] bytes, int cell, ByteSink out) {
        int kind = Cells.kindAt(bytes, cell);
        int start = Cells.contentAt(bytes, cell);
        int end = Cells.endAt(bytes, cell);
        if (kind == Cells.NULL) {
            ScalarText.put("null", out);
        } else if (kind >= Cells.LIST) {
            putMembers(bytes, start, end, kind == Cells.OBJECT, out);
        } else if (isBare(kind, Cells.numberAt(bytes, cell))
                || (kind == Cells.JSON && scanner.isValue(bytes, start, end))) {
            putScalar(bytes, cell, out);
        } else {
            putString(bytes, cell, out);
        }
    }

    /** JSON has no number for NaN and the infinities, so they are strings, as in the server's to_jsonb. */
    private static boolean isBare(int kind, long number) {
        return switch (kind) {
            case Cells.BOOLEAN, Cells.INTEGER, Cells.DECIMAL, Cells.SPELLED_NUMBER -> true;
            case Cells.FLOAT32 -> Float.isFinite(Float.intBitsToFloat((int) number));
            case Cells.FLOAT64 -> Double.isFinite(Double.longBitsToDouble(number));
            default -> false;
        };
    }

    private void putMembers(byte[] bytes, int first, int end, boolean haveKeys, ByteSink out) {
        out.put(haveKeys ? '{' : '[');
        for (int cell = first; cell < end; cell = Cells.endAt(bytes, cell)) {
            ScalarText.put(cell == first ? "" : ",", out);
            if (haveKeys) {
                putString(bytes, cell, out);
                out.put(':');
                cell = Cells.endAt(bytes, cell);
            }
            putJson(bytes, cell, out);
        }
        out.put(haveKeys ? '}' : ']');
    }

    /** Any cell as a JSON string. Bytes are spelled so that a cast to bytea gives them back. */
    private void putString(byte[] bytes, int cell, ByteSink out) {
        int kind = Cells.kindAt(bytes, cell);
        int start = Cells.contentAt(bytes, cell);
        int end = Cells.endAt(bytes, cell);
        if (kind == Cells.TEXT || kind == Cells.JSON || (kind == Cells.BYTES && isReadable(bytes, start, end))) {
            putQuoted(bytes, start, end, true, out);
        } else if (kind == Cells.NULL || kind >= Cells.LIST) {
            ByteSink key = new ByteSink();
            putJson(bytes, cell, key);
            putQuoted(key.bytes(), 0, key.length(), true, out);
        } else if (kind == Cells.BYTES) {
            ScalarText.put("\"\\", out);
            putBytea(bytes, start, end, out);
            out.put('"');
        } else {
            out.put('"');
            putScalar(bytes, cell, out);
            out.put('"');
        }
    }

    private static boolean isReadable(byte[] bytes, int start, int end) {
        int step = 1;
        for (int i = start; i < end && step > 0; i += step) {
            step = bytes[i] < 0
                    ? Utf8Checker.sequenceLength(bytes, i, end)
                    : bytes[i] < ' ' || bytes[i] == '\\' ? 0 : 1;
        }
        return step > 0;
    }

    /** For an array's element, or for JSON, which also escapes control characters. */
    private static void putQuoted(byte[] bytes, int start, int end, boolean isJson, ByteSink out) {
        out.put('"');
        int plain = start;
        for (int i = start; i < end; i++) {
            byte next = bytes[i];
            if (next == '"' || next == '\\') {
                out.put(bytes, plain, i);
                out.put('\\');
                plain = i;
            } else if (isJson && next >= 0 && next < ' ') {
                out.put(bytes, plain, i);
                ScalarText.put("\\u00", out);
                putHex(next, out);
                plain = i + 1;
            }
        }
        out.put(bytes, plain, end);
        out.put('"');
    }

    private static void putBytea(byte[] bytes, int start, int end, ByteSink out) {
        ScalarText.put("\\x", out);
        for (int i = start; i < end; i++) {
            putHex(bytes[i], out);
        }
    }

    private static void putUuid(byte[] bytes, int start, ByteSink out) {
        for (int i = 0; i < Cells.UUID_BYTES; i++) {
            ScalarText.put(i == 4 || i == 6 || i == 8 || i == 10 ? "-" : "", out);
            putHex(bytes[start + i], out);
        }
    }

    private static void putHex(byte value, ByteSink out) {
        out.put(Character.forDigit(value >> 4 & 0xF, 16));
        out.put(Character.forDigit(value & 0xF, 16));
    }
}
