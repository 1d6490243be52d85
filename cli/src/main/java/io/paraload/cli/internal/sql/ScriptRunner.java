package io.paraload.cli.internal.sql;

import io.paraload.cli.Refusal;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Password;
import io.paraload.dictionary.internal.ddl.Purge;
import io.paraload.dictionary.sql.SqlError;
import java.io.IOException;
import java.sql.SQLException;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Runs scripts in one session until a statement fails, and then says how far they were committed. */
public final class ScriptRunner implements AutoCloseable {
    private static final String SYNTAX_ERROR = "42601";
    private static final Set<String> DEFINITIONS = Set.of("CREATE", "ALTER", "DROP", "GRANT", "REVOKE");
    private static final Set<String> ROUTINES = Set.of("CALL", "DO");
    private static final Set<String> COMMITS = Set.of("COMMIT", "END");
    private static final Set<String> ENDS_WITHOUT_COMMIT = Set.of("ROLLBACK", "ABORT", "PREPARE");

    private final Logins logins;
    private final ResultPrinter printer;
    private final Function<SQLException, String> wording;
    private Account account;
    private SqlSession session;
    private @Nullable SqlStatement last;
    private @Nullable SqlStatement lastCommitted;

    /** Whether a lost connection leaves it open what was committed. */
    private boolean mayBeCommitting;

    public ScriptRunner(Logins logins, Account account, ResultPrinter printer, Function<SQLException, String> wording)
            throws SQLException, Refusal {
        this.logins = logins;
        this.printer = printer;
        this.wording = wording;
        this.account = account;
        this.session = new SqlSession(logins.connect(account), printer);
    }

    /** Returns false if it ended in EXIT. {@code source} names the script in messages, or is "". */
    public boolean run(String source, String text) throws Refusal, SQLException {
        SqlScript script = new SqlScript(source, text);
        boolean beginsWithQuery = false;
        Optional<SqlStatement> next = script.next(session.takesBackslashes());
        for (; next.isPresent() && !next.get().is("EXIT", "QUIT"); next = script.next(session.takesBackslashes())) {
            SqlStatement statement = next.get();
            beginsWithQuery |= statement.number() == 1 && SqlSession.QUERIES.contains(statement.verb());
            try {
                run(statement, !script.hasNext());
            } catch (StatementFailure failure) {
                throw refusal(statement.place(failure.tokenIndex()), explain(statement, failure), failure);
            } catch (SQLException failure) {
                throw refusal(statement.place(), wording.apply(failure), failure);
            } catch (SqlError | IOException | Refusal failure) {
                throw refusal(statement.place(), String.valueOf(failure.getMessage()), failure);
            }
            last = statement;
        }
        // After a query the whole script is one transaction block, in which a BEGIN changes nothing.
        if (beginsWithQuery || !session.isBegunByUser()) {
            try {
                commit();
            } catch (SQLException failure) {
                throw refusal(
                        "the commit at the end" + (source.isEmpty() ? "" : " of " + source),
                        wording.apply(failure),
                        failure);
            }
        }
        return next.isEmpty();
    }

    private void run(SqlStatement statement, boolean isLast)
            throws StatementFailure, SQLException, SqlError, IOException, Refusal {
        mayBeCommitting = false;
        if (statement.verb().equals("PURGE")) {
            purge(statement);
        } else if (statement.verb().equals("CONNECT")) {
            connect(statement);
        } else if (statement.is("DISCONNECT", "COMMIT RELEASE", "COMMIT WORK RELEASE")) {
            commit();
            reconnect(account);
        } else if (statement.is("ROLLBACK RELEASE", "ROLLBACK WORK RELEASE")) {
            session.end(false);
            reconnect(account);
        } else {
            runOnServer(statement, isLast);
        }
    }

