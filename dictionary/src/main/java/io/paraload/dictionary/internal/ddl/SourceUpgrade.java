package io.paraload.dictionary.internal.ddl;

import io.paraload.dictionary.Indexes;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.internal.TableRows;
import io.paraload.dictionary.sql.Script;
import io.paraload.dictionary.sql.ScriptContext;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.TextEncoding;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;

/** The part of the step to version 4 of the dictionary that SQL cannot take: it parses the statements that were kept. */
public final class SourceUpgrade {
    private SourceUpgrade() {}

    public static void run(Connection frontEnd, TextEncoding encoding) throws SQLException {
        record Kept(TableName name, String source) {}
        List<String> rdareas = Sql.query(frontEnd, "select name from _paraload.rdareas", row -> row.getString(1));
        TableRows rows = new TableRows(frontEnd);
        for (Kept kept : Sql.query(
                frontEnd,
                "select owner, name, source from _paraload.tables",
                row -> new Kept(Sql.name(row), row.getString(3)))) {
            StoredTable table = rows.find(kept.name()).orElseThrow();
            // Its own come first, in case the statement names none.
            ScriptContext context = new ScriptContext(
                    kept.name().owner(),
                    encoding,
                    Stream.concat(table.definition().rdareas().stream(), rdareas.stream())
                            .toList());
            try {
                Statement.CreateTable create =
                        (Statement.CreateTable) Script.stored(kept.source()).parse(context);
                rows.describe(table.id(), create.parsed());
                upgradeIndexes(frontEnd, table, create, context);
            } catch (SqlError error) {
                throw new SQLException(
                        "cannot upgrade the definition of " + kept.name() + ": " + error.getMessage(), error);
            }
        }
    }

    private static void upgradeIndexes(
            Connection frontEnd, StoredTable table, Statement.CreateTable create, ScriptContext context)
            throws SQLException, SqlError {
        for (Indexes.Index index : Indexes.read(frontEnd, table)) {
            if (index.name() == null) {
                Sql.update(
                        frontEnd,
                        "update _paraload.indexes set is_primary = ? where id = ?",
                        index.key().equals(create.primaryKey()),
                        index.id());
            } else {
                TableName name = Sql.query(
                                frontEnd,
                                "select owner, name from _paraload.indexes where id = ?",
                                Sql::name,
                                index.id())
                        .get(0);
                String options =
                        ((Statement.CreateIndex) Script.stored(index.source()).parse(context)).options();
                IndexDefinitions.describe(frontEnd, index.id(), name, table.definition(), index.key(), options);
            }
        }
    }
}
