package io.paraload.api;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.RdareaResult;
import java.util.Optional;

/**
 * A load has failed. The table is as it was, except where {@link #result} counts loaded rows or {@link #isInDoubt} is
 * true. The message says what to do, and names options as the {@code pdparaload} command does.
 */
public final class LoadException extends Exception {
    private static final long serialVersionUID = 1;

    public enum Kind {
        /** The input cannot be read, or its format cannot be told, or it changed during the load. */
        INPUT,
        /** There is no such table, or it cannot be loaded as asked. */
        TABLE,
        /** The user lacks a privilege. */
        PERMISSION,
        /** Another load or session holds the table. A later try may succeed. */
        LOCKED,
        /** More rows were rejected than are allowed. */
        TOO_MANY_ERRORS,
        /** The rejects cannot be written. */
        REJECTS_FILE,
        /** The earlier load cannot be resumed. */
        RESUME,
        CANCELLED,
        /** The server refused the login or the rows, or a connection was lost. See {@link LoadException#sqlState}. */
        DATABASE
    }

    private final Kind kind;
    private final String sqlState;
    private final boolean inDoubt;
    private final transient LoadResult result;

    LoadException(LoadFailure failure, io.paraload.coordinator.LoadResult result) {
        // The engine's words are those of a command.
        super(
                failure.reason() == LoadFailure.Reason.CANCELLED ? "the load was cancelled" : failure.getMessage(),
                failure.getCause());
        this.kind = switch (failure.reason()) {
            case INPUT -> Kind.INPUT;
            case TABLE -> Kind.TABLE;
            case RIGHTS -> Kind.PERMISSION;
            case LOCKED, TABLE_BUSY -> Kind.LOCKED;
            case TOO_MANY_ERRORS -> Kind.TOO_MANY_ERRORS;
            case ERROR_FILE -> Kind.REJECTS_FILE;
            case RESUME -> Kind.RESUME;
            case CANCELLED -> Kind.CANCELLED;
            case CLUSTER, WORKER -> Kind.DATABASE;
        };
        this.sqlState = failure.sqlState();
        this.inDoubt = result.rdareas().stream().anyMatch(part -> part.state() == RdareaResult.State.PENDING);
        this.result = new LoadResult(result);
    }

    /** For a load that has not begun. */
    LoadException(LoadFailure failure) {
        this(failure, io.paraload.coordinator.LoadResult.refused(failure));
    }

    public Kind kind() {
        return kind;
    }

    /** PostgreSQL's code for the error behind this one, such as 23505 for a duplicate key. */
    public Optional<String> sqlState() {
        return sqlState.isEmpty() ? Optional.empty() : Optional.of(sqlState);
    }

    /** Whether the server was lost during the commit, so that rows may be committed. A load with {@link Loader.Builder#resume} finishes it. */
    public boolean isInDoubt() {
        return inDoubt;
    }

    /** How far the load came, and where its rejects are. */
    public LoadResult result() {
        return result;
    }
}
