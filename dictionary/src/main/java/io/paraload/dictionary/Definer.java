package io.paraload.dictionary;

import io.paraload.dictionary.internal.ddl.ClusterTransaction;
import io.paraload.dictionary.internal.ddl.Comments;
import io.paraload.dictionary.internal.ddl.Definition;
import io.paraload.dictionary.internal.ddl.Grants;
import io.paraload.dictionary.internal.ddl.IndexDefinitions;
import io.paraload.dictionary.internal.ddl.Routines;
import io.paraload.dictionary.internal.ddl.Schemas;
import io.paraload.dictionary.internal.ddl.TableChange;
import io.paraload.dictionary.internal.ddl.Tables;
import io.paraload.dictionary.internal.ddl.Views;
import io.paraload.dictionary.sql.Script;
import io.paraload.dictionary.sql.ScriptContext;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.SqlError.Kind;
import io.paraload.dictionary.sql.Statement;
import io.paraload.format.internal.Internal;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;

/** Carries out definition statements, each in a transaction of its own. */
public final class Definer {
    /** As a back end names one, which means nothing to the user. */
    private static final String PARTITION = "relation \"t\\d+_p\\d+\"";

    private final Dictionary dictionary;
    private final Account account;
    private final boolean trailingNames;

    /** With every right. */
    public Definer(Dictionary dictionary, String user) {
        this(dictionary, new Account(user, null));
    }

    public Definer(Dictionary dictionary, Account account) {
        this(dictionary, account, false);
    }

    /** See {@link ScriptContext#trailingNames}. */
    public Definer(Dictionary dictionary, Account account, boolean trailingNames) {
        this.dictionary = dictionary;
        this.account = account;
        this.trailingNames = trailingNames;
    }

    /**
     * Runs one statement and returns its warnings.
     *
     * @throws SQLException if the front end is lost, so that no further statement can run
     */
    public List<String> run(Script.Entry entry) throws SqlError, SQLException {
        return run(entry, statement -> true);
    }

    /** Refuses a statement that is not one of those expected. */
    public List<String> run(Script.Entry entry, Predicate<Statement> expected) throws SqlError, SQLException {
        SqlError best = null;
        for (Script.Entry reading : entry.readings()) {
            try {
                return atomically(definition -> execute(definition, reading, expected));
            } catch (SqlError error) {
                if (Set.of(Kind.LOCKED, Kind.DENIED, Kind.SERVER, Kind.ALREADY_DEFINED)
                        .contains(error.kind())) {
                    throw error; // It was read rightly.
                }
                // The reading that got further is the one that was meant. An error without a place came after parsing.
                best = best == null || Integer.compareUnsigned(error.offset(), best.offset()) > 0 ? error : best;
            }
        }
        throw Objects.requireNonNull(best);
    }

    /** Defines all of an exported object or nothing of it, and its schema if that is missing. */
    public List<String> define(ExportedObject object) throws SqlError, SQLException {
        return atomically(definition -> {
            new Schemas(definition).createIfMissing(object.name().owner());
            for (String statement : object.statements()) {
                execute(definition, Script.stored(statement), object::isDefinedBy);
            }
        });
    }

    /** As a part of that transaction, without the warnings. The schema must be there. */
    @Internal
    public void define(ExportedObject object, ClusterTransaction transaction) throws SqlError, SQLException {
        Definition definition = new Definition(dictionary, account, transaction, new ArrayList<>());
        for (String statement : object.statements()) {
            execute(definition, Script.stored(statement), object::isDefinedBy);
        }
    }

    private interface Work {
        void run(Definition definition) throws SqlError, SQLException;
    }

    private List<String> atomically(Work work) throws SqlError, SQLException {
        try (ClusterTransaction transaction = new ClusterTransaction(dictionary)) {
            Definition definition = new Definition(dictionary, account, transaction, new ArrayList<>());
            work.run(definition);
            for (String server : transaction.commit()) {
                definition
                        .notes()
                        .add(
                                server
                                        + " did not answer; the statement is committed, and takes effect there once it is back");
            }
            return definition.notes();
        } catch (AccessDenied denied) {
            throw new SqlError(Kind.DENIED, Server.describe(denied));
        } catch (SQLException failure) {
            if (dictionary.connection().isClosed()) {
                throw failure;
            }
            throw "55P03".equals(failure.getSQLState())
                    ? new SqlError(
                            Kind.LOCKED, "a query has held the table for too long; try again when that has ended")
                    : new SqlError(Kind.SERVER, Server.describe(failure).replaceAll(PARTITION, "the table"));
        }
    }

    private void execute(Definition definition, Script.Entry entry, Predicate<Statement> expected)
            throws SqlError, SQLException {
        Statement statement = entry.parse(
                context(dictionary.rdareas().stream().map(Rdarea::name).toList()));
        if (!expected.test(statement)) {
            throw new SqlError(Kind.INVALID, "the statement is about something else");
        }
        if (statement instanceof Statement.CreateTable create) {
            new Tables(definition)
                    .create(
                            create.parsed().placed()
                                    ? create
                                    : (Statement.CreateTable) entry.parse(
                                            context(dictionary.rdareaStates().leastUsedFirst(account))));
        } else if (statement instanceof Statement.AlterTable alter) {
            new TableChange(definition, definition.own(alter.table()), alter.alteration()).run();
        } else if (statement instanceof Statement.DropTable drop) {
            new Tables(definition).drop(drop.table());
        } else if (statement instanceof Statement.CreateIndex create) {
            new IndexDefinitions(definition).create(create);
        } else if (statement instanceof Statement.DropIndex drop) {
            new IndexDefinitions(definition).drop(drop.index());
        } else if (statement instanceof Statement.CreateView create) {
            new Views(definition).create(create);
        } else if (statement instanceof Statement.DropView drop) {
            new Views(definition).drop(drop.name());
        } else if (statement instanceof Statement.Comment comment) {
            new Comments(definition).set(comment);
        } else if (statement instanceof Statement.CreateRoutine create) {
            new Routines(definition).create(create);
        } else if (statement instanceof Statement.DropRoutine drop) {
            new Routines(definition).drop(drop);
        } else if (statement instanceof Statement.CreateSchema create) {
            new Schemas(definition).create(create.owner());
        } else if (statement instanceof Statement.DropSchema drop) {
            new Schemas(definition).drop(drop.owner());
        } else if (statement instanceof Statement.CreateSequence create) {
            new Schemas(definition).require(create.name());
            dictionary.sequences().create(create, entry.source());
        } else if (statement instanceof Statement.DropSequence drop) {
            account.requireToActAs(drop.name().owner(), "drop " + drop.name());
            dictionary.sequences().drop(drop.name());
        } else {
            new Grants(definition).run(statement);
        }
    }

    private ScriptContext context(List<String> rdareas) {
        return new ScriptContext(account.name(), dictionary.encoding(), rdareas, trailingNames);
    }
}
