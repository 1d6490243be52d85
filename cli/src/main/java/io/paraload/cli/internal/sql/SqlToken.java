package io.paraload.cli.internal.sql;

import io.paraload.dictionary.table.Names;

/**
 * A token as PostgreSQL would cut it.
 *
 * @param gap the blanks and comments before it
 */
record SqlToken(Kind kind, String gap, String text) {
    static final SqlToken NONE = new SqlToken(Kind.OTHER, "", "");

    enum Kind {
        WORD,
        QUOTED_NAME,
        /** With its prefix, as in X'41'. */
        STRING,
        NUMBER,
        OTHER
    }

    /** A word in upper case, and any other token as it is. */
    String key() {
        return kind == Kind.WORD ? Names.upperCase(text) : text;
    }

    boolean isName() {
        return kind == Kind.WORD || kind == Kind.QUOTED_NAME;
    }

    /** As HiRDB reads it. */
    String name() {
        return Names.fold(text);
    }
}
