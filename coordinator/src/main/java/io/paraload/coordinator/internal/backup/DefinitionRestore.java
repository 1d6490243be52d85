package io.paraload.coordinator.internal.backup;

import static java.util.stream.Collectors.toSet;

import io.paraload.coordinator.internal.Notice;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Definer;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.ExportedObject;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.RdareaStates;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.internal.ddl.ClusterTransaction;
import io.paraload.dictionary.internal.ddl.Definition;
import io.paraload.dictionary.internal.ddl.PostgresText;
import io.paraload.dictionary.internal.ddl.Schemas;
import io.paraload.dictionary.sql.Script;
import io.paraload.dictionary.sql.ScriptContext;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.TableName;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Defines again what a backup has and the cluster lacks. What exists stays as it is. Without the dictionary in the scope, only
 * the tables in the RDAREAs come back, with what DROP TABLE took with them, and their owners' sequences.
 */
final class DefinitionRestore {
    private final Dictionary dictionary;
    private final Connection frontEnd;
    private final ClusterTransaction transaction;
    private final Catalog catalog;
    private final Scope scope;
    private final Consumer<Notice> notices;
    private final Schemas schemas;
    private final AccessRestore access;

    /** The tables and views that this restore has defined. */
    private final Set<TableName> defined = new HashSet<>();

    DefinitionRestore(
            Dictionary dictionary,
            ClusterTransaction transaction,
            Catalog catalog,
            Scope scope,
            Consumer<Notice> notices) {
        this.dictionary = dictionary;
        this.frontEnd = dictionary.connection();
        this.transaction = transaction;
        this.catalog = catalog;
        this.scope = scope;
        this.notices = notices;
        this.schemas = new Schemas(
                new Definition(dictionary, new Account(Account.ADMINISTRATOR, null), transaction, new ArrayList<>()));
        this.access = new AccessRestore(dictionary, catalog, notices);
    }

    /** Without their indexes, which are faster to build after the rows. */
    void defineTables(List<Catalog.Relation> missing) throws SqlError, SQLException {
        if (scope.withDictionary()) {
            access.defineUsers();
            for (String schema : catalog.schemas()) {
                schemas.createIfMissing(schema);
            }
        }
        List<String> rdareas = dictionary.rdareas().stream().map(Rdarea::name).toList();
        for (Catalog.Relation table : missing) {
            for (String rdarea : table.rdareas()) {
                if (!rdareas.contains(rdarea)) {
                    throw new SqlError(
                            SqlError.Kind.NOT_FOUND,
                            "the table " + table.name() + " needs the RDAREA " + rdarea + "; make it with pdmod");
                }
            }
            schemas.createIfMissing(table.name().owner());
            define(table, table.statements().subList(0, 1));
            defined.add(table.name());
            notices.accept(Notice.remark("Defined the table " + table.name() + " again."));
        }
    }

    /** {@code tables} are those whose rows have been restored. */
    void defineTheRest(List<Catalog.Relation> tables) throws SqlError, SQLException {
        for (Catalog.Relation table : tables) {
            if (scope.withDictionary() || defined.contains(table.name())) {
                defineIndexesAndComments(table);
            }
        }
        for (Catalog.Relation view : catalog.relations()) {
            if (view.isView()
                    && (scope.withDictionary() || !Collections.disjoint(view.needs(), defined))
                    && !exists(view.name())) {
                defineView(view);
            }
        }
        for (Catalog.Routine routine : catalog.routines()) {
            if (scope.withDictionary() || !Collections.disjoint(routine.tables(), defined)) {
                defineIfMissing(routine);
            }
        }
        Set<String> owners = tables.stream().map(table -> table.name().owner()).collect(toSet());
        for (Catalog.Sequence sequence : catalog.sequences()) {
            if (scope.withDictionary()
                    || owners.contains(sequence.definition().name().owner())) {
                restore(sequence);
            }
        }
        access.grant(defined);
        if (scope.withDictionary()) {
            access.restrictRdareas();
        }
    }

