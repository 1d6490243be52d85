package io.paraload.cli.internal.sql;

import java.sql.SQLException;

/** A statement's failure, and the token at which it was found. */
final class StatementFailure extends Exception {
    private static final long serialVersionUID = 1;

    private final SQLException failure;
    private final int tokenIndex;

    StatementFailure(Reading reading, SQLException failure) {
        this(reading.culpritOf(failure), failure);
    }

    StatementFailure(int tokenIndex, String message) {
        this(tokenIndex, new SQLException(message));
    }

    private StatementFailure(int tokenIndex, SQLException failure) {
        super(failure);
        this.failure = failure;
        this.tokenIndex = tokenIndex;
    }

    SQLException failure() {
        return failure;
    }

    String state() {
        return String.valueOf(failure.getSQLState());
    }

    /** -1 if that is not known. */
    int tokenIndex() {
        return tokenIndex;
    }
}
