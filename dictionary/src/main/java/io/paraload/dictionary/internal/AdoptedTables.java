package io.paraload.dictionary.internal;

import io.paraload.dictionary.Sql;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;

/**
 * The list of adopted tables on the front end. It is made by the first adoption, and is no part of the dictionary's
 * version, so that a worker of an earlier release can go on serving the other tables.
 */
public record AdoptedTables(Connection frontEnd) {
    private static final int FORMAT_VERSION = 1;

    private static final String CREATE = """
            create table if not exists _paraload.adopted_tables (
                id serial primary key, format_version integer not null, server text not null,
                schema text not null, name text not null, unique (schema, name))""";

    public List<AdoptedTable> all() throws SQLException {
        return select("true");
    }

    /** Those of that name, in any schema. */
    public List<AdoptedTable> named(List<String> names) throws SQLException {
        return select("name = any (?)", (Object) names.toArray(String[]::new));
    }

    private List<AdoptedTable> select(String condition, Object... arguments) throws SQLException {
        if (!Sql.exists(frontEnd, "select where to_regclass('_paraload.adopted_tables') is not null")) {
            return List.of();
        }
        Sql.RowMapper<AdoptedTable> checked = row -> {
            AdoptedTable table = new AdoptedTable(row.getInt(1), row.getString(2), row.getString(3), row.getString(4));
            if (row.getInt(5) > FORMAT_VERSION) {
                throw new SQLException("the adoption of " + table.label() + " has version " + row.getInt(5)
                        + ", and this release reads up to " + FORMAT_VERSION + "; use the newer release");
            }
            return table;
        };
        return Sql.query(
                frontEnd,
                "select id, server, schema, name, format_version from _paraload.adopted_tables where " + condition
                        + " order by schema, name",
                checked,
                arguments);
    }

    /** Returns the one that has the name afterwards, which may be an earlier one on another server. */
    public AdoptedTable add(String server, String schema, String name) throws SQLException {
        Sql.execute(frontEnd, CREATE);
        Sql.update(
                frontEnd,
                "insert into _paraload.adopted_tables (format_version, server, schema, name) values (?, ?, ?, ?) on conflict do nothing",
                FORMAT_VERSION,
                server,
                schema,
                name);
        return select("schema = ? and name = ?", schema, name).get(0);
    }

    public void remove(AdoptedTable table) throws SQLException {
        Sql.update(frontEnd, "delete from _paraload.adopted_tables where id = ?", table.id());
    }
}
