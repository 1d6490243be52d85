package io.paraload.coordinator.internal.database;

import io.paraload.coordinator.internal.input.TargetTable;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.CatalogTable;
import io.paraload.dictionary.catalog.ServerValues;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Optional;

/** Has the server compute a column's default once, for rows that are stored together with rows that have the column. */
record ColumnDefaults(Connection session, CatalogTable table, ServerValues values) implements TargetTable.Defaults {
    /** Users' own functions are left out too, since this session may have more rights than the table's owner. */
    private static final String STEADY = """
        with defaults as (
            select coalesce(adbin, typdefaultbin) as tree, attrelid
            from pg_attribute join pg_type t on t.oid = atttypid
            left join pg_attrdef on adrelid = attrelid and adnum = attnum
            where attrelid = ?::oid and attname = ? and attidentity = '')
        select pg_get_expr(tree, attrelid) from defaults
        where tree is not null and not exists (
            select from regexp_matches(tree::text, 'funcid (\\d+)', 'g') as used join pg_proc p on p.oid = used[1]::oid
            where provolatile = 'v' or pronamespace <> 'pg_catalog'::regnamespace)""";

    @Override
    public Optional<Value> of(String column) throws SQLException {
        Optional<String> expression =
                Sql.query(session, STEADY, row -> row.getString(1), table.root().oid(), column).stream()
                        .findFirst();
        if (expression.isEmpty()) {
            return Optional.empty();
        }
        values.findZoneOn(session);
        // Not a prepared statement, to which a ? in the expression would be a parameter.
        try (Statement statement = session.createStatement()) {
            statement.setEscapeProcessing(false);
            try (ResultSet row = statement.executeQuery("select (" + expression.get() + ")::text")) {
                row.next();
                return Optional.of(new Value(row.getString(1)));
            }
        }
    }
}
