package io.paraload.dictionary.catalog;

import io.paraload.dictionary.Sql;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A user's own table, or one of its partitions.
 *
 * @param label its name as a query would write it
 * @param kind its {@code relkind}
 * @param bound as the server prints it, or ""
 * @param strategy its {@code partstrat}, or "" if it has no partitions
 * @param triggerEvents the {@code tgtype} bits of all its triggers that fire
 * @param defaults by column, for those that have one
 */
public record Member(
        long oid,
        long parent,
        String schema,
        String name,
        String label,
        char kind,
        String bound,
        String strategy,
        List<Key> keys,
        Rights rights,
        boolean hasUniqueKey,
        int triggerEvents,
        boolean refersToTree,
        Map<String, String> defaults) {
    public static final int ON_INSERT = 4;
    public static final int ON_DELETE_OR_TRUNCATE = 8 | 32;
    public static final int ON_UPDATE = 16;

    /**
     * One part of a partition key.
     *
     * @param column "" for an expression
     * @param usual whether it has its type's own operators
     * @param ordersAsBytes whether its collation, if any, sorts by code point
     * @param equalsAsBytes whether only the same characters are equal
     */
    public record Key(String column, boolean usual, boolean ordersAsBytes, boolean equalsAsBytes) {}

    /** What this user may do. It is {@code restricted} if row security applies to it. */
    public record Rights(
            Set<String> insertable, boolean mayClear, boolean mayRead, boolean mayUpdate, boolean restricted) {}

    /** pg_partition_tree would lock every partition, and so wait for our own writers. */
    static final String TREE = """
            with recursive tree (member, parent) as (
                select ?::oid, 0::oid
                union all
                select inhrelid, inhparent from tree join pg_inherits on inhparent = member and not inhdetachpending
                    join pg_class on pg_class.oid = inhrelid and relispartition)
            """;

    private static final String READ = TREE + """
            select c.oid, parent, nspname, relname, c.oid::regclass::text as label, relkind,
                coalesce(pg_get_expr(relpartbound, c.oid), '') as bound, coalesce(partstrat::text, '') as strategy, k.*,
                array(select attname::text from pg_attribute
                      where attrelid = c.oid and attnum > 0 and not attisdropped and has_schema_privilege(n.oid, 'USAGE')
                        and has_column_privilege(c.oid, attnum, 'INSERT')) as insertable,
                has_table_privilege(c.oid, 'DELETE, TRUNCATE') as may_clear, has_table_privilege(c.oid, 'SELECT') as may_read,
                has_table_privilege(c.oid, 'UPDATE') as may_update, row_security_active(c.oid) as restricted,
                exists (select from pg_index where indrelid = c.oid and (indisunique or indisexclusion)) as has_unique_key,
                (select coalesce(bit_or(tgtype), 0) from pg_trigger where tgrelid = c.oid and not tgisinternal and tgenabled <> 'D') as events,
                exists (select from pg_constraint where conrelid = c.oid and contype = 'f'
                        and coalesce(pg_partition_root(confrelid), confrelid) = coalesce(pg_partition_root(c.oid), c.oid)) as refers_to_tree,
                array(select array[attname::text, pg_get_expr(adbin, adrelid)]
                      from pg_attrdef join pg_attribute on attrelid = adrelid and attnum = adnum where adrelid = c.oid) as defaults
            from tree
                join pg_class c on c.oid = member
                join pg_namespace n on n.oid = relnamespace
                left join pg_partitioned_table on partrelid = c.oid,
                lateral (
                    select coalesce(array_agg(coalesce(attname::text, '') order by place), '{}') as key_columns,
                        array_agg(opcdefault and opcnamespace = 'pg_catalog'::regnamespace order by place) as usual,
                        array_agg(coalesce(case when collprovider = 'd' then
                                    datlocprovider = 'b' or (datlocprovider = 'c' and datcollate in ('C', 'POSIX'))
                                else collprovider = 'b' or (collprovider = 'c' and collcollate in ('C', 'POSIX')) end, collated = 0)
                            order by place) as orders_as_bytes,
                        array_agg(coalesce(collisdeterministic, true) order by place) as equals_as_bytes
                    from unnest(partattrs::int2[], partclass::oid[], partcollation::oid[]) with ordinality as key (number, class, collated, place)
                        join pg_opclass o on o.oid = class
                        join pg_database on datname = current_database()
                        left join pg_attribute on attrelid = c.oid and attnum = number
                        left join pg_collation l on l.oid = collated) k
            order by parent <> 0, c.oid""";

    /** The table first. */
    static List<Member> readAll(Connection connection, long table) throws SQLException {
        return Sql.query(connection, READ, Member::read, table);
    }

    private static Member read(ResultSet row) throws SQLException {
        String[] columns = (String[]) row.getArray("key_columns").getArray();
        List<Key> keys = new ArrayList<>();
        for (int i = 0; i < columns.length; i++) {
            keys.add(new Key(
                    columns[i],
                    flag(row, "usual", i),
                    flag(row, "orders_as_bytes", i),
                    flag(row, "equals_as_bytes", i)));
        }
        Map<String, String> defaults = new HashMap<>();
        for (Object pair : (Object[]) row.getArray("defaults").getArray()) {
            defaults.put(((String[]) pair)[0], ((String[]) pair)[1]);
        }
        Rights rights = new Rights(
                Set.of((String[]) row.getArray("insertable").getArray()),
                row.getBoolean("may_clear"),
                row.getBoolean("may_read"),
                row.getBoolean("may_update"),
                row.getBoolean("restricted"));
        return new Member(
                row.getLong("oid"),
                row.getLong("parent"),
                row.getString("nspname"),
                row.getString("relname"),
                row.getString("label"),
                row.getString("relkind").charAt(0),
                row.getString("bound"),
                row.getString("strategy"),
                keys,
                rights,
                row.getBoolean("has_unique_key"),
                row.getInt("events"),
                row.getBoolean("refers_to_tree"),
                defaults);
    }

    private static boolean flag(ResultSet row, String column, int index) throws SQLException {
        return ((Boolean[]) row.getArray(column).getArray())[index];
    }

    public boolean isPartitioned() {
        return kind == 'p';
    }

    public boolean isForeign() {
        return kind == 'f';
    }
}
