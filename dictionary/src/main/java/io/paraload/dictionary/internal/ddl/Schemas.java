package io.paraload.dictionary.internal.ddl;

import io.paraload.dictionary.Sql;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.SqlError.Kind;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.TableName;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;

/** CREATE SCHEMA and DROP SCHEMA. */
public record Schemas(Definition definition) {
    public void create(String owner) throws SQLException, SqlError {
        definition.account().requireToActAs(owner, "define the schema " + owner);
        definition.dictionary().users().requireSchemaPrivilege(definition.account());
        String name = Names.toPostgres(owner);
        if (name.startsWith("_paraload") || name.startsWith("pg_")) {
            throw new SqlError(Kind.INVALID, "the schema name " + owner + " is reserved");
        }
        if (Sql.update(definition.frontEnd(), "insert into _paraload.schemas values (?) on conflict do nothing", owner)
                == 0) {
            throw new SqlError(Kind.ALREADY_DEFINED, "the schema " + owner + " is already defined");
        }
        Sql.execute(definition.frontEnd(), "create schema if not exists " + Sql.identifier(name));
    }

    public void createIfMissing(String owner) throws SQLException, SqlError {
        if (!owner.equals(TableName.PUBLIC) && !exists(owner)) {
            create(owner);
        }
    }

    /** For an object of that name. The user's own schema is made when it is first needed. */
    public void require(TableName name) throws SQLException, SqlError {
        definition.account().requireToActAs(name.owner(), "define " + name);
        if (exists(name.owner())) {
            return;
        }
        if (!name.owner().equals(definition.account().name())) {
            throw new SqlError(
                    Kind.NOT_FOUND,
                    "there is no schema " + name.owner() + "; define it with CREATE SCHEMA AUTHORIZATION "
                            + name.owner());
        }
        create(name.owner());
    }

    /** A public view or procedure belongs with the schema of its definer. */
    void requireOwnOrPublic(TableName name) throws SQLException, SqlError {
        require(
                name.owner().equals(TableName.PUBLIC)
                        ? new TableName(definition.account().name(), name.name())
                        : name);
    }

    /** If so, it stays until the commit. */
    private boolean exists(String owner) throws SQLException {
        return Sql.exists(definition.frontEnd(), "select from _paraload.schemas where name = ? for share", owner);
    }

    /** With all that it holds, as in HiRDB. */
    public void drop(String owner) throws SQLException, SqlError {
        Connection frontEnd = definition.frontEnd();
        definition.account().requireToActAs(owner, "drop the schema " + owner);
        if (!Sql.exists(frontEnd, "select from _paraload.schemas where name = ? for update", owner)) {
            throw new SqlError(Kind.NOT_FOUND, "there is no schema " + owner);
        }
        String own = "owner = ? or (owner = 'PUBLIC' and definer = ?)";
        for (TableName view : Sql.query(
                frontEnd,
                "select owner, name from _paraload.views where " + own + " order by id desc",
                Sql::name,
                owner,
                owner)) {
            if (Views.find(frontEnd, view).isPresent()) {
                new Views(definition).drop(view);
            }
        }
        Sql.update(frontEnd, "delete from _paraload.routines where " + own, owner, owner);
        Sql.update(frontEnd, """
                delete from _paraload.foreign_keys k using _paraload.tables t
                where t.id = k.table_id and t.owner = ?""", owner);
        for (TableName table : namesIn("tables", owner)) {
            new Tables(definition).drop(table);
            definition.notes().add("the table " + table + " is dropped with its schema");
        }
        for (TableName index : namesIn("indexes", owner)) {
            new IndexDefinitions(definition).drop(index);
        }
        for (TableName sequence : namesIn("sequences", owner)) {
            definition.dictionary().sequences().drop(sequence);
        }
        Sql.update(frontEnd, "delete from _paraload.schemas where name = ?", owner);
        if (!Set.of("MASTER", TableName.PUBLIC).contains(Names.upperCase(owner))) {
            Sql.execute(frontEnd, "drop schema " + Sql.identifier(Names.toPostgres(owner)));
        }
    }

    private List<TableName> namesIn(String dictionaryTable, String owner) throws SQLException {
        return Sql.query(
                definition.frontEnd(),
                "select owner, name from _paraload." + dictionaryTable + " where owner = ? order by 2",
                Sql::name,
                owner);
    }
}
