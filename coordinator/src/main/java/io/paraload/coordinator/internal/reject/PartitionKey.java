package io.paraload.coordinator.internal.reject;

import static java.util.stream.Collectors.joining;

import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.Bounds;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * The key of a partitioned table, whose values only the server can be trusted to put in order.
 *
 * @param strategy its {@code partstrat}
 * @param casts for each part, what turns a text into its type and collation
 * @param lowerBounds those of its range partitions
 */
record PartitionKey(String label, char strategy, List<String> casts, List<List<Bounds.Printed>> lowerBounds) {
    /** An expression has no type in the catalog but that of its operator class, which may stand for a whole family. */
    private static final String READ = """
            select partstrat::text, pg_get_partkeydef(partrelid), array_agg(quote_ident(attname) order by place),
                   array_agg(case when typtype = 'p' then '' else '::' || format_type(t.oid, -1) end
                             || case when collated = 0 then '' else ' collate ' || collated::regcollation end order by place)
            from pg_partitioned_table,
                unnest(partattrs::int2[], partclass::oid[], partcollation::oid[]) with ordinality as key (number, class, collated, place)
                join pg_opclass o on o.oid = class
                left join pg_attribute on attrelid = ?::oid and attnum = number
                join pg_type t on t.oid = coalesce(atttypid, opcintype)
            where partrelid = ?::oid group by 1, 2""";

    private static final String RANGES = """
            select pg_get_expr(relpartbound, oid) from pg_inherits join pg_class on oid = inhrelid
            where inhparent = ?::oid and pg_get_expr(relpartbound, oid) like 'FOR VALUES FROM %'""";

    /** A key's place in the list that was sorted, and its text. */
    record Sorted(int index, String text) {}

    static PartitionKey of(Connection connection, long table) throws SQLException {
        List<String> ranges = Sql.query(connection, RANGES, row -> row.getString(1), table);
        Sql.RowMapper<PartitionKey> reader = row -> {
            List<String> casts = List.of((String[]) row.getArray(4).getArray());
            String[] names = (String[]) row.getArray(3).getArray();
            String definition = row.getString(2).replaceFirst("^\\w+ ", "");
            return new PartitionKey(
                    names.length > 1
                            ? definition
                            : names[0] != null ? names[0] : definition.substring(1, definition.length() - 1),
                    row.getString(1).charAt(0),
                    casts,
                    ranges.stream()
                            .map(range -> Bounds.lowerLimits(range, casts.size()))
                            .toList());
        };
        return Sql.query(connection, READ, reader, table, table).stream()
                .findFirst()
                .orElseThrow(() -> new SQLException("the table has just been changed"));
    }

    /** Equal keys keep their order. */
    List<Sorted> sort(Connection connection, List<List<Bounds.Printed>> keys) throws SQLException {
        List<Object> arrays = new ArrayList<>();
        for (int i = 0; i < casts.size(); i++) {
            int part = i;
            arrays.add(keys.stream().mapToInt(key -> key.get(part).side()).toArray());
            arrays.add(keys.stream().map(key -> key.get(part).text()).toArray(String[]::new));
        }
        String query =
                "select place - 1, " + (casts.size() > 1 ? "row(" : "(") + each("v%1$d%2$s") + ")::text from unnest("
                        + each("?::int[], ?::text[]") + ") with ordinality as key (" + each("s%1$d, v%1$d")
                        + ", place) order by "
                        + each("s%1$d, v%1$d%2$s") + ", place";
        return Sql.query(
                connection,
                query,
                row -> new Sorted(row.getInt(1), String.valueOf(row.getString(2))),
                arrays.toArray());
    }

    /** The pattern is given each part's number and cast. */
    private String each(String pattern) {
        return IntStream.range(0, casts.size())
                .mapToObj(i -> String.format(Locale.ROOT, pattern, i, casts.get(i)))
                .collect(joining(", "));
    }
}
