package io.paraload.dictionary.internal.ddl;

import io.paraload.dictionary.ForeignKeys;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.internal.TableRows;
import io.paraload.dictionary.sql.Alteration;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.SqlError.Kind;
import io.paraload.dictionary.sql.TableDetails;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableDefinition;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Carries out one ALTER TABLE, as the difference between the table's definitions before and after. */
public final class TableChange {
    private final Definition definition;
    private final StoredTable old;
    private final Alteration alteration;
    private final TableDefinition before;
    private final TableDefinition after;

    /** For each old column its new place, or -1. */
    private final List<Integer> places;

    private final Relocation relocation;
    private final StoredTable changed;

    public TableChange(Definition definition, StoredTable old, Alteration.Parser parser) throws SQLException, SqlError {
        this.definition = definition;
        this.old = old;
        this.alteration = parser.parse(definition.dictionary().sourceOf(old));
        this.before = old.definition();
        this.after = alteration.after().table();
        List<String> names =
                after.columns().stream().map(ColumnDefinition::name).toList();
        this.places = before.columns().stream()
                .map(column -> names.indexOf(alteration.renamedColumns().getOrDefault(column.name(), column.name())))
                .toList();
        this.relocation = new Relocation(definition, old, after, alteration.purgedLeaves());
        this.changed = relocation.result();
    }

    public void run() throws SQLException, SqlError {
        definition.transaction().declare(ClusterTransaction.Effect.CHANGE);
        definition.notes().addAll(alteration.warnings());
        PostgresDdl oldDdl = definition.ddl(old);
        PostgresDdl ddl = definition.ddl(changed);
        List<ForeignKeys.Key> referring = definition.dictionary().foreignKeys().to(old);
        // First all that reads rows through the front end, which our own locks would shut out.
        refuseWhatOthersForbid(referring);
        refuseWhatRowsForbid();
        relocation.refuseIfReferred(referring);
        new TableRows(definition.frontEnd()).replace(changed, alteration.after().parsed());
        new Comments(definition).follow(alteration);
        followForeignKeys();

        for (int place = 0; place < places.size(); place++) {
            if (places.get(place) < 0) {
                String column = before.columns().get(place).name();
                Views views = new Views(definition);
                views.dropWithTheirReaders(views.on(before.name(), column), "the column " + column);
            }
        }
        List<String> columnChanges = columnChanges();
        Sql.execute(definition.frontEnd(), oldDdl.alterOnFrontEnd(columnChanges));
        if (!after.name().equals(before.name())) {
            Sql.execute(
                    definition.frontEnd(),
                    oldDdl.alterOnFrontEnd(List.of(
                            "rename to " + PostgresText.name(after.name().name()))));
        }
        for (String server : oldDdl.backEnds()) {
            definition.transaction().onBackEnd(server, ddl.alterOnBackEnd(columnChanges, checkChanges()));
        }
        relocation.run(oldDdl, ddl, alteration.after().parsed().checks());
        new IndexDefinitions(definition)
                .follow(changed, ddl, places, alteration.after().parsed().keys());
        for (ForeignKeys.Key key : definition.dictionary().foreignKeys().around(changed)) {
            new ForeignKeyDefinitions(definition).requireFit(key);
        }
        // What an earlier load left undone can no longer be told from its records.
        Sql.update(definition.frontEnd(), "update _paraload.loads set options = null where table_id = ?", old.id());
    }

    /** A view or a trigger holds the old name in its text, and a view has the old type. */
    private void refuseWhatOthersForbid(List<ForeignKeys.Key> referring) throws SQLException, SqlError {
        for (int place = 0; place < places.size(); place++) {
            ColumnDefinition column = before.columns().get(place);
            if (places.get(place) >= 0
                    && !column.type()
                            .postgresType()
                            .equals(after.columns()
                                    .get(places.get(place))
                                    .type()
                                    .postgresType())) {
                refuseIfAny(new Views(definition)
                        .on(before.name(), column.name()).stream()
                                .map(view -> "the view " + view)
                                .toList());
            }
        }
        boolean renamesTable = !after.name().equals(before.name());
        if (!renamesTable && alteration.renamedColumns().isEmpty()) {
            return;
        }
        List<String> users = new ArrayList<>();
        new Views(definition).on(before.name()).forEach(view -> users.add("the view " + view));
        new Routines(definition).triggersOn(old).forEach(trigger -> users.add("the trigger " + trigger));
        if (renamesTable) {
            definition.requireUnused(after.name());
            referring.forEach(key -> users.add(key.toString()));
        }
        refuseIfAny(users);
    }

    private void refuseIfAny(List<String> users) throws SqlError {
        if (!users.isEmpty()) {
            throw new SqlError(
                    Kind.INVALID,
                    users.get(0) + " uses " + before.name() + "; drop it first, and define it again after");
        }
    }

