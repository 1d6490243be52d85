package io.paraload.worker.internal.table;

import static java.util.stream.Collectors.joining;

import io.paraload.worker.internal.session.Session;
import java.sql.SQLException;
import java.util.List;

/** A unique index on plain columns that holds for every row, and compares them as the columns do. An inherited one is a partition's share of its table's. */
public record UniqueKey(String name, List<String> columns, boolean primary, boolean nullsDistinct, boolean inherited) {
    private static final String READ = """
            select c.relname, array_agg(attname::text order by place), indisprimary, not indnullsnotdistinct, c.relispartition
            from pg_index join pg_class c on c.oid = indexrelid
            cross join unnest(indkey::int2[], indcollation::oid[]) with ordinality as key (number, collated, place)
            join pg_attribute on attrelid = indrelid and attnum = number
            where indrelid = ? and indisunique and indisvalid and indexprs is null and indpred is null and place <= indnkeyatts
            group by c.relname, c.relispartition, indisprimary, indnullsnotdistinct having bool_and(collated = attcollation)
            order by indisprimary desc, c.relname""";

    /** Those whose columns are all among these, the primary key first. */
    public static List<UniqueKey> within(Session session, TargetRelation partition, List<String> names)
            throws SQLException {
        Session.Reader<UniqueKey> key = row -> new UniqueKey(
                row.getString(1),
                List.of((String[]) row.getArray(2).getArray()),
                row.getBoolean(3),
                row.getBoolean(4),
                row.getBoolean(5));
        return session.list(READ, key, partition.oid()).stream()
                .filter(found -> names.containsAll(found.columns()))
                .toList();
    }

    /** True if the rows {@code p} and {@code f} have the same key. */
    public String matches() {
        return columns.stream()
                .map(Session::quote)
                .map(name -> "p." + name + " = f." + name)
                .collect(joining(" and "));
    }

    /** True of a row that the key makes one of a kind, whatever the other rows are. */
    public String exemption() {
        return nullsDistinct ? "num_nulls(" + Session.quoteAll(columns) + ") > 0" : "false";
    }
}
