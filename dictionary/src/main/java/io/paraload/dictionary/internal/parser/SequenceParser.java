package io.paraload.dictionary.internal.parser;

import io.paraload.dictionary.internal.lexer.Literals;
import io.paraload.dictionary.internal.lexer.Token;
import io.paraload.dictionary.internal.lexer.Tokens;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.ColumnType;
import io.paraload.format.TypeKind;
import org.jspecify.annotations.Nullable;

/** Parses what follows CREATE SEQUENCE. */
final class SequenceParser {
    private static final ColumnType NUMBER = ColumnType.of(TypeKind.BIGINT);
    private static final int LONG_DIGITS = 18;

    private final Tokens tokens;
    private long largest = Integer.MAX_VALUE;
    private long increment = 1;
    private @Nullable Long start;
    private @Nullable Long min;
    private @Nullable Long max;
    private boolean isPublic;
    private boolean cycles;

    SequenceParser(Tokens tokens) {
        this.tokens = tokens;
    }

    Statement parse() throws SqlError {
        TableName name = tokens.qualifiedName("a sequence name");
        while (clause()) {
            tokens.accept(",");
        }
        long low = min != null ? min : increment > 0 ? 1 : -largest;
        long high = max != null ? max : increment > 0 ? largest : -1;
        return new Statement.CreateSequence(
                name, isPublic, start != null ? start : increment > 0 ? low : high, increment, low, high, cycles);
    }

    private boolean clause() throws SqlError {
        if (tokens.accept("FOR PUBLIC USAGE")) {
            isPublic = true;
        } else if (tokens.accept("AS")) {
            Token at = tokens.peek();
            ColumnType type = TypeParser.parse(tokens);
            largest = switch (type.scale() > 0 ? TypeKind.FLOAT : type.kind()) {
                case SMALLINT -> Short.MAX_VALUE;
                case INTEGER -> Integer.MAX_VALUE;
                case BIGINT -> Long.MAX_VALUE;
                case DECIMAL ->
                    type.length() > LONG_DIGITS ? Long.MAX_VALUE : Long.parseLong("9".repeat(type.length()));
                default -> throw at.invalid("a sequence has whole numbers");
            };
        } else if (tokens.accept("START WITH")) {
            start = number();
        } else if (tokens.accept("INCREMENT BY")) {
            increment = number();
        } else if (tokens.accept("MINVALUE")) {
            min = number();
        } else if (tokens.accept("MAXVALUE")) {
            max = number();
        } else if (tokens.accept("CYCLE")) {
            cycles = true;
        } else if (tokens.accept("LOG INTERVAL")) {
            number();
        } else if (tokens.isAt("IN")) {
            tokens.skipAreas();
        } else {
            return tokens.accept("NO MINVALUE", "NO MAXVALUE", "NO CYCLE");
        }
        return true;
    }

    private long number() throws SqlError {
        return Long.parseLong(Literals.parse(tokens, NUMBER).text());
    }
}
