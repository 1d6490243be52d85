package io.paraload.coordinator.internal.database;

import io.paraload.coordinator.input.Target;
import io.paraload.coordinator.internal.detect.TableColumn;
import io.paraload.coordinator.internal.input.TargetTable;
import io.paraload.coordinator.internal.sample.KeptHeadings;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.CatalogColumn;
import io.paraload.dictionary.catalog.CatalogTable;
import io.paraload.dictionary.catalog.Member;
import io.paraload.dictionary.catalog.ServerValues;
import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.pgtext.PgType;
import io.paraload.format.internal.textfile.FieldFormat;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/** Describes the columns of a user's own table to an input format. */
final class CatalogTargets {
    private CatalogTargets() {}

    static TargetTable describe(Connection session, CatalogTable table, ServerValues values) throws SQLException {
        boolean mayBeFilled = table.hasTriggers(Member.ON_INSERT);
        Target.Trap money = table.columns().stream()
                                .anyMatch(column -> column.baseTypeName().equals("money"))
                        && Sql.query(session, "select 1.5::money::text", row -> row.getString(1))
                                .get(0)
                                .contains(",")
                ? Target.Trap.MONEY_WITH_COMMA
                : Target.Trap.MONEY_WITH_POINT;
        List<TableColumn> targets = table.columns().stream()
                .map(column -> describe(column, mayBeFilled, money))
                .toList();
        Map<String, String> serverTypes = table.columns().stream()
                .filter(column -> column.type() == null)
                .collect(Collectors.toMap(CatalogColumn::name, CatalogColumn::typeName));
        return new TargetTable(targets, serverTypes, values, null, new ColumnDefaults(session, table, values));
    }

    private static boolean hasInnerDates(CatalogColumn column) {
        ColumnType type = column.type();
        if (type == null) {
            return column.baseTypeName().matches("(date|timestamp).*|ts(tz)?(multi)?range.*");
        }
        PgType described = type.pgType();
        return described != null && described.hasDates();
    }

    private static TableColumn describe(CatalogColumn column, boolean mayBeFilled, Target.Trap money) {
        boolean notNull = column.notNull() && !mayBeFilled;
        String base = column.baseTypeName();
        Target target = new Target(
                new Column(
                        column.name(),
                        Objects.requireNonNullElse(column.type(), ColumnType.of(TypeKind.TEXT)),
                        notNull,
                        null),
                column.generated(),
                notNull && column.defaultText().isEmpty(),
                base.equals("money") ? money : hasInnerDates(column) ? Target.Trap.INNER_DATES : Target.Trap.NONE);
        FieldFormat.Nesting nesting =
                switch (base) {
                    case "json", "jsonb" -> FieldFormat.Nesting.JSON;
                    case "json[]", "jsonb[]" -> FieldFormat.Nesting.JSON_ARRAY;
                    default -> base.endsWith("[]") ? FieldFormat.Nesting.ARRAY : FieldFormat.Nesting.NONE;
                };
        return new TableColumn(
                target, nesting, !column.defaultText().isEmpty(), KeptHeadings.headingIn(column.comment()));
    }
}
