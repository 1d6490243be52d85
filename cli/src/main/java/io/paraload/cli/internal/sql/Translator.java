package io.paraload.cli.internal.sql;

import io.paraload.cli.internal.sql.SqlToken.Kind;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.table.Names;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.BaseStatement;
import org.postgresql.core.QueryExecutor;
import org.postgresql.core.TransactionState;

/**
 * Finds the reading of one statement that the server accepts. The server only analyzes each, and the statement as written comes
 * first, so valid PostgreSQL does not change, unless it adds months or the like to a date. Then come HiRDB's phrases, and then its names.
 */
final class Translator {
    private static final int MAX_READINGS = 1000;
    private static final int MAX_NAME_PARTS = 4;
    private static final String UNDEFINED_FUNCTION = "42883";

    /** An unknown table, column, schema, type or function. */
    private static final Set<String> UNKNOWN_NAME = Set.of("42P01", "42703", "3F000", "42704", UNDEFINED_FUNCTION);

    /** The server looks up their names only when it runs them, which does no harm. */
    private static final Set<String> TRIED_BY_RUNNING = Set.of("LOCK", "ANALYZE");

    /** In a definition a quoted name may be a new one, and pddef's tables are not pdsql's to alter. */
    private static final Set<String> WITH_HIRDB_NAMES = Set.of(
            "SELECT", "WITH", "TABLE", "VALUES", "INSERT", "UPDATE", "DELETE", "MERGE", "EXPLAIN", "DECLARE", "LOCK",
            "ANALYZE");

    private final BaseConnection connection;
    private final SqlStatement statement;
    private final Reading reading;
    private final Consumer<String> warnings;

    /** For each name that was unknown in the other case, by its first token: that error, and how many spellings were tried. */
    private final Map<Integer, StatementFailure> unknownNames = new HashMap<>();

    private final Map<Integer, Integer> spellingCounts = new HashMap<>();

    /** The connection is in auto-commit mode, or in a transaction. */
    Translator(BaseConnection connection, SqlStatement statement, Consumer<String> warnings) {
        this.warnings = warnings;
        this.connection = connection;
        this.statement = statement;
        this.reading = new Reading(statement);
    }

    Reading translate() throws SQLException, StatementFailure {
        Reading phrases = HirdbSyntax.rewrite(statement);
        List<Integer> names = swappable(0, statement.tokens().size());
        boolean mayCallValue = IntStream.range(0, statement.tokens().size()).anyMatch(this::isValueCall);
        if (phrases.isAsWritten()
                && names.isEmpty()
                && !mayCallValue
                && !statement.verb().equals("LOCK")) {
            return reading;
        }
        StatementFailure failure = analyze(reading);
        if (failure == null && HirdbSyntax.addsOtherThanDays(statement) && analyze(phrases) == null) {
            return phrases;
        }
        if (failure == null && HirdbSyntax.storesHex(statement) && analyze(phrases) == null) {
            warnings.accept("X'...' is a bit string in PostgreSQL, which a text column stores as ones and zeros;"
                    + " write the text itself if you mean that");
        }
        if (failure != null && !phrases.isAsWritten()) {
            reading.copyFrom(phrases);
            failure = analyze(reading);
        }
        boolean swapped = false;
        for (int count = 0; failure != null; count++) {
            if (count == MAX_READINGS) {
                throw new StatementFailure(
                        failure.tokenIndex(),
                        "none of " + MAX_READINGS + " readings of the statement is valid; write COALESCE for VALUE,"
                                + " and the names as PostgreSQL has them");
            }
            if (!UNKNOWN_NAME.contains(failure.state())) {
                throw failure;
            }
            if (failure.state().equals(UNDEFINED_FUNCTION) && isValueCall(failure.tokenIndex())) {
                reading.replace(failure.tokenIndex(), "coalesce");
            } else if (!swapped && !names.isEmpty()) {
                swapped = true;
                names.forEach(this::swap);
                refuseAmbiguousHex();
            } else {
                respell(failure);
            }
            failure = analyze(reading);
        }
        return reading;
    }

    private boolean isValueCall(int index) {
        return statement.lengthAt(index, "VALUE (") > 0;
    }

    /** The tokens in that range that are quoted names in one case. */
    private List<Integer> swappable(int from, int to) {
        return !WITH_HIRDB_NAMES.contains(statement.verb())
                ? List.of()
                : IntStream.range(from, to)
                        .filter(index -> {
                            SqlToken token = statement.at(index);
                            return token.kind() == Kind.QUOTED_NAME
                                    && !Names.toPostgres(token.name()).equals(token.name())
                                    && statement.lengthAt(index - 1, "COLLATE") == 0;
                        })
                        .boxed()
                        .toList();
    }

    private void swap(int index) {
        reading.replace(
                index, Sql.identifier(Names.toPostgres(statement.at(index).name())));
    }

    /** PostgreSQL would store it as a string of ones and zeros. */
    private void refuseAmbiguousHex() throws StatementFailure {
        for (int i = 0; i < statement.tokens().size(); i++) {
            if (HirdbSyntax.isAmbiguousHex(statement.at(i))) {
                throw new StatementFailure(
                        i, "X'...' is translated only for ASCII; write the text itself, or '\\x...' for binary data");
            }
        }
    }

    /** Takes the next way to leave parts of the unknown name as written, since a statement may also name PostgreSQL's own objects. */
    private void respell(StatementFailure failure) throws StatementFailure {
        int start = failure.tokenIndex();
        int end = start + 1;
        while (statement.lengthAt(end, ".") > 0 && end - start < 2 * MAX_NAME_PARTS - 1) {
            end += 2;
        }
        List<Integer> parts = swappable(start, end);
        unknownNames.putIfAbsent(start, failure);
        int asWritten = spellingCounts.merge(start, 1, Integer::sum);
        if (asWritten >= 1 << parts.size()) {
            throw unknownNames.getOrDefault(start, failure);
        }
        for (int part = 0; part < parts.size(); part++) {
            if ((asWritten & (1 << part)) == 0) {
                swap(parts.get(part));
            } else {
                reading.restore(parts.get(part));
            }
        }
    }

    /** Returns the server's objection, and leaves the transaction as it was. */
    private @Nullable StatementFailure analyze(Reading tried) throws SQLException {
        boolean inTransaction = connection.getTransactionState() != TransactionState.IDLE;
        StatementFailure objection = null;
        Sql.execute(connection, inTransaction ? "savepoint paraload_reading" : "begin");
        try (Statement probe = connection.createStatement()) {
            probe.setEscapeProcessing(false);
            int flags = TRIED_BY_RUNNING.contains(statement.verb()) ? 0 : QueryExecutor.QUERY_DESCRIBE_ONLY;
            ((BaseStatement) probe).executeWithFlags(tried.sql(), flags | QueryExecutor.QUERY_ONESHOT);
        } catch (SQLException failure) {
            if (connection.isClosed()) {
                throw failure;
            }
            objection = new StatementFailure(tried, failure);
        }
        Sql.execute(connection, inTransaction ? "rollback to paraload_reading; release paraload_reading" : "rollback");
        return objection;
    }
}
