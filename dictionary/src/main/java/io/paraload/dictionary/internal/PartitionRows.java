package io.paraload.dictionary.internal;

import io.paraload.dictionary.Sql;
import io.paraload.dictionary.table.Bound;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.Partition;
import io.paraload.format.ColumnType;
import io.paraload.format.Constant;
import java.sql.Array;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads and writes a partition tree, a row for each node. */
final class PartitionRows {
    private PartitionRows() {}

    static Partition read(Connection connection, int tableId, List<ColumnDefinition> columns) throws SQLException {
        Map<Integer, Partition.Split> splits = new HashMap<>();
        // A parent comes before its children, which are added to it as they are read.
        Sql.RowMapper<Partition> attach = row -> {
            Partition node = node(row);
            if (node instanceof Partition.Split split) {
                splits.put(split.number(), split);
            }
            if (row.getObject("parent") != null) {
                Partition.Split parent = Objects.requireNonNull(splits.get(row.getInt("parent")));
                ColumnType keyType = columns.get(parent.keyColumns().get(0)).type();
                parent.branches().add(new Partition.Branch(bound(row, keyType), node));
            }
            return node;
        };
        return Sql.query(
                        connection,
                        "select * from _paraload.partitions where table_id = ? order by place",
                        attach,
                        tableId)
                .get(0);
    }

    private static Partition node(ResultSet row) throws SQLException {
        Array key = row.getArray("key_positions");
        if (key == null) {
            return new Partition.Leaf(row.getInt("number"), row.getString("rdarea"));
        }
        Partition.Strategy strategy = Partition.Strategy.valueOf(row.getString("strategy"));
        return new Partition.Split(
                row.getInt("number"), strategy, List.of((Integer[]) key.getArray()), new ArrayList<>());
    }

    private static Bound bound(ResultSet row, ColumnType type) throws SQLException {
        String[] values = (String[]) row.getArray("bound_values").getArray();
        String kind = row.getString("bound_kind");
        return switch (kind) {
            case "RANGE" -> new Bound.Range(limit(type, values[0]), limit(type, values[1]));
            case "VALUES" ->
                new Bound.Values(Arrays.stream(values)
                        .map(text -> Constant.parse(type, text))
                        .toList());
            case "HASH" -> new Bound.Hash(Integer.parseInt(values[0]), Integer.parseInt(values[1]));
            case "DEFAULT" -> new Bound.Default();
            default -> throw new SQLException("the dictionary has a partition bound of the unknown kind " + kind);
        };
    }

    private static @Nullable Constant limit(ColumnType type, @Nullable String text) {
        return text == null ? null : Constant.parse(type, text);
    }

    static void write(Connection connection, int tableId, Partition root) throws SQLException {
        List<@Nullable Object[]> rows = new ArrayList<>();
        collect(rows, tableId, root, null, null);
        Sql.updateEach(connection, "insert into _paraload.partitions values (?, ?, ?, ?, ?, ?, ?, ?, ?)", rows);
    }

    private static void collect(
            List<@Nullable Object[]> rows,
            int tableId,
            Partition node,
            @Nullable Integer parent,
            @Nullable Bound bound) {
        Partition.Split split = node instanceof Partition.Split inner ? inner : null;
        List<@Nullable String> described = bound == null ? null : describe(bound);
        rows.add(new @Nullable Object[] {
            tableId,
            node.number(),
            parent,
            described == null ? null : described.get(0),
            described == null ? null : described.subList(1, described.size()).toArray(String[]::new),
            split == null ? null : split.strategy().name(),
            split == null ? null : split.keyColumns().toArray(Integer[]::new),
            node instanceof Partition.Leaf leaf ? leaf.rdarea() : null,
            rows.size()
        });
        if (split != null) {
            split.branches()
                    .forEach(branch -> collect(rows, tableId, branch.partition(), node.number(), branch.bound()));
        }
    }

    /** The bound's kind, then its values. */
    private static List<@Nullable String> describe(Bound bound) {
        List<@Nullable String> words = new ArrayList<>();
        if (bound instanceof Bound.Range range) {
            words.addAll(Arrays.asList("RANGE", text(range.from()), text(range.to())));
        } else if (bound instanceof Bound.Values list) {
            words.add("VALUES");
            list.values().forEach(value -> words.add(value.text()));
        } else if (bound instanceof Bound.Hash hash) {
            words.addAll(List.of("HASH", Integer.toString(hash.modulus()), Integer.toString(hash.remainder())));
        } else {
            words.add("DEFAULT");
        }
        return words;
    }

    private static @Nullable String text(@Nullable Constant limit) {
        return limit == null ? null : limit.text();
    }
}
