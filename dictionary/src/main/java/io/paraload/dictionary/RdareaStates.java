package io.paraload.dictionary;

import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.SqlError.Kind;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.internal.Internal;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** What can change about an RDAREA: whether it is held or closed, who may use it, and that it is there. */
public final class RdareaStates {
    /** The names are stored. */
    public enum Hold {
        NONE,
        COMMAND,
        INQUIRY,
        BACKUP,
        UPDATABLE_BACKUP
    }

    public record State(int id, Rdarea rdarea, Hold hold, boolean isOpen) {}

    private static final String SELECT = "select id, name, server, hold, is_open from _paraload.rdareas ";

    private final Connection frontEnd;

    RdareaStates(Connection frontEnd) {
        this.frontEnd = frontEnd;
    }

    public List<State> all() throws SQLException {
        return Sql.query(frontEnd, SELECT + "order by id", RdareaStates::state);
    }

    private static State state(ResultSet row) throws SQLException {
        return new State(
                row.getInt(1),
                new Rdarea(row.getString(2), row.getString(3)),
                Hold.valueOf(row.getString(4)),
                row.getBoolean(5));
    }

    /** Why these cannot be read, or with {@code changes} not changed. In a transaction, the answer holds until its end. */
    public Optional<String> obstacle(List<String> names, boolean changes) throws SQLException {
        return obstacle(names, changes, "RDAREA");
    }

    /** {@code noun} is what the answer calls an RDAREA. */
    @Internal
    public Optional<String> obstacle(List<String> names, boolean changes, String noun) throws SQLException {
        // A row lock is a write, which a load need not pay for: it has the RDAREAs' own locks.
        String select = SELECT + "where name = any (?) order by id" + (frontEnd.getAutoCommit() ? "" : " for share");
        for (State state : Sql.query(frontEnd, select, RdareaStates::state, (Object) names.toArray(String[]::new))) {
            String name = state.rdarea().name();
            if (!state.isOpen()) {
                return Optional.of("the " + noun + " " + name + " is closed; open it with pdopen -r " + name
                        + ", or pdrels -r " + name + " -o");
            }
            if (changes && state.hold() == Hold.BACKUP) {
                return Optional.of(
                        "the " + noun + " " + name + " is held for a backup; release it with pdrels -r " + name);
            }
        }
        return Optional.empty();
    }

    /** Waits, no longer than that, for the loads in these RDAREAs, and keeps others out until the dictionary is closed. */
    public void awaitLoads(List<String> names, Duration patience) throws SQLException {
        frontEnd.setNetworkTimeout(Runnable::run, 0);
        Sql.execute(frontEnd, "set statement_timeout = " + patience.toMillis());
        new Locks(frontEnd).awaitRdareas(names);
    }

    public void set(String name, Hold hold, boolean open) throws SQLException {
        Sql.update(
                frontEnd, "update _paraload.rdareas set hold = ?, is_open = ? where name = ?", hold.name(), open, name);
    }

    /** Of each RDAREA that has any, the relations on its back end. */
    public Map<String, List<String>> relations() throws SQLException {
        return Sql.query(
                        frontEnd,
                        "select rdarea, relation from _paraload.placement",
                        row -> Map.entry(row.getString(1), row.getString(2)))
                .stream()
                .collect(Collectors.groupingBy(
                        Map.Entry::getKey, Collectors.mapping(Map.Entry::getValue, Collectors.toList())));
    }

    /** Returns false if there is one of that name. With no users, it is for all. */
    public boolean add(Rdarea rdarea, List<String> users) throws SQLException {
        return Sql.update(
                        frontEnd,
                        "insert into _paraload.rdareas (name, server, users) values (?, ?, ?) on conflict do nothing",
                        rdarea.name(),
                        rdarea.server(),
                        (users.isEmpty() ? List.of(TableName.PUBLIC) : users).toArray(String[]::new))
                == 1;
    }

    /** Only one that no table names. */
    public void remove(String name) throws SQLException, SqlError {
        List<TableName> tables = Sql.query(frontEnd, """
                select owner, name from _paraload.tables where id in (
                    select table_id from _paraload.partitions where rdarea = ?
                    union select table_id from _paraload.divisions where rdarea = ?)
                order by id limit 1""", Sql::name, name, name);
        if (!tables.isEmpty()) {
            throw new SqlError(
                    Kind.INVALID, "the table " + tables.get(0) + " is stored in " + name + "; drop or move it first");
        }
        if (!Sql.exists(frontEnd, """
                with gone as (delete from _paraload.rdareas where name = ? returning name),
                     noted as (insert into _paraload.removed_rdareas select name from gone on conflict do nothing)
                select from gone""", name)) {
            throw new SqlError(Kind.NOT_FOUND, "there is no RDAREA " + name);
        }
    }

    /** The cluster's description no longer decides about these. */
    public List<String> removedNames() throws SQLException {
        return Sql.query(frontEnd, "select name from _paraload.removed_rdareas", row -> row.getString(1));
    }

    /** For a table without a placement. Those that cannot take it come last. */
    List<String> leastUsedFirst(Account account) throws SQLException {
        return Sql.query(frontEnd, """
                select name from _paraload.rdareas r
                order by not (is_open and hold = 'NONE' and users && array['PUBLIC', ?::text]),
                         (select count(*) from _paraload.partitions where rdarea = r.name), id""", row -> row.getString(1), account.name());
    }

    @Internal
    public void requireToUse(Account account, List<String> names) throws SQLException {
        if (account.login() == null) {
            return;
        }
        String select =
                "select name from _paraload.rdareas where name = any (?) and not users && array['PUBLIC', ?::text] limit 1";
        for (String name :
                Sql.query(frontEnd, select, row -> row.getString(1), names.toArray(String[]::new), account.name())) {
            throw new AccessDenied(account.name() + " may not use the RDAREA " + name
                    + "; the administrator can run GRANT RDAREA " + name + " TO " + account.name());
        }
    }

    @Internal
    public void change(Statement.ChangeRdareaUse change) throws SQLException, SqlError {
        String update = "update _paraload.rdareas set users = array(select unnest(users) "
                + (change.granted() ? "union" : "except") + " select unnest(?::text[]) order by 1) where name = ?";
        for (String name : change.rdareas()) {
            if (Sql.update(frontEnd, update, change.users().toArray(String[]::new), name) == 0) {
                throw new SqlError(Kind.NOT_FOUND, "there is no RDAREA " + name);
            }
        }
    }
}
