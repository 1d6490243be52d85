package io.paraload.dictionary.sql;

import io.paraload.dictionary.table.TableName;
import io.paraload.format.TextEncoding;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** The tokens of one statement, and the small pieces of grammar that every part of it uses. */
final class Tokens {
    /** PostgreSQL would cut a longer name. HiRDB's own limit, 30 bytes, is not enforced. */
    private static final int MAX_NAME_BYTES = 63;

    private final List<Token> tokens;
    private final ScriptContext context;
    private final List<String> warnings = new ArrayList<>();
    private int position;

    /** The last token is an END. */
    Tokens(List<Token> tokens, ScriptContext context) {
        this.tokens = tokens;
        this.context = context;
    }

    interface Rule<T> {
        T parse() throws SqlError;
    }

    ScriptContext context() {
        return context;
    }

    TextEncoding encoding() {
        return context.encoding();
    }

    List<String> warnings() {
        return warnings;
    }

    Token peek() {
        return peek(0);
    }

    Token peek(int ahead) {
        return tokens.get(Math.min(position + ahead, tokens.size() - 1));
    }

    Token take() {
        Token token = peek();
        position++;
        return token;
    }

    /** Whether these words or symbols, separated by blanks, come next. */
    boolean isAt(String phrase) {
        String[] words = phrase.split(" ", -1);
        for (int i = 0; i < words.length; i++) {
            if (!peek(i).is(words[i])) {
                return false;
            }
        }
        return true;
    }

    /** Takes the first of these phrases that comes next, if one does. */
    boolean accept(String... phrases) {
        for (String phrase : phrases) {
            if (isAt(phrase)) {
                position += phrase.split(" ", -1).length;
                return true;
            }
        }
        return false;
    }

    void expect(String phrase) throws SqlError {
        if (!accept(phrase)) {
            throw unexpected(phrase.length() == 1 ? "'" + phrase + "'" : phrase);
        }
    }

    void expectEnd() throws SqlError {
        if (peek().kind() != Token.Kind.END) {
            throw unexpected("';'");
        }
    }

    SqlError unexpected(String expected) {
        return peek().error(SqlError.Kind.SYNTAX, "expected " + expected + ", found " + peek().describe());
    }

    /** Refuses, by name, any of these phrases that comes next. */
    void refuse(String... phrases) throws SqlError {
        for (String phrase : phrases) {
            if (isAt(phrase)) {
                throw peek().error(SqlError.Kind.UNSUPPORTED, phrase + " is not supported");
            }
        }
    }

    Token name(String what) throws SqlError {
        Token token = peek();
        if (token.kind() != Token.Kind.WORD && token.kind() != Token.Kind.QUOTED_NAME) {
            throw unexpected(what);
        }
        int length = token.text().getBytes(StandardCharsets.UTF_8).length;
        if (length == 0 || length > MAX_NAME_BYTES || token.text().chars().anyMatch(Character::isISOControl)) {
            throw token.invalid("a name has 1 to " + MAX_NAME_BYTES + " bytes of UTF-8, and no control character");
        }
        return take();
    }

    TableName qualifiedName(String what) throws SqlError {
        String first = name(what).text();
        return accept(".") ? new TableName(first, name(what).text()) : new TableName(context.user(), first);
    }

    int integer(String what, int min, int max) throws SqlError {
        Token token = peek();
        if (token.kind() != Token.Kind.NUMBER || !token.text().matches("\\d+")) {
            throw unexpected(what);
        }
        long value = token.text().length() > 18 ? Long.MAX_VALUE : Long.parseLong(token.text());
        if (value < min || value > max) {
            throw token.invalid(what + " must be from " + min + " to " + max);
        }
        take();
        return (int) value;
    }

    <T> List<T> commaList(Rule<T> item) throws SqlError {
        List<T> items = new ArrayList<>();
        do {
            items.add(item.parse());
        } while (accept(","));
        return items;
    }

    <T> T parenthesized(Rule<T> inside) throws SqlError {
        expect("(");
        T value = inside.parse();
        expect(")");
        return value;
    }

    <T> List<T> parenthesizedList(Rule<T> item) throws SqlError {
        return parenthesized(() -> commaList(item));
    }

    <T> T perhapsParenthesized(Rule<T> inside) throws SqlError {
        return isAt("(") ? parenthesized(inside) : inside.parse();
    }

    /** Passes over {@code IN rd}, {@code IN (rd, ...)} or {@code IN ((rd, ...), ...)} for an index or a LOB. */
    void skipAreas() throws SqlError {
        if (!accept("IN")) {
            return;
        }
        Rule<Token> rdarea = () -> name("an RDAREA");
        if (isAt("( (")) {
            parenthesizedList(() -> parenthesizedList(rdarea));
        } else if (isAt("(")) {
            parenthesizedList(rdarea);
        } else {
            rdarea.parse();
        }
    }
}
