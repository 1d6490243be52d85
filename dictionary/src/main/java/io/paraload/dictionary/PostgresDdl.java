package io.paraload.dictionary;

import static io.paraload.dictionary.Sql.identifier;
import static io.paraload.dictionary.Sql.literal;
import static java.util.stream.Collectors.joining;

import io.paraload.dictionary.table.Bound;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.IndexKey;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableDefinition;
import io.paraload.format.Constant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The PostgreSQL statements for one table. The front end has the whole tree under the table's name, with foreign
 * tables for leaves. A back end has the same tree with only its own leaves, so that it too checks where a row belongs.
 */
final class PostgresDdl {
    private final StoredTable stored;
    private final TableDefinition table;
    private final Map<String, String> serverByRdarea;

    PostgresDdl(StoredTable stored, Map<String, String> serverByRdarea) {
        this.stored = stored;
        this.table = stored.definition();
        this.serverByRdarea = serverByRdarea;
    }

    List<String> backEnds() {
        return table.root().leaves().stream()
                .map(this::serverOf)
                .distinct()
                .sorted()
                .toList();
    }

    List<String> createOnFrontEnd() {
        List<String> statements = new ArrayList<>();
        create(statements, table.root(), frontEndName(), columns(), null);
        return statements;
    }

    List<String> createOnBackEnd(String server) {
        List<String> statements = new ArrayList<>();
        create(statements, table.root(), relation(table.root()), columns(), server);
        statements.add("comment on table " + relation(table.root()) + " is "
                + literal(table.name().toString()));
        return statements;
    }

    String dropOnFrontEnd() {
        return "drop " + (table.isPartitioned() ? "table " : "foreign table ") + frontEndName();
    }

    List<String> dropOnBackEnd() {
        return List.of("drop table if exists " + relation(table.root()));
    }

    /** Each leaf has its own index: one inherited from a parent could not be dropped and built again by a load. */
    List<String> createIndex(String server, int indexId, IndexKey key) {
        return leavesOn(server).stream()
                .map(leaf -> createIndex(leaf, indexId, key))
                .toList();
    }

    String createIndex(Partition.Leaf leaf, int indexId, IndexKey key) {
        String parts = key.parts().stream()
                .map(part -> columnName(part.column()) + (part.descending() ? " desc" : ""))
                .collect(joining(", "));
        return "create " + (key.unique() ? "unique " : "") + "index if not exists " + indexName(indexId, leaf) + " on "
                + relation(leaf) + " (" + parts + ")";
    }

    List<String> dropIndex(String server, int indexId) {
        return leavesOn(server).stream().map(leaf -> dropIndex(leaf, indexId)).toList();
    }

    String dropIndex(Partition.Leaf leaf, int indexId) {
        return "drop index if exists " + StoredTable.DATA_SCHEMA + "." + indexName(indexId, leaf);
    }

    private String indexName(int indexId, Partition leaf) {
        return stored.relationName(leaf) + "_i" + indexId;
    }

    private List<Partition.Leaf> leavesOn(String server) {
        return table.root().leaves().stream()
                .filter(leaf -> serverOf(leaf).equals(server))
                .toList();
    }

    private void create(List<String> statements, Partition node, String name, String shape, @Nullable String backEnd) {
        if (node instanceof Partition.Split split) {
            String key = split.keyColumns().stream().map(this::columnName).collect(joining(", "));
            statements.add("create table " + name + shape + " partition by " + split.strategy() + " (" + key + ")");
            for (Partition.Branch branch : split.branches()) {
                String childShape = " partition of " + name + " " + bound(branch.bound());
                create(statements, branch.partition(), relation(branch.partition()), childShape, backEnd);
            }
        } else if (node instanceof Partition.Leaf leaf) {
            if (backEnd == null) {
                statements.add("create foreign table " + name + shape + " server " + identifier(serverOf(leaf))
                        + " options (schema_name " + literal(StoredTable.DATA_SCHEMA) + ", table_name "
                        + literal(stored.relationName(leaf)) + ")");
            } else if (backEnd.equals(serverOf(leaf))) {
                statements.add("create table " + name + shape + " with (fillfactor = " + table.fillFactor() + ")");
            }
        }
    }

    private String columns() {
        List<Integer> keys = table.root().allKeyColumns();
        return IntStream.range(0, table.columns().size())
                .mapToObj(index -> {
                    ColumnDefinition column = table.columns().get(index);
                    boolean textKey = column.type().kind().isText() && keys.contains(index);
                    return columnName(index) + " " + column.type().postgresType() + (textKey ? " collate \"C\"" : "")
                            + (column.notNull() ? " not null" : "") + defaultClause(column);
                })
                .collect(joining(", ", " (", ")"));
    }

    private static String defaultClause(ColumnDefinition column) {
        return switch (column.defaultKind()) {
            case NONE -> "";
            case CONSTANT -> " default " + value(column.defaultValue(), "null");
            case NOW -> " default current_timestamp";
            case USER -> " default upper(current_user)::" + column.type().postgresType();
        };
    }

    private static String bound(Bound bound) {
        if (bound instanceof Bound.Range range) {
            return "for values from (" + value(range.from(), "minvalue") + ") to (" + value(range.to(), "maxvalue")
                    + ")";
        }
        if (bound instanceof Bound.Values list) {
            return list.values().stream()
                    .map(item -> value(item, "null"))
                    .collect(joining(", ", "for values in (", ")"));
        }
        if (bound instanceof Bound.Hash hash) {
            return "for values with (modulus " + hash.modulus() + ", remainder " + hash.remainder() + ")";
        }
        return "default";
    }

    private static String value(@Nullable Constant value, String ifAbsent) {
        return value == null ? ifAbsent : literal(value.postgresText());
    }

    private String frontEndName() {
        return identifier(Names.toPostgres(table.name().owner())) + "."
                + identifier(Names.toPostgres(table.name().name()));
    }

    private String relation(Partition node) {
        return StoredTable.DATA_SCHEMA + "." + stored.relationName(node);
    }

    private String columnName(int index) {
        return identifier(Names.toPostgres(table.columns().get(index).name()));
    }

    String serverOf(Partition.Leaf leaf) {
        return Objects.requireNonNull(serverByRdarea.get(leaf.rdarea()));
    }
}
