package io.paraload.dictionary.internal;

import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.RdareaStates;
import io.paraload.dictionary.Sql;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;

/**
 * The RDAREAs in which HiRDB keeps its dictionary. Here they hold nothing, and are known so that jobs can name them. The list is
 * no part of the dictionary's version, so that a worker of an earlier release can go on running.
 */
public record SystemRdareas(Connection frontEnd) {
    private static final int FORMAT_VERSION = 1;

    private static final String CREATE = """
            create table if not exists _paraload.system_rdareas (
                name text primary key,
                format_version integer not null,
                id integer not null default nextval('_paraload.rdareas_id_seq'),
                type text not null,
                server text not null,
                hold text not null default 'NONE',
                is_open boolean not null default true)""";

    /** {@code type} is as pddbls shows it. */
    public record Entry(RdareaStates.State state, String type) {}

    /** False for a cluster that an earlier release made, or that pdinit did not make: it may have had any. */
    public boolean areKnown() throws SQLException {
        return Sql.exists(frontEnd, "select where to_regclass('_paraload.system_rdareas') is not null");
    }

    public List<Entry> all() throws SQLException {
        Sql.RowMapper<Entry> checked = row -> {
            if (row.getInt("format_version") > FORMAT_VERSION) {
                throw new SQLException("the list of system RDAREAs has version " + row.getInt("format_version")
                        + ", and this release reads up to " + FORMAT_VERSION + "; use the newer release");
            }
            return new Entry(
                    new RdareaStates.State(
                            row.getInt("id"),
                            new Rdarea(row.getString("name"), row.getString("server")),
                            RdareaStates.Hold.valueOf(row.getString("hold")),
                            row.getBoolean("is_open")),
                    row.getString("type"));
        };
        return areKnown()
                ? Sql.query(frontEnd, "select * from _paraload.system_rdareas order by id", checked)
                : List.of();
    }

    public boolean has(String name) throws SQLException {
        return all().stream().anyMatch(entry -> entry.state().rdarea().name().equals(name));
    }

    /** From now on, the list counts as complete. */
    public void begin() throws SQLException {
        Sql.execute(frontEnd, CREATE);
    }

    /** Changes nothing if there is one of that name. */
    public void add(Rdarea rdarea, String type) throws SQLException {
        begin();
        Sql.update(
                frontEnd,
                "insert into _paraload.system_rdareas (name, format_version, type, server) values (?, ?, ?, ?) on conflict do nothing",
                rdarea.name(),
                FORMAT_VERSION,
                type,
                rdarea.server());
    }

    /** Returns false if there is none of that name. */
    public boolean remove(String name) throws SQLException {
        return areKnown() && Sql.update(frontEnd, "delete from _paraload.system_rdareas where name = ?", name) > 0;
    }

    public void set(RdareaStates.State state) throws SQLException {
        Sql.update(
                frontEnd,
                "update _paraload.system_rdareas set hold = ?, is_open = ? where name = ?",
                state.hold().name(),
                state.isOpen(),
                state.rdarea().name());
    }
}
