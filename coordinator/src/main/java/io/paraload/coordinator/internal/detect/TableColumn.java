package io.paraload.coordinator.internal.detect;

import io.paraload.coordinator.input.Target;
import io.paraload.coordinator.internal.sample.KeptHeadings;
import io.paraload.coordinator.split.InputException;
import io.paraload.format.Column;
import io.paraload.format.CsvFormat;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.pgtext.Trap;
import io.paraload.format.internal.pgtext.ValueStyle;
import io.paraload.format.internal.textfile.FieldFormat;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * A column of the table, as detection sees it.
 *
 * @param hasDefault whether a row without a field for it gets anything but null
 * @param heading the one that it has {@link KeptHeadings kept}, or ""
 */
public record TableColumn(Target target, FieldFormat.Nesting nesting, boolean hasDefault, String heading) {
    public static TableColumn of(Target target) {
        Column column = target.column();
        return new TableColumn(
                target,
                column.type().isArray() ? FieldFormat.Nesting.ARRAY : FieldFormat.Nesting.NONE,
                column.defaultValue() != null || (column.notNull() && !target.required()),
                "");
    }

    /** A file's headings, with those that columns have kept replaced by their names. */
    public static List<String> resolve(String file, List<String> headings, List<TableColumn> table)
            throws InputException {
        return KeptHeadings.resolve(
                file,
                headings,
                table.stream().map(TableColumn::name).toList(),
                table.stream().map(TableColumn::heading).toList());
    }

    public static List<TableColumn> changeAt(
            List<TableColumn> table, Set<Integer> places, UnaryOperator<TableColumn> change) {
        return IntStream.range(0, table.size())
                .mapToObj(place -> places.contains(place) ? change.apply(table.get(place)) : table.get(place))
                .toList();
    }

    /** For a column that gets its value from elsewhere. As for a generated one, a field for it is not loaded. */
    public TableColumn withheld() {
        return new TableColumn(new Target(column(), true, false, target.trap()), nesting, true, heading);
    }

    /** For a column that gets its value from elsewhere if the file lacks it. */
    public TableColumn optional() {
        return new TableColumn(new Target(column(), false, false, target.trap()), nesting, true, heading);
    }

    public Column column() {
        return target.column();
    }

    public String name() {
        return column().name();
    }

    public boolean isGenerated() {
        return target.generated();
    }

    public Trap trap() {
        return Trap.valueOf(target.trap().name());
    }

    public FieldFormat field(CsvFormat.Use use, String key) {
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
    public boolean isTyped() {
        return (!kind().isText() && !kind().isBinary()) || nesting != FieldFormat.Nesting.NONE || trap() != Trap.NONE;
    }
}
