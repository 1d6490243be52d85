package io.paraload.dictionary.internal.ddl;

import io.paraload.dictionary.Sql;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.SqlError.Kind;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;

/** Procedures and triggers, which are stored and never run. */
public record Routines(Definition definition) {
    public void create(Statement.CreateRoutine routine) throws SQLException, SqlError {
        TableName name = routine.name();
        new Schemas(definition).requireOwnOrPublic(name);
        TableName table = routine.table();
        Integer tableId = null;
        if (table != null) {
            definition.account().requireToActAs(table.owner(), "define a trigger on " + table);
            definition.dictionary().locks().keepTable(table);
            tableId = definition.find(table).id();
        }
        String what = "the " + label(routine.kind()) + " " + name;
        if (Sql.update(
                        definition.frontEnd(),
                        "insert into _paraload.routines values (?, ?, ?, ?, ?, ?::integer, ?) on conflict do nothing",
                        routine.kind().name(),
                        name.owner(),
                        name.name(),
                        routine.parameterCount(),
                        definition.account().name(),
                        tableId,
                        routine.source())
                == 0) {
            throw new SqlError(Kind.ALREADY_DEFINED, what + " is already defined");
        }
        definition
                .notes()
                .add(what + " is stored and can be exported, but its body is never run"
                        + (table == null ? "" : ", by a load or by SQL"));
    }

    public void drop(Statement.DropRoutine routine) throws SQLException, SqlError {
        TableName name = routine.name();
        List<String> keepers = Sql.query(
                definition.frontEnd(),
                "delete from _paraload.routines where kind = ? and owner = ? and name = ?"
                        + " returning case owner when 'PUBLIC' then definer else owner end",
                row -> row.getString(1),
                routine.kind().name(),
                name.owner(),
                name.name());
        if (keepers.isEmpty()) {
            throw new SqlError(Kind.NOT_FOUND, "there is no " + label(routine.kind()) + " " + name);
        }
        for (String keeper : keepers) {
            definition.account().requireToActAs(keeper, "drop " + name);
        }
    }

    List<TableName> triggersOn(StoredTable table) throws SQLException {
        return Sql.query(
                definition.frontEnd(),
                "select owner, name from _paraload.routines where table_id = ?",
                Sql::name,
                table.id());
    }

    private static String label(Statement.RoutineKind kind) {
        return kind.name().toLowerCase(Locale.ROOT);
    }
}
