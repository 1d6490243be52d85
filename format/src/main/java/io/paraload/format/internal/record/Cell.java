package io.paraload.format.internal.record;

import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.Constant;
import io.paraload.format.DatDialect;
import io.paraload.format.FieldSpec;
import io.paraload.format.InputType;
import io.paraload.format.RecordFormat;
import io.paraload.format.RowWriter;
import io.paraload.format.TypeKind;
import io.paraload.format.ValueRules;
import io.paraload.format.internal.value.Fault;
import io.paraload.format.internal.value.RuledConverter;
import io.paraload.format.internal.value.ValueConverter;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Turns one value of a record into that of a column. The usual values allocate nothing. For one thread. */
public abstract class Cell {
    private static final byte[] ONE_BLANK = {' '};

    final Column column;
    public final ValueConverter converter;
    private final boolean emptyStrings;

    Cell(Column column, DatDialect dialect, ValueRules rules) {
        this.column = column;
        this.converter = RuledConverter.of(column.type(), dialect, rules);
        this.emptyStrings = rules.emptyStrings();
    }

    static Cell of(Column column, FieldSpec field, RecordFormat format) {
        InputType type = field.type();
        if (type.form() == InputType.Form.DELIMITED) {
            return new DatCell(column, format.dialect(), format.rules(), field.nullTest());
        }
        if (type.form() == InputType.Form.SENT) {
            return new SentCell(column, field, format);
        }
        return type.isText() ? new TextCell(column, field, format) : new InternalCell(column, field, format);
    }

    /** Writes the value and returns null, or returns the fault. */
    abstract @Nullable Fault convert(byte[] bytes, int start, int end, RowWriter out);

    /** For a message. */
    abstract String show(byte[] bytes, int start, int end);

    static @Nullable Fault writeNull(Column column, RowWriter out) {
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

    /** A null that the input has no default in mind for. */
    final @Nullable Fault writeMarkedNull(RowWriter out) {
        if (column.notNull()) {
            return writeNull(column, out);
        }
        out.writeNull();
        return null;
    }

    /** Without -z, HiRDB stores no string of length zero, but one blank. */
    final void writeEmpty(RowWriter out) {
        ColumnType type = column.type();
        if (type.kind().isBlankPadded()) {
            out.writePadded(ONE_BLANK, 0, 1, type.length() - 1);
        } else {
            out.writeBytes(ONE_BLANK, 0, takesEmpty() ? 0 : 1);
        }
    }

    final boolean takesEmpty() {
        TypeKind kind = column.type().kind();
        return emptyStrings || kind.isBinary() || kind == TypeKind.TEXT;
    }

    static String hexOf(byte[] bytes, int start, int end) {
        int shown = Math.min(end, start + 30);
        return "x'" + HexFormat.of().formatHex(bytes, start, shown) + (shown < end ? "...'" : "'");
    }
}
