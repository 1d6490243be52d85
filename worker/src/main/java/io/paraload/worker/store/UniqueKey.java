package io.paraload.worker.store;

import java.sql.SQLException;
import java.util.List;

/** A unique index on plain columns that holds for every row, and compares them as the columns do. */
record UniqueKey(String name, List<String> columns, boolean primary, boolean nullsDistinct) {
    private static final String READ = """
            select c.relname, array_agg(attname::text order by place), indisprimary, not indnullsnotdistinct
            from pg_index join pg_class c on c.oid = indexrelid
            cross join unnest(indkey::int2[], indcollation::oid[]) with ordinality as key (number, collated, place)
            join pg_attribute on attrelid = indrelid and attnum = number
            where indrelid = ? and indisunique and indisvalid and indexprs is null and indpred is null and place <= indnkeyatts
            group by c.relname, indisprimary, indnullsnotdistinct having bool_and(collated = attcollation)
            order by indisprimary desc, c.relname""";

    /** Those whose columns are all among these, the primary key first. */
    static List<UniqueKey> within(Session session, Partition partition, List<String> names) throws SQLException {
        Session.Reader<UniqueKey> key = row -> new UniqueKey(
                row.getString(1), List.of((String[]) row.getArray(2).getArray()), row.getBoolean(3), row.getBoolean(4));
        return session.list(READ, key, partition.oid()).stream()
                .filter(found -> names.containsAll(found.columns()))
                .toList();
    }

    /** True of a row that the key makes one of a kind, whatever the other rows are. */
    String exemption() {
        return nullsDistinct ? "num_nulls(" + Session.quoteAll(columns) + ") > 0" : "false";
    }
}
