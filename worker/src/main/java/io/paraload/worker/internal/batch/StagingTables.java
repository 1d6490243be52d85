package io.paraload.worker.internal.batch;

import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.TargetRelation;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A task's scratch tables, each with some of the load's columns and {@link BatchCopy#ORDINAL}. Nobody else ever sees them. */
final class StagingTables {
    private static final String TEMPORARY = "pg_temp";

    private static final String COLUMNS = """
            select string_agg(format('%I %s', attname, format_type(atttypid, atttypmod))
                              || case when attcollation = 0 then '' else ' collate ' || attcollation::regcollation end, ', ')
            from pg_attribute where attrelid = ? and attname = any (?::name[])""";

    private static final String SCHEMA = """
            select coalesce(
                (select 'pg_temp' where ? and has_database_privilege(current_database(), 'TEMPORARY')),
                (select quote_ident(nspname) from pg_namespace n
                 where (nspname = '_paraload' or n.oid = (select relnamespace from pg_class where oid = ?))
                   and has_schema_privilege(n.oid, 'CREATE') and has_schema_privilege(n.oid, 'USAGE')
                 order by nspname <> '_paraload' limit 1),
                '')""";

    private final Session session;
    private final boolean mayBeTemporary;
    private final Map<List<String>, String> made = new HashMap<>();

    /** Empty if the user may create a table nowhere. */
    private @Nullable String schema;

    StagingTables(Session session, boolean mayBeTemporary) {
        this.session = session;
        this.mayBeTemporary = mayBeTemporary;
    }

    /** An empty one. Outside a savepoint, emptying it frees its file at once. */
    String take(TargetRelation like, List<String> columns) throws SQLException {
        String name = made.get(columns);
        if (name != null) {
            session.run("truncate " + name);
            return name;
        }
        String place = canBeMade(like) ? schemaFor(like) : TEMPORARY; // There the server says which right is missing.
        name = place + ".stage_" + UUID.randomUUID().toString().replace("-", "");
        String definitions = session.list(COLUMNS, row -> row.getString(1), like.oid(), columns.toArray(String[]::new))
                .get(0);
        session.run("create " + (place.equals(TEMPORARY) ? "" : "unlogged ") + "table " + name + " (" + definitions
                + ", " + BatchCopy.ORDINAL + " integer)");
        made.put(columns, name);
        return name;
    }

    boolean canBeMade(TargetRelation like) throws SQLException {
        return !schemaFor(like).isEmpty();
    }

    private String schemaFor(TargetRelation like) throws SQLException {
        if (schema == null || schema.isEmpty()) {
            schema = session.list(SCHEMA, row -> row.getString(1), mayBeTemporary, like.oid())
                    .get(0);
        }
        return schema;
    }

    void dropAll() throws SQLException {
        if (!made.isEmpty()) {
            session.run("drop table " + String.join(", ", made.values()));
        }
    }
}