    private void refuseWhatRowsForbid() throws SQLException, SqlError {
        if (!alteration.before().parsed().options().insertOnly()
                && alteration.after().parsed().options().insertOnly()
                && definition.hasRows(before.name())) {
            throw new SqlError(
                    Kind.INVALID, "a table that has rows cannot become INSERT ONLY; unload it, and empty it first");
        }
        boolean fix = alteration.after().parsed().options().fix();
        Optional<ColumnDefinition> added = addedColumn();
        boolean needsNoRows = added.isPresent() && (fix || (added.get().notNull() && !hasDefault(added.get())));
        if (needsNoRows && definition.hasRows(before.name())) {
            throw new SqlError(
                    Kind.INVALID,
                    fix
                            ? "a FIX table that has rows cannot get a column; unload it, and empty it first"
                            : "the table has rows, so a NOT NULL column needs a default");
        }
    }

    private Optional<ColumnDefinition> addedColumn() {
        return after.columns().stream().skip(before.columns().size()).findFirst();
    }

    private static boolean hasDefault(ColumnDefinition column) {
        return column.defaultKind() != ColumnDefinition.DefaultKind.NONE;
    }

    private void followForeignKeys() throws SQLException, SqlError {
        List<TableDetails.ForeignKey> keys = alteration.after().parsed().foreignKeys();
        Sql.update(
                definition.frontEnd(),
                "delete from _paraload.foreign_keys where table_id = ? and name <> all (?)",
                old.id(),
                keys.stream().map(TableDetails.ForeignKey::name).toArray(String[]::new));
        for (TableDetails.ForeignKey key : keys) {
            Sql.update(
                    definition.frontEnd(),
                    "update _paraload.foreign_keys set columns = ? where table_id = ? and name = ?",
                    key.columns().toArray(String[]::new),
                    old.id(),
                    key.name());
        }
        for (TableDetails.ForeignKey key : alteration.addedForeignKeys()) {
            ForeignKeyDefinitions foreignKeys = new ForeignKeyDefinitions(definition);
            foreignKeys.add(changed, key);
            if (addedColumn().isEmpty()) {
                foreignKeys.requireRowsToMeet(changed, key.name());
            } else if (addedColumn().get().notNull()) {
                throw new SqlError(Kind.INVALID, "add the NOT NULL column first, and then its foreign key");
            }
        }
    }

    /** What follows ALTER TABLE and the name, on every server. */
    private List<String> columnChanges() {
        List<String> changes = new ArrayList<>();
        for (int place = 0; place < places.size(); place++) {
            ColumnDefinition column = before.columns().get(place);
            if (places.get(place) < 0) {
                changes.add("drop column " + PostgresText.name(column.name()));
            } else {
                change(changes, column, after.columns().get(places.get(place)));
            }
        }
        addedColumn().ifPresent(column -> {
            // As in HiRDB, the rows that are there get a null and not the default, unless the column can have none.
            ColumnDefinition first = column.notNull()
                    ? column
                    : new ColumnDefinition(
                            column.name(), column.type(), false, ColumnDefinition.DefaultKind.NONE, null);
            changes.add("add column " + PostgresText.column(first, false));
            change(changes, first, column);
        });
        return changes;
    }

    private static void change(List<String> changes, ColumnDefinition from, ColumnDefinition to) {
        String name = PostgresText.name(to.name());
        if (!from.name().equals(to.name())) {
            changes.add("rename column " + PostgresText.name(from.name()) + " to " + name);
        }
        if (!from.type().postgresType().equals(to.type().postgresType())) {
            changes.add("alter column " + name + " type " + to.type().postgresType());
        }
        String defaultClause = PostgresText.defaultClause(to);
        if (!PostgresText.defaultClause(from).equals(defaultClause)) {
            changes.add("alter column " + name + (defaultClause.isEmpty() ? " drop default" : " set" + defaultClause));
        }
        if (from.notNull() != to.notNull()) {
            changes.add("alter column " + name + (to.notNull() ? " set" : " drop") + " not null");
        }
    }

    private List<String> checkChanges() {
        List<TableDetails.Check> had = alteration.before().parsed().checks();
        List<TableDetails.Check> has = alteration.after().parsed().checks();
        return Stream.concat(
                        without(had, has).map(check -> "drop constraint " + PostgresText.name(check.name())),
                        without(has, had).map(check -> "add " + PostgresText.check(check)))
                .toList();
    }

    private static Stream<TableDetails.Check> without(
            List<TableDetails.Check> checks, List<TableDetails.Check> others) {
        return checks.stream()
                .filter(check -> others.stream().noneMatch(other -> other.name().equals(check.name())));
    }
}
