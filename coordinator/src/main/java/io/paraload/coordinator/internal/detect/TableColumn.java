package io.paraload.coordinator.internal.detect;

import io.paraload.coordinator.input.Target;
import io.paraload.format.Column;
import io.paraload.format.CsvFormat;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.pgtext.Trap;
import io.paraload.format.internal.pgtext.ValueStyle;
import io.paraload.format.internal.textfile.FieldFormat;

/**
 * A column of the table, as detection sees it.
 *
 * @param hasDefault whether a row without a field for it gets anything but null
 */
public record TableColumn(Target target, FieldFormat.Nesting nesting, boolean hasDefault) {
    public static TableColumn of(Target target) {
        Column column = target.column();
        return new TableColumn(
                target,
                column.type().isArray() ? FieldFormat.Nesting.ARRAY : FieldFormat.Nesting.NONE,
                column.defaultValue() != null || (column.notNull() && !target.required()));
    }

    public Column column() {
        return target.column();
    }

    public String name() {
        return column().name();
    }

    boolean isGenerated() {
        return target.generated();
    }

    Trap trap() {
        return Trap.valueOf(target.trap().name());
    }

    FieldFormat field(CsvFormat.Use use, String key) {
        return new FieldFormat(use, key, ValueStyle.PLAIN, nesting, trap());
    }

    TypeKind kind() {
        return column().type().needsServer() ? TypeKind.TEXT : column().type().kind();
    }

    boolean isWhole() {
        return kind() == TypeKind.SMALLINT || kind() == TypeKind.INTEGER || kind() == TypeKind.BIGINT;
    }

    boolean hasDate() {
        return kind() == TypeKind.DATE || kind() == TypeKind.TIMESTAMP || kind() == TypeKind.TIMESTAMPTZ;
    }

    /** Whether its values can be told from a heading. */
    boolean isTyped() {
        return (!kind().isText() && !kind().isBinary()) || nesting != FieldFormat.Nesting.NONE || trap() != Trap.NONE;
    }
}
