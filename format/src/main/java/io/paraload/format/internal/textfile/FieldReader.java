package io.paraload.format.internal.textfile;

import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.DateOrder;
import io.paraload.format.NumberStyle;
import io.paraload.format.RowWriter;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.pgtext.PgType;
import io.paraload.format.internal.pgtext.PgValue;
import io.paraload.format.internal.pgtext.ServerAnswers;
import io.paraload.format.internal.pgtext.Trap;
import io.paraload.format.internal.pgtext.ValueStyle;
import io.paraload.format.internal.text.ByteSink;
import io.paraload.format.internal.value.Fault;
import org.jspecify.annotations.Nullable;

/** Turns the text of one field, without its quotes and escapes, into the value of its column. For one thread. */
public final class FieldReader {
    final Column column;
    final FieldFormat format;
    public final ColumnType type;
    /** Whether an empty string is a value. */
    final boolean takesEmpty;

    private final PgValue value;
    private final boolean asText;
    /** MySQL writes binary values as they are. */
    private final @Nullable ByteSink hex;
    /** For amounts of money that are known to have another decimal mark than the server's. */
    private final @Nullable ByteSink swapped;

    public FieldReader(Column column, FieldFormat format, Syntax syntax, ServerAnswers server, boolean asText) {
        this.column = column;
        this.format = format;
        this.type = staysText(column.type(), asText) ? ColumnType.of(TypeKind.TEXT) : column.type();
        this.takesEmpty = type.kind().isText() || type.kind().isBinary();
        this.value = PgValue.of(type, format.style(), syntax.encoding(), server);
        this.asText = asText;
        this.hex = syntax.format() == FileFormat.MYSQL && type.kind().isBinary() ? new ByteSink() : null;
        NumberStyle style = format.style().numberStyle();
        this.swapped = format.trap().isMoney()
                        && style != NumberStyle.PLAIN
                        && style.hasDecimalComma() != (format.trap() == Trap.MONEY_WITH_COMMA)
                ? new ByteSink()
                : null;
    }

    private static boolean staysText(ColumnType type, boolean asText) {
        PgType described = type.pgType();
        return described == null ? type.needsServer() : asText || described.isText();
    }

    /** Whether a {@link FastFieldParser} would give the same values. */
    public boolean allowsShortcut() {
        ValueStyle style = format.style();
        return !asText
                && type.pgType() == null
                && format.trap() == Trap.NONE
                && style.dateOrder() != DateOrder.YDM
                && (type.kind() != TypeKind.DECIMAL || !(style.numberStyle().hasDecimalComma() || style.doubtsMark()));
    }

    public @Nullable Fault writeNull(RowWriter out) {
        out.writeNull();
        return column.notNull() ? Fault.NULL_NOT_ALLOWED : null;
    }

    public @Nullable Fault write(byte[] bytes, int start, int end, RowWriter out) {
        if (hex != null) {
            writeBinary(hex, bytes, start, end, out);
            return null;
        }
        if (swapped == null) {
            return convert(bytes, start, end, out);
        }
        swapped.clear();
        for (int i = start; i < end; i++) {
            swapped.put(bytes[i] == '.' ? ',' : bytes[i] == ',' ? '.' : bytes[i]);
        }
        return convert(swapped.bytes(), 0, swapped.length(), out);
    }

    private @Nullable Fault convert(byte[] bytes, int start, int end, RowWriter out) {
        Fault fault = format.trap().check(bytes, start, end, format.style().doubtsMark());
        return fault != null
                ? fault
                : asText ? value.spell(bytes, start, end, out) : value.convert(bytes, start, end, out);
    }

    private void writeBinary(ByteSink spelled, byte[] bytes, int start, int end, RowWriter out) {
        if (!asText) {
            out.writeBytes(bytes, start, end - start);
            return;
        }
        spelled.clear();
        spelled.put('\\');
        spelled.put('x');
        for (int i = start; i < end; i++) {
            spelled.put(Character.forDigit(bytes[i] >> 4 & 0xF, 16));
            spelled.put(Character.forDigit(bytes[i] & 0xF, 16));
        }
        out.writeBytes(spelled.bytes(), 0, spelled.length());
    }

    /** What follows the fault's own text in a message, for the value that was last written. */
    public String detailOf(Fault fault) {
        return value.detailOf(fault);
    }

    boolean needsServer(byte[] bytes, int start, int end) {
        return hex == null && value.needsServer(bytes, start, end);
    }

    void visit(int field, byte[] bytes, int start, int end, TextDecoder.Visitor visitor) {
        if (value.normalize(bytes, start, end) == null) {
            visitor.accept(field, value.bytes(), value.start(), value.end());
        }
    }
}
