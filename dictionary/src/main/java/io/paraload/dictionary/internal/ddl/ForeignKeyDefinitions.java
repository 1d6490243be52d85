package io.paraload.dictionary.internal.ddl;

import io.paraload.dictionary.ForeignKeys;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.SqlError.Kind;
import io.paraload.dictionary.sql.TableDetails;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;

/** Adds foreign keys, and keeps them sound when a table changes. */
record ForeignKeyDefinitions(Definition definition) {
    /** For a table whose rows, if it has any, have been checked. */
    void add(StoredTable table, TableDetails.ForeignKey given) throws SQLException, SqlError {
        TableName name = table.definition().name();
        StoredTable referred = given.table().equals(name) ? table : lockReferred(given.table());
        if (referred.id() != table.id() && leadsTo(referred, table)) {
            throw new SqlError(
                    Kind.INVALID, given.table() + " refers to " + name + " in turn, so neither could be loaded first");
        }
        Sql.update(
                definition.frontEnd(),
                "insert into _paraload.foreign_keys values (?, ?, ?, ?)",
                table.id(),
                given.name(),
                given.columns().toArray(String[]::new),
                referred.id());
        ForeignKeys.Key key = definition.dictionary().foreignKeys().around(table).stream()
                .filter(found -> found.table().equals(name) && found.name().equals(given.name()))
                .findFirst()
                .orElseThrow();
        requireFit(key);
        if (!given.keyColumns().isEmpty() && !given.keyColumns().equals(key.keyColumns())) {
            throw new SqlError(Kind.INVALID, key + " must refer to the primary key, " + key.keyColumns());
        }
        definition
                .notes()
                .add(
                        key.isCheckable(table.definition())
                                ? key + " is checked by loads, and not when SQL clients change rows"
                                        + (given.actions().contains("CASCADE") ? "; CASCADE has no effect" : "")
                                : key
                                        + " is kept but NOT checked: it refers to its own table, which is stored in several RDAREAs");
    }

    /** So that no load is replacing its rows unaware. */
    private StoredTable lockReferred(TableName name) throws SQLException, SqlError {
        StoredTable referred = definition.lock(name);
        definition.dictionary().users().require(definition.account(), name, List.of("SELECT"));
        return referred;
    }

    private boolean leadsTo(StoredTable from, StoredTable to) throws SQLException {
        return Sql.exists(definition.frontEnd(), """
                with recursive reached (id) as (
                    select ?::integer union select referred_id from _paraload.foreign_keys join reached on table_id = id)
                select from reached where id = ?""", from.id(), to.id());
    }

    void requireFit(ForeignKeys.Key key) throws SQLException, SqlError {
        if (key.keyColumns().isEmpty()) {
            throw new SqlError(Kind.INVALID, key + " needs a primary key on " + key.referred());
        }
        List<String> types = typesOf(key.table(), key.columns());
        List<String> keyTypes = typesOf(key.referred(), key.keyColumns());
        if (!types.equals(keyTypes)) {
            throw new SqlError(
                    Kind.INVALID,
                    key + " has the types " + types + ", and the primary key of " + key.referred() + " has "
                            + keyTypes);
        }
    }

    private List<String> typesOf(TableName table, List<String> names) throws SQLException {
        Map<String, String> types =
                definition.dictionary().findTable(table).orElseThrow().definition().columns().stream()
                        .collect(Collectors.toMap(
                                ColumnDefinition::name, column -> column.type().postgresType()));
        return names.stream()
                .map(name -> Objects.requireNonNull(types.get(name)))
                .toList();
    }

    /** Before the table is locked on the front end, since another session reads it. */
    void requireRowsToMeet(StoredTable table, String name) throws SQLException, SqlError {
        for (ForeignKeys.Key key : definition.dictionary().foreignKeys().around(table)) {
            if (key.table().equals(table.definition().name()) && key.name().equals(name)) {
                Optional<String> unmatched = Sql.first(
                        definition.dictionary().reader(),
                        "select row(" + PostgresText.names(key.columns()) + ")::text from " + key.referringRows()
                                + " and not " + key.refersTo(PostgresText.name(key.referred())));
                if (unmatched.isPresent()) {
                    throw new SqlError(
                            Kind.INVALID,
                            key + " has no matching row in " + key.referred() + " for the key " + unmatched.get());
                }
            }
        }
    }
}
