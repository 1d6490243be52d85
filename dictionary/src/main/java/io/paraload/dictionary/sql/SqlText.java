package io.paraload.dictionary.sql;

import static java.util.stream.Collectors.joining;

import io.paraload.dictionary.internal.lexer.Literals;
import io.paraload.dictionary.internal.lexer.Token;
import io.paraload.dictionary.table.IndexKey;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.TableDefinition;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.Constant;
import io.paraload.format.TextEncoding;
import io.paraload.format.internal.Internal;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Writes HiRDB's SQL so that it reads back the same under any setting of pddef: every name is in quotes, and no name or
 * string holds a line feed.
 */
public final class SqlText {
    private static final Pattern NAMED_CONSTRAINT =
            Pattern.compile("(?md)^  (CONSTRAINT \"(?:[^\"]++|\"\")++\") (.*?)(,?)$");

    private SqlText() {}

    public static String name(String name) {
        return '"' + name.replace("\"", "\"\"") + '"';
    }

    public static String name(TableName name) {
        return name(name.owner()) + "." + name(name.name());
    }

    @Internal
    public static String names(List<String> names) {
        return list(names, SqlText::name);
    }

    @Internal
    public static <T> String list(List<T> items, Function<T, String> spelling) {
        return items.stream().map(spelling).collect(joining(", ", "(", ")"));
    }

    /** Those that are not empty, with blanks between them. */
    @Internal
    public static String words(String... words) {
        return Stream.of(words).filter(word -> !word.isEmpty()).collect(joining(" "));
    }

    static String string(String text, TextEncoding encoding) {
        return Literals.hasControl(text) && encoding.charset().newEncoder().canEncode(text)
                ? "X'" + HexFormat.of().withUpperCase().formatHex(text.getBytes(encoding.charset())) + "'"
                : "'" + text.replace("'", "''") + "'";
    }

    @Internal
    public static String value(Constant value, TextEncoding encoding) {
        return value.type().kind().isSpelledAsNumber() ? value.text() : string(value.text(), encoding);
    }

    @Internal
    public static String of(List<Token> tokens, TextEncoding encoding) {
        StringBuilder text = new StringBuilder();
        boolean afterWord = false;
        for (Token token : tokens) {
            boolean word = token.kind() != Token.Kind.SYMBOL;
            if (!text.isEmpty() && (token.spaced() || (word && afterWord))) {
                text.append(' ');
            }
            text.append(spell(token, encoding));
            afterWord = word;
        }
        return text.toString();
    }

    private static String spell(Token token, TextEncoding encoding) {
        return switch (token.kind()) {
            case QUOTED_NAME -> token.written();
            case HEX -> "X'" + token.text() + "'";
            case STRING -> {
                String string = string(token.text(), encoding);
                String prefix = token.written().substring(0, token.written().indexOf('\''));
                yield string.startsWith("X") ? string : Names.upperCase(prefix) + string;
            }
            case WORD, NUMBER, SYMBOL, UNCLOSED, END -> token.text();
        };
    }

    public static String index(TableName index, TableDefinition table, IndexKey key, String options) {
        return words(
                key.unique() ? "CREATE UNIQUE INDEX" : "CREATE INDEX",
                name(index),
                "ON",
                name(table.name()),
                list(
                        key.parts(),
                        part -> name(table.columns().get(part.column()).name()) + (part.descending() ? " DESC" : "")),
                options);
    }

    public static String comment(Statement.Comment comment, TextEncoding encoding) {
        String subject = comment.column().isEmpty()
                ? "TABLE " + name(comment.table())
                : "COLUMN " + name(comment.table()) + "." + name(comment.column());
        return "COMMENT ON " + subject + " IS " + string(comment.text(), encoding);
    }

    /** A stored CREATE TABLE, which has one constraint on a line, as PDCNSTRNTNAME=TRAILING wants it. */
    public static String withTrailingNames(String createTable) {
        return NAMED_CONSTRAINT.matcher(createTable).replaceAll("  $2 $1$3");
    }
}
