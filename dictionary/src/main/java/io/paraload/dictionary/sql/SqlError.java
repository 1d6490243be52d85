package io.paraload.dictionary.sql;

import io.paraload.format.internal.Internal;

/** A statement that was not carried out. The message is for the user. */
public final class SqlError extends Exception {
    private static final long serialVersionUID = 1;

    public enum Kind {
        SYNTAX,
        NOT_FOUND,
        ALREADY_DEFINED,
        INVALID,
        UNSUPPORTED,
        LOCKED,
        SERVER,
        DENIED
    }

    private final Kind kind;
    private final int offset;
    private final String unquoted;

    /** For a statement as a whole. */
    public SqlError(Kind kind, String message) {
        this(kind, -1, message);
    }

    @Internal
    public SqlError(Kind kind, int offset, String message) {
        this(kind, offset, message, "");
    }

    /** {@code found} quotes the script, or is "". */
    @Internal
    public SqlError(Kind kind, int offset, String message, String found) {
        super(found.isEmpty() ? message : message + ", found " + found);
        this.unquoted = message;
        this.kind = kind;
        this.offset = offset;
    }

    public Kind kind() {
        return kind;
    }

    /** The index of the offending character in the script, or -1. */
    public int offset() {
        return offset;
    }

    /** The message without the word that was found, for a statement that may hold a password. */
    @Internal
    public String messageWithoutQuote() {
        return unquoted;
    }
}
