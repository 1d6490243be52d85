package io.paraload.format.internal.cells;

import io.paraload.format.Column;
import io.paraload.format.DateOrder;
import io.paraload.format.NumberStyle;
import io.paraload.format.RowFault;
import io.paraload.format.RowWriter;
import io.paraload.format.TextEncoding;
import io.paraload.format.internal.pgtext.ServerAnswers;
import io.paraload.format.internal.pgtext.ValueStyle;
import io.paraload.format.internal.text.ByteSink;
import io.paraload.format.internal.textfile.FieldFormat;
import io.paraload.format.internal.textfile.FieldReader;
import io.paraload.format.internal.textfile.Syntax;
import io.paraload.format.internal.value.Fault;
import io.paraload.format.internal.value.RowFaults;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Gives a cell the value that PostgreSQL would give its text in one column. For one thread. */
final class CellConverter {
    static final int BAD = -1;

    private final Column column;
    private final FieldReader ofString;
    /** The options that say how a file's strings are written do not apply to what is spelled here. */
    private final FieldReader ofOther;

    private final CellShortcut shortcut;
    private final CellText text;
    private @Nullable Fault fault;

    CellConverter(Column column, FieldFormat field, List<String> nullWords, ServerAnswers server, boolean asText) {
        Syntax unicode = Syntax.csv(TextEncoding.UTF_8, ',');
        ValueStyle plain = field.trap().isMoney()
                ? ValueStyle.ofNumbers(NumberStyle.GROUPED, false)
                : ValueStyle.ofDates(DateOrder.UNKNOWN, field.style().dateUnit());
        this.column = column;
        this.ofString = new FieldReader(column, field, unicode, server, asText);
        this.ofOther = new FieldReader(column, field.with(plain, field.trap()), unicode, server, asText);
        boolean isPlain = ofOther.allowsShortcut() && field.nesting() == FieldFormat.Nesting.NONE;
        this.shortcut = new CellShortcut(isPlain ? ofOther.type : null, nullWords.isEmpty());
        this.text = new CellText(column, field.nesting(), nullWords);
    }

    /** Returns where the cell ends, or {@link #BAD}. */
    int write(byte[] bytes, int cell, RowWriter out) {
        int end = shortcut.write(bytes, cell, out);
        return end != CellShortcut.DECLINED ? end : writeByText(bytes, cell, out);
    }

    private int writeByText(byte[] bytes, int cell, RowWriter out) {
        if (text.isNull(bytes, cell)) {
            fault = ofString.writeNull(out);
        } else {
            ByteSink spelled = text.spell(bytes, cell);
            fault = readerOf(bytes, cell).write(spelled.bytes(), 0, spelled.length(), out);
        }
        return fault == null ? Cells.endAt(bytes, cell) : BAD;
    }

    private FieldReader readerOf(byte[] bytes, int cell) {
        return CellText.isString(Cells.kindAt(bytes, cell)) ? ofString : ofOther;
    }

    /** For the cell that was last found bad. */
    RowFault explain(byte[] bytes, int cell) {
        Fault found = Objects.requireNonNull(fault);
        String cause = Cells.kindAt(bytes, cell) == Cells.NULL
                ? "the value is null, which the column does not take"
                : show(bytes, cell) + " "
                        + (found == Fault.UNDECODABLE
                                ? "is not valid UTF-8"
                                : found.text() + readerOf(bytes, cell).detailOf(found));
        return new RowFault(found.errorNumber(), column.name(), cause);
    }

    String show(byte[] bytes, int cell) {
        if (Cells.kindAt(bytes, cell) == Cells.NULL) {
            return "null";
        }
        ByteSink spelled = text.spell(bytes, cell);
        return RowFaults.show(spelled.bytes(), 0, spelled.length(), TextEncoding.UTF_8);
    }
}
