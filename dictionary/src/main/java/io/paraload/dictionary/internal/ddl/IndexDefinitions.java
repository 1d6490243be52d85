package io.paraload.dictionary.internal.ddl;

import io.paraload.dictionary.Indexes;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.SqlError.Kind;
import io.paraload.dictionary.sql.SqlText;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.sql.TableDetails;
import io.paraload.dictionary.table.IndexKey;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableDefinition;
import io.paraload.dictionary.table.TableName;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** CREATE INDEX and DROP INDEX, and the indexes that a table's keys are. */
public record IndexDefinitions(Definition definition) {
    public void create(Statement.CreateIndex create) throws SQLException, SqlError {
        StoredTable table = definition.own(create.table());
        TableName name = create.index();
        definition.account().requireToActAs(name.owner(), "define " + name);
        if (Sql.exists(
                definition.frontEnd(),
                "select from _paraload.indexes where owner = ? and name = ?",
                name.owner(),
                name.name())) {
            throw new SqlError(Kind.ALREADY_DEFINED, "the index " + name + " is already defined");
        }
        IndexKey key = create.key().on(table.definition());
        int id = insert(table, new TableDetails.Key(key, false, false));
        describe(definition.frontEnd(), id, name, table.definition(), key, create.options());
        build(definition.ddl(table), id, key);
    }

    void addKey(StoredTable table, PostgresDdl ddl, TableDetails.Key key) throws SQLException {
        build(ddl, insert(table, key), key.key());
    }

    private int insert(StoredTable table, TableDetails.Key key) throws SQLException {
        String insert = """
                insert into _paraload.indexes (table_id, owner, is_unique, is_primary, is_cluster, positions, descending, source)
                values (?, ?, ?, ?, ?, ?, ?, '') returning id""";
        return Sql.query(
                        definition.frontEnd(),
                        insert,
                        row -> row.getInt(1),
                        table.id(),
                        table.definition().name().owner(),
                        key.key().unique(),
                        key.isPrimary(),
                        key.isCluster(),
                        positions(key.key()),
                        key.key().parts().stream()
                                .map(IndexKey.Part::descending)
                                .toArray(Boolean[]::new))
                .get(0);
    }

    private static Integer[] positions(IndexKey key) {
        return key.parts().stream().map(IndexKey.Part::column).toArray(Integer[]::new);
    }

    /** Writes the name and the statement of an index that has them. */
    static void describe(
            Connection frontEnd, int id, TableName name, TableDefinition table, IndexKey key, String options)
            throws SQLException {
        Sql.update(
                frontEnd,
                "update _paraload.indexes set owner = ?, name = ?, positions = ?, options = ?, source = ? where id = ?",
                name.owner(),
                name.name(),
                positions(key),
                options,
                SqlText.index(name, table, key, options),
                id);
    }

    private void build(PostgresDdl ddl, int id, IndexKey key) throws SQLException {
        for (String server : ddl.backEnds()) {
            definition.transaction().onBackEnd(server, ddl.createIndex(server, id, key));
        }
    }

    public void drop(TableName name) throws SQLException, SqlError {
        definition.transaction().declare(ClusterTransaction.Effect.REMOVAL);
        record Found(TableName table, int id) {}
        String select = """
                select t.owner, t.name, i.id from _paraload.indexes i join _paraload.tables t on t.id = i.table_id
                where i.owner = ? and i.name = ?""";
        Found index = Sql.query(
                        definition.frontEnd(),
                        select,
                        row -> new Found(Sql.name(row), row.getInt(3)),
                        name.owner(),
                        name.name())
                .stream()
                .findFirst()
                .orElseThrow(() -> new SqlError(Kind.NOT_FOUND, "there is no index " + name));
        remove(definition.ddl(definition.own(index.table())), index.id());
    }

    private void remove(PostgresDdl ddl, int id) throws SQLException {
        Sql.update(definition.frontEnd(), "delete from _paraload.indexes where id = ?", id);
        for (String server : ddl.backEnds()) {
            definition.transaction().onBackEnd(server, ddl.dropIndex(server, id));
        }
    }

    /** Brings a table's indexes in line with an ALTER TABLE. {@code places} has the new place of each old column, or -1. */
    void follow(StoredTable table, PostgresDdl ddl, List<Integer> places, List<TableDetails.Key> keys)
            throws SQLException {
        List<TableDetails.Key> missing = new ArrayList<>(keys);
        for (Indexes.Index index : definition.dictionary().indexes().of(table)) {
            IndexKey key = index.key().withColumnsAt(places::get);
            Optional<TableDetails.Key> kept =
                    missing.stream().filter(wanted -> wanted.key().equals(key)).findFirst();
            if (index.name() == null && kept.isPresent()) {
                missing.remove(kept.get());
                Sql.update(
                        definition.frontEnd(),
                        "update _paraload.indexes set positions = ?, is_primary = ?, is_cluster = ? where id = ?",
                        positions(key),
                        kept.get().isPrimary(),
                        kept.get().isCluster(),
                        index.id());
            } else if (index.name() == null) {
                remove(ddl, index.id());
            } else if (List.of(positions(key)).contains(-1)) {
                remove(ddl, index.id());
                definition.notes().add("the index " + index.name() + " is dropped with its column");
            } else {
                respell(definition.frontEnd(), index.id(), table.definition(), key);
            }
        }
        for (TableDetails.Key key : missing) {
            addKey(table, ddl, key);
        }
    }

    private static void respell(Connection frontEnd, int id, TableDefinition table, IndexKey key) throws SQLException {
        record Named(TableName name, String options) {}
        Named index = Sql.query(
                        frontEnd,
                        "select owner, name, options from _paraload.indexes where id = ?",
                        row -> new Named(Sql.name(row), row.getString(3)),
                        id)
                .get(0);
        describe(frontEnd, id, index.name(), table, key, index.options());
    }
}
