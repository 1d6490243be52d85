package io.paraload.dictionary.internal.ddl;

import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.ForeignKeys;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.internal.TableRows;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.SqlError.Kind;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.sql.TableDetails;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import java.sql.SQLException;
import java.util.List;

/** CREATE TABLE and DROP TABLE. */
public record Tables(Definition definition) {
    public void create(Statement.CreateTable create) throws SQLException, SqlError {
        TableName name = create.table().name();
        TableDetails details = create.parsed();
        Dictionary dictionary = definition.dictionary();
        new Schemas(definition).require(name);
        definition.requireUnused(name);
        dictionary
                .rdareaStates()
                .requireToUse(definition.account(), create.table().rdareas());
        StoredTable table = new TableRows(definition.frontEnd()).insert(create.table(), details);
        PostgresDdl ddl = definition.ddl(table);
        Sql.execute(definition.frontEnd(), ddl.createOnFrontEnd());
        dictionary.users().grantToOwner(name);
        for (String server : ddl.backEnds()) {
            definition.transaction().onBackEnd(server, ddl.createOnBackEnd(server, details.checks()));
        }
        for (TableDetails.Key key : details.keys()) {
            new IndexDefinitions(definition).addKey(table, ddl, key);
        }
        definition.notes().addAll(create.warnings());
        for (TableDetails.ForeignKey key : details.foreignKeys()) {
            new ForeignKeyDefinitions(definition).add(table, key);
        }
    }

    public void drop(TableName name) throws SQLException, SqlError {
        definition.transaction().declare(ClusterTransaction.Effect.REMOVAL);
        StoredTable table = definition.own(name);
        for (ForeignKeys.Key key : definition.dictionary().foreignKeys().to(table)) {
            if (!key.isWithinTable()) {
                throw new SqlError(
                        Kind.INVALID, key + " refers to " + name + "; drop that table or that constraint first");
            }
        }
        PostgresDdl ddl = definition.ddl(table);
        if (definition.dictionary().isInsertOnly(table) && definition.hasRows(name)) {
            throw new SqlError(Kind.INVALID, name + " is INSERT ONLY and has rows, so it cannot be dropped");
        }
        new Views(definition).dropThoseOn(name);
        new Comments(definition).forget(name);
        Sql.execute(definition.frontEnd(), ddl.dropOnFrontEnd(table.definition().root()));
        Sql.update(definition.frontEnd(), "delete from _paraload.tables where id = ?", table.id());
        for (String server : ddl.backEnds()) {
            definition
                    .transaction()
                    .onBackEnd(
                            server, List.of(ddl.dropOnBackEnd(table.definition().root())));
        }
    }
}
