package io.paraload.coordinator.internal.database;

import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.CatalogTable;
import io.paraload.dictionary.catalog.Member;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/** What lies outside a user's table, and yet means that one connection must load it, through the table itself. */
final class SingleWriterReasons {
    /** Only a volatile function can write, and two writers that change one row would wait for each other's commit. */
    private static final String VOLATILE_FUNCTIONS = """
            with columns as (select *, attname <> all (?::name[]) as omitted from pg_attribute where attrelid = ?::oid and attnum > 0),
                 users (class, id) as (
                     select 'pg_attrdef'::regclass, d.oid from pg_attrdef d join columns on attrelid = adrelid and attnum = adnum where omitted
                     union all
                     select 'pg_type'::regclass, atttypid from columns where omitted and not atthasdef
                     union all
                     select 'pg_constraint'::regclass, oid from pg_constraint
                     where contype = 'c' and (conrelid = any (?::oid[]) or contypid in (select atttypid from columns)))
            select p.oid::regprocedure::text
            from users join pg_depend on classid = class and objid = id and refclassid = 'pg_proc'::regclass
                join pg_proc p on p.oid = refobjid join pg_language l on l.oid = prolang
            where provolatile = 'v' and lanname not in ('c', 'internal') order by 1""";

    private static final String PUBLICATIONS_BY_ROOT = """
            select quote_ident(pubname) from pg_publication p, pg_class c
            where pubviaroot and current_setting('wal_level') = 'logical' and c.oid = any (?::oid[]) and relkind = 'p'
              and (puballtables or (p.oid, c.oid) in (select prpubid, prrelid from pg_publication_rel)
                   or (p.oid, relnamespace) in (select pnpubid, pnnspid from pg_publication_namespace))
            order by 1""";

    private SingleWriterReasons() {}

    /** As it follows "because". */
    static Optional<String> find(Connection session, CatalogTable table, List<String> loaded, boolean replace)
            throws SQLException {
        Long[] members = table.members().stream().map(Member::oid).toArray(Long[]::new);
        Sql.RowMapper<String> name = row -> row.getString(1);
        List<String> functions = Sql.query(
                session,
                VOLATILE_FUNCTIONS,
                name,
                loaded.toArray(String[]::new),
                table.root().oid(),
                members);
        if (!functions.isEmpty()) {
            return Optional.of(
                    "a default or a check calls " + functions.get(0) + ", which is volatile and so may write");
        }
        return replace && table.root().isPartitioned()
                ? Sql.query(session, PUBLICATIONS_BY_ROOT, name, (Object) members).stream()
                        .findFirst()
                        .map(publication ->
                                "the publication " + publication + " sends only a TRUNCATE of the whole table")
                : Optional.empty();
    }
}
