package io.paraload.dictionary.internal.ddl;

import static io.paraload.dictionary.Sql.literal;
import static java.util.stream.Collectors.joining;

import io.paraload.dictionary.Sql;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.sql.TableDetails;
import io.paraload.dictionary.table.Bound;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.IndexKey;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.TableDefinition;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.Constant;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The pieces of a definition in PostgreSQL's SQL. */
public final class PostgresText {
    private PostgresText() {}

    public static String name(String name) {
        return Sql.identifier(Names.toPostgres(name));
    }

    public static String name(TableName name) {
        return name(name.owner()) + "." + name(name.name());
    }

    public static String names(List<String> names) {
        return names.stream().map(PostgresText::name).collect(joining(", "));
    }

    public static List<String> columns(TableDefinition table) {
        List<Integer> keys = table.root().allKeyColumns();
        return IntStream.range(0, table.columns().size())
                .mapToObj(index -> column(table.columns().get(index), keys.contains(index)))
                .toList();
    }

    static String column(ColumnDefinition column, boolean partitionKey) {
        return name(column.name()) + " " + column.type().postgresType()
                + (partitionKey && column.type().kind().isText() ? " collate \"C\"" : "")
                + (column.notNull() ? " not null" : "")
                + defaultClause(column);
    }

    static String defaultClause(ColumnDefinition column) {
        return switch (column.defaultKind()) {
            case NONE -> "";
            case CONSTANT -> " default " + value(column.defaultValue(), "null");
            case NOW -> " default current_timestamp";
            case USER -> " default upper(current_user)::" + column.type().postgresType();
        };
    }

    public static String check(TableDetails.Check check) {
        return "constraint " + name(check.name()) + " check (" + check.condition() + ")";
    }

    public static String columnsAt(TableDefinition table, List<Integer> places) {
        return names(
                places.stream().map(place -> table.columns().get(place).name()).toList());
    }

    public static String partitionBy(TableDefinition table, Partition.Split split) {
        return " partition by " + split.strategy().name().toLowerCase(Locale.ROOT) + " ("
                + columnsAt(table, split.keyColumns()) + ")";
    }

    public static String indexColumns(TableDefinition table, IndexKey key) {
        return key.parts().stream()
                .map(part -> name(table.columns().get(part.column()).name()) + (part.descending() ? " desc" : ""))
                .collect(joining(", ", "(", ")"));
    }

    public static String bound(Bound bound) {
        if (bound instanceof Bound.Range range) {
            return "for values from (" + value(range.from(), "minvalue") + ") to (" + value(range.to(), "maxvalue")
                    + ")";
        }
        if (bound instanceof Bound.Values list) {
            return "for values in " + values(list);
        }
        if (bound instanceof Bound.Hash hash) {
            return "for values with (modulus " + hash.modulus() + ", remainder " + hash.remainder() + ")";
        }
        return "default";
    }

    static String values(Bound.Values list) {
        return list.values().stream().map(item -> value(item, "null")).collect(joining(", ", "(", ")"));
    }

    static String value(@Nullable Constant value, String ifAbsent) {
        return value == null ? ifAbsent : literal(value.postgresText());
    }

    public static String createView(Statement.CreateView view) {
        return "create view " + name(view.name()) + (view.columns().isEmpty() ? "" : " (" + names(view.columns()) + ")")
                + " as " + view.query();
    }

    /** {@code kind} is what the table is to PostgreSQL. */
    public static String comment(String kind, Statement.Comment comment) {
        return "comment on "
                + (comment.column().isEmpty()
                        ? kind + " " + name(comment.table())
                        : "column " + name(comment.table()) + "." + name(comment.column()))
                + " is " + literal(comment.text());
    }
}
