package io.paraload.dictionary.internal.parser;

import io.paraload.dictionary.internal.lexer.Token;
import io.paraload.dictionary.internal.lexer.Tokens;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.SqlText;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.TableName;
import java.util.stream.Stream;

/** Parses the head of a procedure or a trigger. Its body is never run, and is kept as it was written. */
record RoutineParser(Tokens tokens, String script) {
    Statement procedure(TableName name) throws SqlError {
        int rest = tokens.peek().offset();
        tokens.expect("(");
        int parameterCount = tokens.isAt(")") ? 0 : 1;
        for (int depth = 1; depth > 0; ) {
            if (tokens.peek().kind() == Token.Kind.END) {
                throw tokens.unexpected("')'");
            }
            Token token = tokens.take();
            depth += token.is("(") ? 1 : token.is(")") ? -1 : 0;
            parameterCount += depth == 1 && token.is(",") ? 1 : 0;
        }
        String head = name.owner().equals(TableName.PUBLIC)
                ? "CREATE PUBLIC PROCEDURE " + SqlText.name(name.name())
                : "CREATE PROCEDURE " + SqlText.name(name);
        return new Statement.CreateRoutine(
                Statement.RoutineKind.PROCEDURE, name, parameterCount, null, head + " " + textFrom(rest));
    }

    Statement trigger() throws SqlError {
        TableName name = tokens.qualifiedName("a trigger name");
        int rest = tokens.peek().offset();
        if (!tokens.accept("BEFORE", "AFTER")) {
            throw tokens.unexpected("BEFORE or AFTER");
        }
        if (tokens.accept("UPDATE OF")) {
            tokens.commaList(tokens::column);
        } else if (!tokens.accept("INSERT", "UPDATE", "DELETE")) {
            throw tokens.unexpected("INSERT, UPDATE or DELETE");
        }
        tokens.expect("ON");
        TableName table = tokens.qualifiedName("a table name", name.owner());
        return new Statement.CreateRoutine(
                Statement.RoutineKind.TRIGGER,
                name,
                0,
                table,
                "CREATE TRIGGER " + SqlText.name(name) + " " + textFrom(rest));
    }

    private String textFrom(int offset) throws SqlError {
        if (tokens.peek().kind() == Token.Kind.END) {
            throw tokens.unexpected("a body");
        }
        while (tokens.peek().kind() != Token.Kind.END) {
            if (Stream.of("CREATE PROCEDURE", "CREATE PUBLIC PROCEDURE", "CREATE TRIGGER", "CREATE FUNCTION")
                    .anyMatch(tokens::isAt)) {
                throw tokens.peek()
                        .error(
                                SqlError.Kind.SYNTAX,
                                "the procedure or trigger before this one lacks its END_PROC; neither has run, nor any statement between them");
            }
            tokens.take();
        }
        return script.substring(offset, tokens.peek().offset()).stripTrailing();
    }
}
