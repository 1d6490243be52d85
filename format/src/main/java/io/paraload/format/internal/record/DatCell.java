package io.paraload.format.internal.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.format.Column;
import io.paraload.format.DatDialect;
import io.paraload.format.FieldSpec;
import io.paraload.format.RowWriter;
import io.paraload.format.TypeKind;
import io.paraload.format.ValueRules;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.text.FieldCursor;
import io.paraload.format.internal.value.Fault;
import io.paraload.format.internal.value.RowFaults;
import io.paraload.format.internal.value.TextConverter;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** A field of a DAT record, by HiRDB's rules. */
public final class DatCell extends Cell {
    private final DatDialect dialect;
    private final FieldCursor own;
    private final NullMark mark;
    private final boolean isText;
    private final boolean isBinary;
    private final boolean trimsBlanks;
    private final boolean refusesQuotes;

    /** That of a file which was brought to UTF-8 as a whole, though a BINARY value is to keep its bytes. */
    private final @Nullable Charset written;

    public DatCell(Column column, DatDialect dialect, ValueRules rules, FieldSpec.@Nullable NullTest nullTest) {
        super(column, dialect, rules);
        TypeKind kind = column.type().kind();
        this.dialect = dialect;
        this.own = new FieldCursor(dialect);
        this.mark = new NullMark(nullTest);
        this.isText = kind.isText() || kind == TypeKind.XML;
        this.isBinary = kind == TypeKind.BINARY;
        this.trimsBlanks = dialect.extended() && !isText && !isBinary;
        this.refusesQuotes = !dialect.extended() && kind.isSpelledAsNumber();
        this.written = rules.textCharset().isEmpty() ? null : Charset.forName(rules.textCharset());
    }

    @Override
    @Nullable
    public Fault convert(byte[] bytes, int start, int end, RowWriter out) {
        own.reset(bytes, start, end);
        own.next();
        if (mark.isAt(own.bytes(), own.start(), own.end())
                || mark.equalsValue(own.bytes(), own.start(), own.end(), !isText)) {
            return writeMarkedNull(out);
        }
        Fault fault = convert(own, out);
        return fault != null && holdsBareNul(own) ? Fault.NUL_BYTE : fault;
    }

    /** The cursor is on the field. */
    public @Nullable Fault convert(FieldCursor cursor, RowWriter out) {
        if (trimsBlanks) {
            cursor.trimBlanks();
        }
        byte[] bytes = cursor.bytes();
        int start = cursor.start();
        int end = cursor.end();
        if (start == end) {
            if (!cursor.isEnclosed() || !(isText || isBinary)) {
                return writeNull(column, out);
            }
            writeEmpty(out);
            return null;
        }
        if (isBinary) {
            if (holdsBareNul(cursor)) {
                return Fault.NUL_BYTE;
            }
            if (written != null) {
                byte[] original = new String(bytes, start, end - start, UTF_8).getBytes(written);
                return converter.convert(original, 0, original.length, out);
            }
        } else if (!isText) {
            if (cursor.isEnclosed()) {
                if (refusesQuotes) {
                    return Fault.QUOTED_NUMBER;
                }
            } else if (bytes[start] == '*' && end - start == 1) {
                return writeNull(column, out);
            }
        }
        // Most fields that get here are quoted or Japanese text, and the test saves them an indirect call.
        return converter instanceof TextConverter text
                ? text.convert(bytes, start, end, out)
                : converter.convert(bytes, start, end, out);
    }

    public boolean holdsBareNul(FieldCursor cursor) {
        return !(dialect.extended() && cursor.isEnclosed())
                && Bytes.indexOf(cursor.bytes(), cursor.start(), cursor.end(), 0) < cursor.end();
    }

    @Override
    String show(byte[] bytes, int start, int end) {
        own.reset(bytes, start, end);
        own.next();
        return RowFaults.show(own, dialect.encoding());
    }
}
