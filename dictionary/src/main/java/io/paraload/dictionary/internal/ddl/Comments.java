package io.paraload.dictionary.internal.ddl;

import io.paraload.dictionary.Sql;
import io.paraload.dictionary.sql.Alteration;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.SqlError.Kind;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.TableDefinition;
import io.paraload.dictionary.table.TableName;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Map;
import java.util.Optional;

/** COMMENT, on tables, views and their columns. SQL clients see them too. */
public record Comments(Definition definition) {
    public void set(Statement.Comment comment) throws SQLException, SqlError {
        TableName name = comment.table();
        Connection frontEnd = definition.frontEnd();
        Optional<Views.View> view = Views.find(frontEnd, name);
        definition.account().requireToActAs(view.map(Views.View::keeper).orElse(name.owner()), "comment on " + name);
        String kind = "view";
        if (view.isEmpty()) {
            // Shared, since a comment does not disturb a load.
            definition.dictionary().locks().keepTable(name);
            kind = definition.find(name).definition().isPartitioned() ? "table" : "foreign table";
        }
        if (view.map(Views.View::isQueryable).orElse(true)) {
            String hasColumn = "select from pg_attribute where attrelid = ?::regclass and attname = ? and attnum > 0";
            if (!comment.column().isEmpty()
                    && !Sql.exists(frontEnd, hasColumn, PostgresText.name(name), Names.toPostgres(comment.column()))) {
                throw new SqlError(Kind.NOT_FOUND, name + " has no column " + comment.column());
            }
            Sql.execute(frontEnd, PostgresText.comment(kind, comment));
        }
        Sql.update(frontEnd, """
                insert into _paraload.comments values (?, ?, ?, ?)
                on conflict (owner, name, column_name) do update set text = excluded.text""", name.owner(), name.name(), comment.column(), comment.text());
    }

    void forget(TableName name) throws SQLException {
        Sql.update(
                definition.frontEnd(),
                "delete from _paraload.comments where owner = ? and name = ?",
                name.owner(),
                name.name());
    }

    /** Follows an ALTER TABLE. */
    void follow(Alteration alteration) throws SQLException {
        TableName name = alteration.before().table().name();
        for (Map.Entry<String, String> renamed : alteration.renamedColumns().entrySet()) {
            Sql.update(
                    definition.frontEnd(),
                    "update _paraload.comments set column_name = ? where owner = ? and name = ? and column_name = ?",
                    renamed.getValue(),
                    name.owner(),
                    name.name(),
                    renamed.getKey());
        }
        TableDefinition after = alteration.after().table();
        Sql.update(
                definition.frontEnd(),
                "delete from _paraload.comments where owner = ? and name = ? and column_name <> '' and column_name <> all (?)",
                name.owner(),
                name.name(),
                after.columns().stream().map(ColumnDefinition::name).toArray(String[]::new));
        Sql.update(
                definition.frontEnd(),
                "update _paraload.comments set name = ? where owner = ? and name = ?",
                after.name().name(),
                name.owner(),
                name.name());
    }
}
