package io.paraload.cli.internal.sql;

import io.paraload.dictionary.Sql;
import java.io.IOException;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Set;
import java.util.function.Consumer;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.TransactionState;

/**
 * Runs statements one at a time, in the transactions that the server would give them if they came in one message: each
 * statement joins the open transaction or begins one, and one that cannot run in a transaction may still come first.
 */
final class SqlSession implements AutoCloseable {
    static final Set<String> QUERIES = Set.of("SELECT", "WITH", "TABLE", "VALUES");

    /** The statement cannot run in a transaction block, or its routine tried to end one. */
    private static final Set<String> NEEDS_NO_BLOCK = Set.of("25001", "2D000");

    private static final String WRONG_KIND_OF_RELATION = "42809";

    private final BaseConnection connection;
    private final ResultPrinter printer;
    private boolean begunByUser;

    SqlSession(BaseConnection connection, ResultPrinter printer) {
        this.connection = connection;
        this.printer = printer;
    }

    boolean isInTransaction() {
        return connection.getTransactionState() != TransactionState.IDLE;
    }

    /** Whether the script's own BEGIN opened the transaction. */
    boolean isBegunByUser() {
        return begunByUser;
    }

    boolean isLost() throws SQLException {
        return connection.isClosed();
    }

    boolean takesBackslashes() {
        return !connection.getStandardConformingStrings();
    }

    /** The server cannot lock a foreign table, which a table in one RDAREA is. */
    static boolean isLockOfForeignTable(SqlStatement statement, StatementFailure failure) {
        return statement.verb().equals("LOCK")
                && failure.state().equals(WRONG_KIND_OF_RELATION)
                && statement.tokens().stream().noneMatch(token -> token.text().equals(","));
    }

    Reading translate(SqlStatement statement, Consumer<String> warnings) throws SQLException, StatementFailure {
        connection.setAutoCommit(!isInTransaction());
        return new Translator(connection, statement, warnings).translate();
    }

    void run(Reading reading, boolean isLast) throws SQLException, IOException, StatementFailure {
        String verb = reading.statement().verb();
        boolean begins = verb.equals("BEGIN") || verb.equals("START");
        boolean isFirst = !isInTransaction();
        // The driver fetches piecemeal only in a transaction block.
        boolean bare = isFirst && (begins || (isLast && !QUERIES.contains(verb) && !verb.equals("LOCK")));
        try {
            execute(reading, bare);
        } catch (StatementFailure failure) {
            if (bare || !isFirst || !NEEDS_NO_BLOCK.contains(failure.state())) {
                throw failure;
            }
            connection.rollback();
            execute(reading, true);
        }
        begunByUser = isInTransaction() && (begunByUser || begins);
    }

    private void execute(Reading reading, boolean bare) throws IOException, StatementFailure {
        try (Statement statement = connection.createStatement()) {
            connection.setAutoCommit(bare);
            statement.setEscapeProcessing(false);
            statement.setFetchSize(ResultPrinter.FETCHED_ROWS);
            statement.execute(reading.sql());
            printer.print(statement, reading);
        } catch (SQLException failure) {
            throw new StatementFailure(reading, failure);
        }
    }

    void end(boolean commits) throws SQLException {
        if (isInTransaction()) {
            Sql.execute(connection, commits ? "commit" : "rollback");
        }
        begunByUser = false;
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }
}
