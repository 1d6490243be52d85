package io.paraload.dictionary.internal.parser;

import io.paraload.dictionary.internal.lexer.Token;
import io.paraload.dictionary.internal.lexer.Tokens;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.format.ColumnType;
import io.paraload.format.TypeKind;
import java.util.List;

/** Parses a column's type, with HiRDB's limits and defaults. */
final class TypeParser {
    private static final int MAX_CHAR_BYTES = 30_000;
    private static final int MAX_VARCHAR_BYTES = 32_000;
    private static final int MAX_DECIMAL_DIGITS = 38;
    private static final int DEFAULT_DECIMAL_DIGITS = 15;
    private static final int MAX_ELEMENTS = 30_000;

    private record Spellings(TypeKind kind, List<String> phrases) {}

    /** A phrase comes before any that it begins with. */
    private static final List<Spellings> TYPES = List.of(
            type(TypeKind.SMALLINT, "SMALLINT"),
            type(TypeKind.INTEGER, "INTEGER", "INT"),
            type(TypeKind.DECIMAL, "LARGE DECIMAL", "LARGE DEC", "DECIMAL", "DEC", "NUMERIC"),
            type(TypeKind.FLOAT, "FLOAT", "DOUBLE PRECISION"),
            type(TypeKind.SMALLFLT, "SMALLFLT", "REAL"),
            type(TypeKind.VARCHAR, "LONG VARCHAR", "VARCHAR", "CHARACTER VARYING", "CHAR VARYING"),
            type(TypeKind.CHAR, "CHARACTER", "CHAR"),
            type(TypeKind.MVARCHAR, "MVARCHAR"),
            type(TypeKind.MCHAR, "MCHAR"),
            type(TypeKind.NVARCHAR, "NVARCHAR", "NCHAR VARYING", "NATIONAL CHARACTER VARYING", "NATIONAL CHAR VARYING"),
            type(TypeKind.NCHAR, "NCHAR", "NATIONAL CHARACTER", "NATIONAL CHAR"),
            type(TypeKind.DATE, "DATE"),
            type(TypeKind.TIME, "TIME"),
            type(TypeKind.TIMESTAMP, "TIMESTAMP"),
            type(TypeKind.INTERVAL_YEAR_TO_DAY, "INTERVAL YEAR TO DAY"),
            type(TypeKind.INTERVAL_HOUR_TO_SECOND, "INTERVAL HOUR TO SECOND"),
            type(TypeKind.BLOB, "BLOB", "BINARY LARGE OBJECT"),
            type(TypeKind.BINARY, "BINARY"),
            type(TypeKind.BIGINT, "BIGINT"),
            type(TypeKind.BOOLEAN, "BOOLEAN"),
            type(TypeKind.TEXT, "TEXT"),
            type(TypeKind.TIMESTAMPTZ, "TIMESTAMPTZ"),
            type(TypeKind.UUID, "UUID"),
            type(TypeKind.XML, "XML"));

    private TypeParser() {}

    private static Spellings type(TypeKind kind, String... phrases) {
        return new Spellings(kind, List.of(phrases));
    }

    static ColumnType parse(Tokens tokens) throws SqlError {

        for (Spellings type : TYPES) {
            if (tokens.accept(type.phrases().toArray(String[]::new))) {
                return withSize(tokens, type.kind());
            }
        }
        throw tokens.unexpected("a data type");
    }

    /** Takes ARRAY and its size, if they come next. */
    static ColumnType repeated(Tokens tokens, ColumnType type) throws SqlError {
        Token start = tokens.peek();
        if (!tokens.accept("ARRAY")) {
            return type;
        }
        if (type.kind().isBinary() || type.kind() == TypeKind.XML) {
            throw start.invalid("a column of type " + type + " cannot be repeated");
        }
        tokens.expect("[");
        int maxElements = tokens.integer("the number of elements", 2, MAX_ELEMENTS);
        tokens.expect("]");
        return new ColumnType(type.kind(), type.length(), type.scale(), maxElements);
    }

    static boolean isNext(Tokens tokens) {
        return TYPES.stream().flatMap(type -> type.phrases().stream()).anyMatch(tokens::isAt);
    }

    private static ColumnType withSize(Tokens tokens, TypeKind kind) throws SqlError {
        int characterBytes = kind.isNational() ? 2 : 1;
        return switch (kind) {
            case CHAR, MCHAR, NCHAR ->
                new ColumnType(kind, tokens.isAt("(") ? length(tokens, MAX_CHAR_BYTES / characterBytes) : 1, 0);
            case VARCHAR, MVARCHAR, NVARCHAR ->
                new ColumnType(kind, length(tokens, MAX_VARCHAR_BYTES / characterBytes), 0);
            case BINARY -> new ColumnType(kind, length(tokens, Integer.MAX_VALUE), 0);
            case BLOB ->
                new ColumnType(
                        kind, tokens.isAt("(") ? tokens.parenthesized(() -> lobLength(tokens)) : Integer.MAX_VALUE, 0);
            case DECIMAL ->
                tokens.isAt("(")
                        ? tokens.parenthesized(() -> decimal(tokens))
                        : new ColumnType(kind, DEFAULT_DECIMAL_DIGITS, 0);
            case TIMESTAMP -> new ColumnType(kind, 0, precision(tokens, 0));
            case TIMESTAMPTZ -> new ColumnType(kind, 0, precision(tokens, 6));
            default -> ColumnType.of(kind);
        };
    }

    private static int length(Tokens tokens, int max) throws SqlError {
        if (!tokens.isAt("(")) {
            throw tokens.unexpected("a length in parentheses");
        }
        return tokens.parenthesized(() -> tokens.integer("the length", 1, max));
    }

    private static int lobLength(Tokens tokens) throws SqlError {
        long count = tokens.integer("the length", 1, Integer.MAX_VALUE);
        int shift = tokens.accept("K") ? 10 : tokens.accept("M") ? 20 : tokens.accept("G") ? 30 : 0;
        return (int) Math.min(count << shift, Integer.MAX_VALUE);
    }

    private static ColumnType decimal(Tokens tokens) throws SqlError {
        int digits = tokens.integer("the precision", 1, MAX_DECIMAL_DIGITS);
        return new ColumnType(
                TypeKind.DECIMAL, digits, tokens.accept(",") ? tokens.integer("the scale", 0, digits) : 0);
    }

    static int precision(Tokens tokens, int ifOmitted) throws SqlError {
        return tokens.isAt("(") ? tokens.parenthesized(() -> tokens.integer("the precision", 0, 6)) : ifOmitted;
    }
}
