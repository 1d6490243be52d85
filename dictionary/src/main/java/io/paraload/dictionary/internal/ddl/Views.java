package io.paraload.dictionary.internal.ddl;

import io.paraload.dictionary.Account;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.SqlError.Kind;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.TableName;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** CREATE VIEW and DROP VIEW. A view is one on the front end too, unless its query has no translation. */
public record Views(Definition definition) {
    /** No such function or operator, types that do not match, a cast that does not exist, or a missing feature. */
    private static final Set<String> UNTRANSLATED_STATES = Set.of("42883", "42725", "42804", "42846", "0A000");

    /** No such column, or no such table's name before one. */
    private static final Set<String> NOT_FOUND_STATES = Set.of("42703", "42P01");

    /** {@code keeper} is the owner, or of a public view the definer. */
    record View(int id, String keeper, boolean isQueryable) {}

    static Optional<View> find(Connection frontEnd, TableName name) throws SQLException {
        String select = """
                select id, case owner when 'PUBLIC' then definer else owner end, obstacle = '' from _paraload.views
                where owner = ? and name = ?""";
        return Sql.query(
                        frontEnd,
                        select,
                        row -> new View(row.getInt(1), row.getString(2), row.getBoolean(3)),
                        name.owner(),
                        name.name())
                .stream()
                .findFirst();
    }

    public void create(Statement.CreateView view) throws SQLException, SqlError {
        TableName name = view.name();
        Connection frontEnd = definition.frontEnd();
        new Schemas(definition).requireOwnOrPublic(name);
        definition.requireUnused(name);
        String obstacle = view.obstacle();
        for (TableName used : view.uses()) {
            obstacle = canRead(used) || !obstacle.isEmpty() ? obstacle : "it reads " + used + ", which is only stored";
        }
        obstacle = obstacle.isEmpty() ? createOnFrontEnd(view) : obstacle;
        int id = Sql.query(
                        frontEnd,
                        "insert into _paraload.views (owner, name, definer, is_read_only, obstacle, source) values (?, ?, ?, ?, ?, ?) returning id",
                        row -> row.getInt(1),
                        name.owner(),
                        name.name(),
                        definition.account().name(),
                        view.readOnly(),
                        obstacle,
                        view.source())
                .get(0);
        for (TableName used : view.uses()) {
            Sql.update(frontEnd, "insert into _paraload.view_uses values (?, ?, ?)", id, used.owner(), used.name());
        }
        if (!obstacle.isEmpty()) {
            definition
                    .notes()
                    .add("the view " + name + " is stored and can be exported, but cannot be queried: " + obstacle);
        }
    }

    /** False for a view that is only stored. A view reads nothing of PostgreSQL's own. */
    private boolean canRead(TableName name) throws SQLException, SqlError {
        Optional<View> view = find(definition.frontEnd(), name);
        if (view.isPresent() && !view.get().isQueryable()) {
            return false;
        }
        if (view.isPresent() || definition.dictionary().findTable(name).isPresent()) {
            definition.dictionary().users().require(definition.account(), name, List.of("SELECT"));
        } else if (!name.owner().equals("MASTER")) {
            throw new SqlError(Kind.NOT_FOUND, "there is no table or view " + name);
        }
        return true;
    }

    /** Returns why that could not be done, or "". */
    private String createOnFrontEnd(Statement.CreateView view) throws SQLException, SqlError {
        Connection frontEnd = definition.frontEnd();
        Savepoint before = frontEnd.setSavepoint();
        try {
            Sql.execute(frontEnd, PostgresText.createView(view));
        } catch (SQLException failure) {
            String state = String.valueOf(failure.getSQLState());
            if (NOT_FOUND_STATES.contains(state)) {
                throw new SqlError(Kind.NOT_FOUND, Server.describe(failure));
            }
            if (!UNTRANSLATED_STATES.contains(state)) {
                throw failure;
            }
            frontEnd.rollback(before);
            return Server.describe(failure);
        }
        String relation = PostgresText.name(view.name());
        if (view.readOnly()) {
            Sql.execute(
                    frontEnd,
                    "create trigger read_only instead of insert or update or delete on " + relation
                            + " for each row execute function _paraload.refuse_change()");
        }
        definition.dictionary().users().grantToOwner(view.name());
        Account account = definition.account();
        if (account.login() != null) {
            definition.dictionary().users().grantOwnRights(account.name(), relation);
        }
        if (!view.uses().stream().allMatch(used -> account.mayActAs(used.owner()))) {
            // Else its readers would reach those tables with the rights of the cluster's login, which has all.
            Sql.execute(frontEnd, "alter view " + relation + " set (security_invoker)");
        }
        return "";
    }

    public void drop(TableName name) throws SQLException, SqlError {
        View view = find(definition.frontEnd(), name)
                .orElseThrow(() -> new SqlError(Kind.NOT_FOUND, "there is no view " + name));
        definition.account().requireToActAs(view.keeper(), "drop " + name);
        dropThoseOn(name);
        remove(name);
    }

    /** Those that read it themselves. */
    List<TableName> on(TableName name) throws SQLException {
        return Sql.query(definition.frontEnd(), """
                select v.owner, v.name from _paraload.views v join _paraload.view_uses u on u.view_id = v.id
                where u.owner = ? and u.name = ? order by v.id""", Sql::name, name.owner(), name.name());
    }

    /** Those that read that column of the table. */
    List<TableName> on(TableName table, String column) throws SQLException {
        List<TableName> readers = new ArrayList<>();
        for (TableName view : on(table)) {
            if (Sql.exists(
                    definition.frontEnd(),
                    """
                    select from pg_depend d
                    join pg_rewrite r on r.oid = d.objid and d.classid = 'pg_rewrite'::regclass
                    join pg_attribute a on a.attrelid = d.refobjid and a.attnum = d.refobjsubid
                    where r.ev_class = to_regclass(?) and a.attrelid = ?::regclass and a.attname = ?""",
                    PostgresText.name(view),
                    PostgresText.name(table),
                    Names.toPostgres(column))) {
                readers.add(view);
            }
        }
        return readers;
    }

    void dropThoseOn(TableName name) throws SQLException {
        dropWithTheirReaders(on(name), name.toString());
    }

    /** {@code cause} is what they go with. */
    void dropWithTheirReaders(List<TableName> views, String cause) throws SQLException {
        // A view is younger than those that it reads, so the youngest goes first.
        String select = """
                with recursive gone (owner, name) as (
                    select * from unnest(?::text[], ?::text[])
                    union
                    select v.owner, v.name from gone
                    join _paraload.view_uses u on (u.owner, u.name) = (gone.owner, gone.name)
                    join _paraload.views v on v.id = u.view_id)
                select owner, name from gone join _paraload.views using (owner, name) order by id desc""";
        String[] owners = views.stream().map(TableName::owner).toArray(String[]::new);
        String[] names = views.stream().map(TableName::name).toArray(String[]::new);
        for (TableName view : Sql.query(definition.frontEnd(), select, Sql::name, owners, names)) {
            remove(view);
            definition.notes().add("the view " + view + " is dropped with " + cause);
        }
    }

    private void remove(TableName name) throws SQLException {
        Sql.execute(definition.frontEnd(), "drop view if exists " + PostgresText.name(name));
        Sql.update(
                definition.frontEnd(),
                "delete from _paraload.views where owner = ? and name = ?",
                name.owner(),
                name.name());
        new Comments(definition).forget(name);
    }
}
