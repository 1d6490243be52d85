package io.paraload.worker.store;

import io.paraload.format.Column;
import io.paraload.format.TypeKind;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/**
 * What the server holds a table's rows to, and those of its partitions, beyond their types.
 *
 * @param mayRefuse whether it may refuse a row for anything but its key
 * @param needsOneStatement whether it matters that all rows come in one COPY: to a statement trigger, a deferred
 *     trigger, or a foreign key to the table itself
 * @param looksElsewhere whether a copy of the table would judge rows otherwise, keys aside
 */
record RowRules(
        boolean mayRefuse,
        boolean hasUniqueKey,
        boolean hasTriggers,
        boolean needsOneStatement,
        boolean looksElsewhere) {
    private static final String READ = """
            with tree as (select ?::oid as member union select relid from pg_partition_tree(?::oid::regclass)),
                 triggers as (select tgtype, tgdeferrable from pg_trigger join tree on tgrelid = member
                              where not tgisinternal and tgenabled <> 'D' and tgtype & 4 <> 0),
                 constraints as (select contype, confrelid from pg_constraint join tree on conrelid = member)
            select exists (select from constraints where contype in ('c', 'f')) or getdatabaseencoding() <> 'UTF8'
                   or exists (select from pg_attribute join tree on attrelid = member join pg_type t on t.oid = atttypid
                              where attgenerated <> '' or typtype = 'd'),
                   exists (select from pg_index join tree on indrelid = member where indisunique or indisexclusion),
                   exists (select from triggers),
                   exists (select from triggers where tgtype & 1 = 0 or tgdeferrable)
                   or exists (select from constraints join tree on confrelid = member),
                   exists (select from constraints where contype = 'f')""";

    static List<RowRules> readAll(Session session, List<Partition> partitions, List<Column> columns)
            throws SQLException {
        List<RowRules> all = new ArrayList<>();
        for (Partition partition : partitions) {
            boolean plain = partition.kind() == 'r';
            boolean stricter = columns.stream()
                    .anyMatch(column -> column.type().kind() == TypeKind.XML
                            || (!column.notNull()
                                    && partition
                                            .attributes()
                                            .get(partition.indexOf(column))
                                            .notNull()));
            Session.Reader<RowRules> reader = row -> new RowRules(
                    row.getBoolean(1) || row.getBoolean(3) || stricter || !plain,
                    row.getBoolean(2),
                    row.getBoolean(3),
                    row.getBoolean(4),
                    row.getBoolean(3) || row.getBoolean(5) || !plain);
            all.addAll(session.list(READ, reader, partition.oid(), partition.oid()));
        }
        return all;
    }
}
