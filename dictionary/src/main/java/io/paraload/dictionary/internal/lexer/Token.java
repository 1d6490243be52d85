package io.paraload.dictionary.internal.lexer;

import io.paraload.dictionary.sql.SqlError;

/**
 * A piece of a statement.
 *
 * @param text without quotes, and for a bare word in upper case
 * @param offset where it begins in the script
 * @param written as it stands there, with its quotes
 * @param spaced whether a blank or a comment comes before it
 */
public record Token(Kind kind, String text, int offset, String written, boolean spaced) {
    public enum Kind {
        WORD,
        QUOTED_NAME,
        STRING,
        HEX,
        NUMBER,
        SYMBOL,
        /** A quote or comment that never closes; the text says which. */
        UNCLOSED,
        END
    }

    public boolean is(String wordOrSymbol) {
        return (kind == Kind.WORD || kind == Kind.SYMBOL) && text.equals(wordOrSymbol);
    }

    public boolean isName() {
        return kind == Kind.WORD || kind == Kind.QUOTED_NAME;
    }

    /** The same place in the statement, now known to hold that name. */
    Token asName(String name, String spelled) {
        return new Token(Kind.QUOTED_NAME, name, offset, spelled, spaced);
    }

    public SqlError error(SqlError.Kind errorKind, String message) {
        return new SqlError(errorKind, offset, message);
    }

    public SqlError invalid(String message) {
        return error(SqlError.Kind.INVALID, message);
    }

    public String describe() {
        String shown = text.length() > 40 ? text.substring(0, 40) + "..." : text;
        return switch (kind) {
            case END -> "the end of the statement";
            case QUOTED_NAME -> '"' + shown + '"';
            case STRING, SYMBOL -> "'" + shown + "'";
            case HEX -> "X'" + shown + "'";
            case WORD, NUMBER, UNCLOSED -> shown;
        };
    }
}
