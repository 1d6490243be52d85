package io.paraload.worker.internal.table;

import static java.util.stream.Collectors.joining;

import io.paraload.worker.internal.session.ServerErrors;
import io.paraload.worker.internal.session.Session;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A foreign key as pieces of SQL, in which {@code f} is the referring row and {@code p} the one referred to.
 *
 * @param needsMatch true of a referring row that must have a row to refer to
 * @param matches with the key's own operators, casts and collations
 * @param eventOnDelete what the removal of a row does to those that refer to it, as an {@code ev_type}; or ""
 * @param columnsActedOn those referred to, if an update of them changes the referring rows; else none
 */
public record ForeignKey(
        String name,
        String referring,
        String referred,
        String needsMatch,
        String matches,
        String shownKey,
        List<String> columns,
        boolean withinTable,
        long referringOid,
        String eventOnDelete,
        List<String> columnsActedOn,
        long oid) {
    public static final String DELETE_EVENT = "4";

    private static final String DESCRIBE = """
            select k.conname,
                   case when f.relkind = 'p' then '' else 'only ' end || k.conrelid::regclass,
                   case when p.relkind = 'p' then '' else 'only ' end || k.confrelid::regclass,
                   string_agg(format('f.%I is not null', fa.attname), case k.confmatchtype when 'f' then ' or ' else ' and ' end),
                   string_agg(format('p.%I%s operator(%s.%s) f.%I%s',
                                     pa.attname, case when l.typtype <> 'p' then '::' || format_type(l.oid, -1) end,
                                     oprnamespace::regnamespace, oprname,
                                     fa.attname, case when r.typtype <> 'p' then '::' || format_type(r.oid, -1) end)
                              || case when pa.attcollation = 0 then '' else ' collate ' || pa.attcollation::regcollation end, ' and '),
                   'row(' || string_agg(format('f.%I', fa.attname), ', ' order by pair.place) || ')::text', array_agg(fa.attname::text),
                   coalesce(pg_partition_root(k.conrelid), k.conrelid) = coalesce(pg_partition_root(k.confrelid), k.confrelid),
                   k.conrelid, case when k.confdeltype = 'c' then '4' when k.confdeltype in ('n', 'd') then '2' else '' end,
                   case when k.confupdtype in ('c', 'n', 'd') then array_agg(pa.attname::text) else '{}' end, k.oid
            from pg_constraint k
            join pg_class f on f.oid = k.conrelid
            join pg_class p on p.oid = k.confrelid
            cross join unnest(k.conkey, k.confkey, k.conpfeqop) with ordinality as pair (referring, referred, equals, place)
            join pg_attribute fa on fa.attrelid = f.oid and fa.attnum = pair.referring
            join pg_attribute pa on pa.attrelid = p.oid and pa.attnum = pair.referred
            join pg_operator o on o.oid = pair.equals
            join pg_type l on l.oid = oprleft
            join pg_type r on r.oid = oprright
            where k.contype = 'f' and k.oid in (select tgconstraint from pg_trigger where tgrelid = any (?::oid[]))
              and k.{side} = any (?::oid[])
              and not exists (select from pg_constraint above where above.oid = k.conparentid and above.{side} = any (?::oid[]))
            group by k.oid, k.conname, k.conrelid, k.confrelid, k.confmatchtype, k.confdeltype, k.confupdtype, f.relkind, p.relkind""";

    /** Those by which the partition's rows refer to others. */
    public static List<ForeignKey> from(Session session, TargetRelation partition) throws SQLException {
        // The query takes longer to plan than a small partition does to load.
        return partition.hasTriggers() ? describe(session, new Long[] {partition.oid()}, "conrelid") : List.of();
    }

    /** Those that point at these tables, each once, however many of the tables are partitions of the one that it names. */
    public static List<ForeignKey> to(Session session, Long[] tables) throws SQLException {
        return describe(session, tables, "confrelid");
    }

    private static List<ForeignKey> describe(Session session, Long[] tables, String side) throws SQLException {
        Session.Reader<ForeignKey> key = row -> new ForeignKey(
                row.getString(1),
                row.getString(2),
                row.getString(3),
                row.getString(4),
                row.getString(5),
                row.getString(6),
                List.of((String[]) row.getArray(7).getArray()),
                row.getBoolean(8),
                row.getLong(9),
                row.getString(10),
                List.of((String[]) row.getArray(11).getArray()),
                row.getLong(12));
        return session.list(DESCRIBE.replace("{side}", side), key, tables, tables, tables);
    }

    public boolean actsOnDelete() {
        return !eventOnDelete.isEmpty();
    }

    /** The rows referred to stay locked, as they do after the server's own check. */
    public void verify(Session session) throws SQLException, StoreFailure {
        String unmatched = "select " + shownKey + " from " + referring + " f where (" + needsMatch
                + ") and not exists (select from " + referred + " p where " + matches + " for key share) limit 1";
        List<String> keys = session.listVerbatim(unmatched, row -> row.getString(1));
        if (!keys.isEmpty()) {
            throw new StoreFailure("the key " + keys.get(0) + " violates the foreign key constraint \"" + name + '"');
        }
    }

    /** Looks for a referring row outside the tables that are to be emptied. That it finds none proves nothing. {@code option} is the one that empties them. */
    public void refuseIfSeenInUse(Session session, Long[] emptied, String option)
            throws SQLException, IOException, StoreFailure {
        if (List.of(emptied).contains(referringOid)) {
            return;
        }
        String query = "select from " + referring + " f join " + referred + " p on " + matches
                + (withinTable
                        ? Stream.of(emptied)
                                .map(String::valueOf)
                                .collect(joining(",", " where f.tableoid <> all ('{", "}')"))
                        : "");
        List<Boolean> found = new ArrayList<>();
        SQLException failure = session.attempt(() -> found.add(session.findsVerbatim(query)), false)
                .orElse(null);
        if (failure != null && !ServerErrors.isDenial(failure)) {
            throw failure;
        }
        if (found.contains(true)) {
            throw new StoreFailure(
                    option + " cannot delete the rows, since rows of " + referring.replaceFirst("^only ", "")
                            + " still refer to them by the foreign key \"" + name + "\"; delete those first");
        }
    }
}
