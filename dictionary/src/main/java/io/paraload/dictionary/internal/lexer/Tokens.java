package io.paraload.dictionary.internal.lexer;

import io.paraload.dictionary.sql.ScriptContext;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.SqlText;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.TextEncoding;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The tokens of one statement, and the small pieces of grammar that every part of it uses. */
public final class Tokens {
    /** PostgreSQL would cut a longer name. HiRDB's own limit, 30 bytes, is not enforced. */
    private static final int MAX_NAME_BYTES = 63;

    /** That of HiRDB's logical operators. It keeps the parser, which calls itself, far from the end of its stack. */
    private static final int MAX_DEPTH = 255;

    private final List<Token> tokens;
    private final ScriptContext context;
    private final List<String> warnings = new ArrayList<>();
    private int position;
    private int depth;
    private Map<String, String> renamedColumns = Map.of();

    /** The last token is an END. */
    public Tokens(List<Token> tokens, ScriptContext context) {
        this.tokens = new ArrayList<>(tokens);
        this.context = context;
    }

    public interface Rule<T> {
        T parse() throws SqlError;
    }

    public ScriptContext context() {
        return context;
    }

    public TextEncoding encoding() {
        return context.encoding();
    }

    public List<String> warnings() {
        return warnings;
    }

    /** From now on these columns are read under their new names. */
    public void rename(Map<String, String> columns) {
        renamedColumns = columns;
    }

    /** For {@link #spelledSince}. */
    public int mark() {
        return position;
    }

    /** What was taken since the mark, on one line, with every name in quotes. */
    public String spelledSince(int mark) {
        return SqlText.of(tokens.subList(mark, position), encoding());
    }

    public Token peek() {
        return peek(0);
    }

    public Token peek(int ahead) {
        return tokens.get(Math.min(position + ahead, tokens.size() - 1));
    }

    public Token take() {
        Token token = peek();
        position++;
        return token;
    }

    /** Whether these words or symbols, separated by blanks, come next. */
    public boolean isAt(String phrase) {
        return isAt(0, phrase);
    }

    public boolean isAt(int ahead, String phrase) {
        String[] words = phrase.split(" ", -1);
        for (int i = 0; i < words.length; i++) {
            if (!peek(ahead + i).is(words[i])) {
                return false;
            }
        }
        return true;
    }

    /** Takes the first of these phrases that comes next, if one does. */
    public boolean accept(String... phrases) {
        for (String phrase : phrases) {
            if (isAt(phrase)) {
                position += phrase.split(" ", -1).length;
                return true;
            }
        }
        return false;
    }

    public void expect(String phrase) throws SqlError {
        if (!accept(phrase)) {
            throw unexpected(phrase.length() == 1 ? "'" + phrase + "'" : phrase);
        }
    }

    public void expectEnd() throws SqlError {
        if (peek().kind() != Token.Kind.END) {
            throw unexpected("';'");
        }
    }

    public SqlError unexpected(String expected) {
        return new SqlError(SqlError.Kind.SYNTAX, peek().offset(), "expected " + expected, peek().describe());
    }

    /** Refuses, by name, any of these phrases that comes next. */
    public void refuse(String... phrases) throws SqlError {
        for (String phrase : phrases) {
            if (isAt(phrase)) {
                throw peek().error(SqlError.Kind.UNSUPPORTED, phrase + " is not supported");
            }
        }
    }

    public Token name(String what) throws SqlError {
        Token token = peek();
        if (!token.isName()) {
            throw unexpected(what);
        }
        int length = token.text().getBytes(StandardCharsets.UTF_8).length;
        if (length == 0 || length > MAX_NAME_BYTES || token.text().chars().anyMatch(Character::isISOControl)) {
            throw token.invalid("a name has 1 to " + MAX_NAME_BYTES + " bytes of UTF-8, and no control character");
        }
        return replaceTaken(take().asName(token.text(), SqlText.name(token.text())), token);
    }

    /** Returns {@code shown}, which is what a message quotes. */
    private Token replaceTaken(Token spelled, Token shown) {
        tokens.set(position - 1, spelled);
        return shown;
    }

    public Token column() throws SqlError {
        Token token = name("a column");
        String renamed = renamedColumns.get(token.text());
        if (renamed == null) {
            return token;
        }
        Token replacement = token.asName(renamed, SqlText.name(renamed));
        return replaceTaken(replacement, replacement);
    }

    public TableName qualifiedName(String what) throws SqlError {
        return qualifiedName(what, context.user());
    }

    /** The name is spelled with its owner, so that it means the same to any user. */
    public TableName qualifiedName(String what, String defaultOwner) throws SqlError {
        Token first = name(what);
        if (accept(".")) {
            return new TableName(first.text(), name(what).text());
        }
        TableName name = new TableName(defaultOwner, first.text());
        replaceTaken(first.asName(first.text(), SqlText.name(name)), first);
        return name;
    }

    /** A string in quotes, or in hexadecimal. */
    public String string(String what) throws SqlError {
        Token token = peek();
        if (token.kind() != Token.Kind.STRING && token.kind() != Token.Kind.HEX) {
            throw unexpected(what);
        }
        return Literals.textOf(take(), encoding()).orElseThrow(() -> token.invalid("this is not text"));
    }

    public <T> T nested(Rule<T> inside) throws SqlError {
        if (++depth > MAX_DEPTH) {
            throw peek().invalid("parentheses and expressions nest " + MAX_DEPTH + " deep at most");
        }
        T value = inside.parse();
        depth--;
        return value;
    }

    public int integer(String what, int min, int max) throws SqlError {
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

    public <T> List<T> commaList(Rule<T> item) throws SqlError {
        List<T> items = new ArrayList<>();
        do {
            items.add(item.parse());
        } while (accept(","));
        return items;
    }

    public <T> T parenthesized(Rule<T> inside) throws SqlError {
        expect("(");
        T value = inside.parse();
        expect(")");
        return value;
    }

    public <T> List<T> parenthesizedList(Rule<T> item) throws SqlError {
        return parenthesized(() -> commaList(item));
    }

    public <T> T perhapsParenthesized(Rule<T> inside) throws SqlError {
        return isAt("(") ? parenthesized(inside) : inside.parse();
    }

    /** Passes over {@code IN rd}, {@code IN (rd, ...)} or {@code IN ((rd, ...), ...)} for an index or a LOB. */
    public void skipAreas() throws SqlError {
        if (accept("IN")) {
            skipAreaList();
        }
    }

    public void skipAreaList() throws SqlError {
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
