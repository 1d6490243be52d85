package io.paraload.dictionary.internal.parser;

import io.paraload.dictionary.internal.lexer.Literals;
import io.paraload.dictionary.internal.lexer.Token;
import io.paraload.dictionary.internal.lexer.Tokens;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.SqlText;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.ColumnDefinition.DefaultKind;
import io.paraload.format.ColumnType;
import io.paraload.format.Constant;
import io.paraload.format.TypeKind;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Parses the clauses after a column's type, in any order. */
final class ColumnParser {
    private final Tokens tokens;
    private final String name;
    private ColumnType type;
    private boolean notNull;
    private DefaultKind defaultKind = DefaultKind.NONE;
    private @Nullable Constant defaultValue;
    private final List<String> storage = new ArrayList<>();
    private String characterSet = "";
    private String defaultClause = "";
    private String nullClause = "";
    private String updateClause = "";

    ColumnParser(Tokens tokens, String name, ColumnType type, boolean notNull) {
        this.tokens = tokens;
        this.name = name;
        this.type = type;
        this.notNull = notNull;
    }

    ColumnDefinition finish() {
        return new ColumnDefinition(name, type, notNull, defaultKind, defaultValue);
    }

    TableText.Column text() {
        return new TableText.Column(
                name,
                type,
                SqlText.words(characterSet, String.join(" ", storage)),
                defaultClause,
                nullClause,
                updateClause);
    }

    /** Parses one clause, if one comes next. */
    boolean clause() throws SqlError {
        Token start = tokens.peek();
        int mark = tokens.mark();
        if (tokens.accept("NOT NULL")) {
            notNull = true;
            nullClause = "NOT NULL";
        } else if (tokens.accept("NULL")) {
            if (notNull) {
                throw start.invalid("the column " + name + " cannot be both NULL and NOT NULL or FIX");
            }
        } else if (tokens.accept("WITH DEFAULT", "DEFAULT", "SYSTEM GENERATED")) {
            parseDefault(start);
            defaultClause = tokens.spelledSince(mark);
        } else if (tokens.accept("UPDATE ONLY FROM NULL", "UPDATE")) {
            updateClause = tokens.spelledSince(mark);
        } else if (tokens.accept("CHARACTER SET")) {
            tokens.accept("MASTER .");
            boolean utf16 = tokens.isAt("UTF16") && !type.kind().isNational() && type.kind() != TypeKind.TEXT;
            if (!type.kind().isText() || !tokens.accept("EBCDIK", "UTF16", "DEFAULT")) {
                throw tokens.unexpected("EBCDIK or UTF16, after a string type");
            }
            characterSet = tokens.spelledSince(mark);
            type = type.withUtf16(utf16);
            defaultValue = defaultValue == null ? null : Constant.parse(type, defaultValue.text());
            if (!utf16) {
                tokens.warnings()
                        .add("CHARACTER SET has no effect: " + name + " is read, and its bytes are counted, in "
                                + tokens.encoding().label());
            }
        } else if (storageClause()) {
            storage.add(tokens.spelledSince(mark));
        } else {
            return false;
        }
        return true;
    }

    private boolean storageClause() throws SqlError {
        if (type.kind() == TypeKind.BLOB && tokens.isAt("IN")) {
            tokens.skipAreas();
        } else if (tokens.accept("COMPRESSED")) {
            if (tokens.accept("BY")) {
                tokens.integer("the compression size", 1, Integer.MAX_VALUE);
                tokens.accept("K", "M", "G");
            }
        } else {
            return tokens.accept(
                    "NO SPLIT",
                    "SUPPRESS",
                    "RECOVERY ALL",
                    "RECOVERY PARTIAL",
                    "RECOVERY NO",
                    "RECOVERY",
                    "FOR RESERVED");
        }
        return true;
    }

    private void parseDefault(Token start) throws SqlError {
        if (type.needsServer()) {
            throw start.invalid("a column of type " + type + " has no default");
        }
        if (!defaultClause.isEmpty()) {
            throw start.invalid("the column " + name + " has two defaults");
        }
        if (start.is("SYSTEM")) {
            useSpecial(start, DefaultKind.NOW, type.kind() == TypeKind.DATE || type.kind() == TypeKind.TIME);
        } else if (start.is("WITH") || !givenDefault()) {
            useTypeDefault();
        }
    }

    private boolean givenDefault() throws SqlError {
        Token start = tokens.peek();
        TypeKind kind = type.kind();
        if (tokens.accept("CURRENT_DATE", "CURRENT DATE")) {
            useSpecial(start, DefaultKind.NOW, kind == TypeKind.DATE);
        } else if (tokens.accept("CURRENT_TIME", "CURRENT TIME")) {
            useSpecial(start, DefaultKind.NOW, kind == TypeKind.TIME);
        } else if (tokens.accept("CURRENT_TIMESTAMP", "CURRENT TIMESTAMP")) {
            TypeParser.precision(tokens, 0);
            tokens.accept("USING BES");
            useSpecial(start, DefaultKind.NOW, kind == TypeKind.TIMESTAMP || kind == TypeKind.TIMESTAMPTZ);
        } else if (tokens.accept("USER")) {
            useSpecial(start, DefaultKind.USER, kind.isText());
        } else if (Literals.isNext(tokens)) {
            useConstant(Literals.parse(tokens, type));
        } else {
            return tokens.accept("NULL");
        }
        return true;
    }

    private void useSpecial(Token start, DefaultKind kind, boolean suits) throws SqlError {
        if (!suits) {
            throw start.invalid("this default does not suit a column of type " + type);
        }
        defaultKind = kind;
    }

    private void useTypeDefault() {
        switch (type.kind()) {
            case DATE, TIME, TIMESTAMP, TIMESTAMPTZ -> defaultKind = DefaultKind.NOW;
            case BINARY, BLOB, TEXT -> useConstant(Constant.parse(type, ""));
            case UUID -> useConstant(Constant.parse(type, "00000000-0000-0000-0000-000000000000"));
            default -> useConstant(Constant.parse(type, type.kind().isText() ? " " : "0"));
        }
    }

    private void useConstant(Constant value) {
        defaultKind = DefaultKind.CONSTANT;
        defaultValue = value;
    }
}