    private void runOnServer(SqlStatement statement, boolean isLast)
            throws StatementFailure, SQLException, IOException {
        Reading reading;
        try {
            reading = session.translate(statement, text -> warn(statement, text));
        } catch (StatementFailure failure) {
            if (!SqlSession.isLockOfForeignTable(statement, failure)) {
                throw failure;
            }
            warn(statement, "the table is not partitioned, so it cannot be locked; going on without the lock");
            return;
        }
        String verb = statement.verb();
        mayBeCommitting = COMMITS.contains(verb) || (!session.isInTransaction() && !SqlSession.QUERIES.contains(verb));
        session.run(reading, isLast);
        if (COMMITS.contains(verb) || (!session.isInTransaction() && !ENDS_WITHOUT_COMMIT.contains(verb))) {
            lastCommitted = statement;
        }
    }

    private void warn(SqlStatement statement, String text) {
        logins.warnings().accept("pdsql: " + statement.place() + ": " + text);
    }

    private void commit() throws SQLException {
        if (session.isInTransaction()) {
            mayBeCommitting = true;
            session.end(true);
            mayBeCommitting = false;
            lastCommitted = last;
        }
    }

    private void requireNoBegin(SqlStatement statement) throws StatementFailure {
        if (session.isBegunByUser()) {
            throw new StatementFailure(
                    0, statement.verb() + " commits, so it cannot follow BEGIN; put COMMIT before it");
        }
    }

    private void purge(SqlStatement statement) throws StatementFailure, SQLException, SqlError {
        PurgeStatement parsed = PurgeStatement.parse(statement, account.name());
        if (logins.backEnd() != null) {
            throw new StatementFailure(0, "PURGE TABLE empties the table on every server; run it without --server");
        }
        requireNoBegin(statement);
        try (Dictionary dictionary = Dictionary.open(logins.cluster().servers())) {
            Purge purge = new Purge(dictionary, account, parsed.table());
            purge.check();
            commit(); // Else it would wait for this session's own locks.
            for (String server : purge.run(parsed.waits())) {
                logins.warnings()
                        .accept("pdsql: " + server
                                + " did not answer; the purge is committed, and takes effect there once it is back");
            }
        }
        lastCommitted = statement;
        printer.printDone(0);
    }

    private void connect(SqlStatement statement) throws StatementFailure, SQLException, Refusal {
        int size = statement.tokens().size();
        int passwordAt = 2 + statement.lengthAt(2, "IDENTIFIED BY", "USING");
        if (size > 1 && (!statement.at(1).isName() || size != (passwordAt == 2 ? 2 : passwordAt + 1))) {
            throw new StatementFailure(0, "expected CONNECT [USER [IDENTIFIED BY PASSWORD]], and then ';'");
        }
        requireNoBegin(statement);
        Account next = size == 1
                ? account
                : logins.signIn(
                        statement.at(1).name(),
                        new Password(statement.at(passwordAt).text()));
        commit();
        reconnect(next);
    }

    private void reconnect(Account next) throws SQLException, Refusal {
        SqlSession old = session;
        session = new SqlSession(logins.connect(next), printer);
        account = next;
        old.close();
        printer.printDone(0);
    }

    private String explain(SqlStatement statement, StatementFailure failure) {
        return wording.apply(failure.failure())
                + (failure.state().equals(SYNTAX_ERROR) && DEFINITIONS.contains(statement.verb())
                        ? "; HiRDB's definition SQL is for pddef"
                        : "")
                + (mayBeCommitting && ROUTINES.contains(statement.verb()) ? "; what it committed itself stays" : "");
    }

    private Refusal refusal(String place, String cause, Exception failure) throws SQLException {
        String outcome = lastCommitted == null
                ? "nothing was committed before it"
                : "the last commit was after " + lastCommitted.place() + ", and what ran since then was rolled back";
        if (mayBeCommitting && session.isLost()) {
            outcome = "the transaction that was ending may have been committed; "
                    + (lastCommitted == null
                            ? "no earlier one was"
                            : "the one before it ended after " + lastCommitted.place());
        }
        return new Refusal(place + ": " + cause + "\n" + outcome + "; nothing after it ran", failure);
    }

    /** Call it after the last script. */
    public void warnOfOpenTransaction() {
        if (session.isInTransaction()) {
            logins.warnings().accept("pdsql: BEGIN has no COMMIT, so its transaction was rolled back");
        }
    }

    @Override
    public void close() throws SQLException {
        session.close();
    }
}