    private void defineIndexesAndComments(Catalog.Relation table) throws SqlError, SQLException {
        boolean isNew = defined.contains(table.name());
        ScriptContext context = new ScriptContext(table.definer(), catalog.encoding(), table.rdareas());
        for (String statement : table.statements().subList(1, table.statements().size())) {
            if (!(Script.stored(statement).parse(context) instanceof Statement.CreateIndex create)) {
                define(table, isNew ? List.of(statement) : List.of());
                continue;
            }
            TableName index = create.index();
            if (!Sql.exists(
                    frontEnd,
                    "select from _paraload.indexes where owner = ? and name = ?",
                    index.owner(),
                    index.name())) {
                define(table, List.of(statement));
                if (!isNew) {
                    notices.accept(Notice.remark("Defined the index " + index + " again."));
                }
            } else if (isNew) {
                notices.accept(Notice.warning("the index " + index + " of " + table.name()
                        + " is not defined again, since another table now has one of that name"));
            }
        }
    }

    /** A view that no longer fits its tables is no reason to go without the rows. */
    private void defineView(Catalog.Relation view) throws SQLException {
        Savepoint before = frontEnd.setSavepoint();
        try {
            schemas.createIfMissing(view.definer());
            define(view, view.statements());
            if (view.isInvoked()) {
                Sql.execute(
                        frontEnd, "alter view if exists " + PostgresText.name(view.name()) + " set (security_invoker)");
            }
            frontEnd.releaseSavepoint(before);
            defined.add(view.name());
            notices.accept(Notice.remark("Defined the view " + view.name() + " again."));
        } catch (SqlError unfit) {
            frontEnd.rollback(before);
            notices.accept(Notice.warning(String.valueOf(unfit.getMessage())));
        }
    }

    private boolean exists(TableName name) throws SQLException {
        return Sql.exists(frontEnd, """
                select from (select owner, name from _paraload.tables union all select owner, name from _paraload.views) relations
                where owner = ? and name = ?""", name.owner(), name.name());
    }

    /** A definition is refused in a closed RDAREA, so those are open while it runs. No other session sees that. */
    private void define(Catalog.Relation relation, List<String> statements) throws SqlError, SQLException {
        if (statements.isEmpty()) {
            return;
        }
        RdareaStates states = dictionary.rdareaStates();
        List<RdareaStates.State> closed = states.all().stream()
                .filter(state -> !state.isOpen()
                        && relation.rdareas().contains(state.rdarea().name()))
                .toList();
        setOpen(closed, true);
        define(relation.definer(), new ExportedObject(ExportedObject.Type.TABLE, relation.name(), statements));
        setOpen(closed, false);
    }

    private void setOpen(List<RdareaStates.State> states, boolean open) throws SQLException {
        for (RdareaStates.State state : states) {
            dictionary.rdareaStates().set(state.rdarea().name(), state.hold(), open);
        }
    }

    private void define(String definer, ExportedObject object) throws SqlError, SQLException {
        try {
            new Definer(dictionary, definer).define(object, transaction);
        } catch (SqlError error) {
            throw new SqlError(
                    error.kind(), "cannot define " + object.name() + " as the backup has it: " + error.getMessage());
        }
    }

    private void defineIfMissing(Catalog.Routine routine) throws SqlError, SQLException {
        ExportedObject.Type type =
                routine.tables().isEmpty() ? ExportedObject.Type.PROCEDURE : ExportedObject.Type.TRIGGER;
        TableName name = routine.name();
        boolean isThere = Sql.exists(
                frontEnd,
                "select from _paraload.routines where kind = ? and owner = ? and name = ? and parameter_count = ?",
                type.name(),
                name.owner(),
                name.name(),
                routine.parameterCount());
        if (!isThere && (routine.tables().isEmpty() || exists(routine.tables().get(0)))) {
            schemas.createIfMissing(name.owner());
            define(routine.definer(), new ExportedObject(type, name, List.of(routine.source())));
        }
    }

    /** It never goes back, since a table that is not restored may hold the later numbers. */
    private void restore(Catalog.Sequence saved) throws SqlError, SQLException {
        Statement.CreateSequence definition = saved.definition();
        TableName name = definition.name();
        if (!Sql.exists(
                frontEnd, "select from _paraload.sequences where owner = ? and name = ?", name.owner(), name.name())) {
            schemas.createIfMissing(name.owner());
            dictionary.sequences().create(definition, saved.source());
            notices.accept(Notice.remark("Defined the sequence " + name + " again."));
        }
        if (saved.isCalled() && dictionary.sequences().advance(name, saved.lastValue())) {
            notices.accept(Notice.remark("The sequence " + name + " goes on after " + saved.lastValue() + "."));
        }
    }
}
