package io.paraload.dictionary.internal.parser;

import static java.util.Map.entry;

import io.paraload.dictionary.Sql;
import io.paraload.dictionary.internal.lexer.Literals;
import io.paraload.dictionary.internal.lexer.Token;
import io.paraload.dictionary.internal.lexer.Tokens;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.table.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Parses a condition or a value, and writes it in PostgreSQL's SQL. Nothing of the input goes there but in quotes, and only
 * the functions listed here are called.
 */
final class ExpressionParser {
    /** Words that end an expression, so that they are neither a column nor an alias. */
    static final Set<String> RESERVED =
            Set.of(("AND AS BETWEEN CROSS ELSE END ESCAPE EXCEPT FROM FULL GROUP HAVING IN INNER"
                            + " INTERSECT IS JOIN LEFT LIKE LIMIT NOT ON OR ORDER RIGHT SELECT THEN UNION WHEN WHERE WITH")
                    .split(" ", -1));

    private static final Set<String> SAME_FUNCTIONS =
            Set.of(("ABS AVG CEIL COALESCE COUNT EXP FLOOR GREATEST LEAST LN LOWER LTRIM"
                            + " MAX MIN MOD NULLIF POWER REPLACE ROUND RTRIM SIGN SQRT SUBSTR SUM TRIM TRUNC UPPER")
                    .split(" ", -1));

    private static final Map<String, String> RENAMED_FUNCTIONS =
            Map.of("VALUE", "coalesce", "COUNT_FLOAT", "count", "LENGTH", "char_length");

    /** Those of one argument, which stands for the %s. */
    private static final Map<String, String> CONVERSIONS = Map.ofEntries(
            entry("DATE", "(%s)::date"),
            entry("TIME", "(%s)::time"),
            entry("TIMESTAMP", "(%s)::timestamp"),
            entry("FLOAT", "(%s)::float8"),
            entry("INTEGER", "trunc((%s)::numeric)::integer"),
            entry("YEAR", "extract(year from %s)::integer"),
            entry("MONTH", "extract(month from %s)::integer"),
            entry("DAY", "extract(day from %s)::integer"),
            entry("HOUR", "extract(hour from %s)::integer"),
            entry("MINUTE", "extract(minute from %s)::integer"),
            entry("SECOND", "floor(extract(second from %s))::integer"));

    private static final Pattern DURATION = Pattern.compile("(YEAR|MONTH|DAY|HOUR|MINUTE|SECOND)S?");

    private final Tokens tokens;
    private final Tokens.Rule<String> subquery;
    private final List<Token> columns = new ArrayList<>();
    private @Nullable SqlError obstacle;

    ExpressionParser(Tokens tokens, Tokens.Rule<String> subquery) {
        this.tokens = tokens;
        this.subquery = subquery;
    }

    /** Those that were named. */
    List<Token> columns() {
        return columns;
    }

    /** The first thing that was understood and could not be translated. */
    Optional<SqlError> obstacle() {
        return Optional.ofNullable(obstacle);
    }

    static String postgresName(String name) {
        return Sql.identifier(Names.toPostgres(name));
    }

    /** Operators bind alike in both dialects, so they are passed on in their order. */
    String expression() throws SqlError {
        return tokens.nested(() -> {
            StringBuilder sql = new StringBuilder();
            while (true) {
                while (tokens.accept("NOT")) {
                    sql.append("not ");
                }
                sql.append(predicate());
                if (!tokens.isAt("AND") && !tokens.isAt("OR")) {
                    return sql.toString();
                }
                sql.append(tokens.take().is("AND") ? " and " : " or ");
            }
        });
    }

    private String predicate() throws SqlError {
        if (tokens.accept("EXISTS")) {
            return "exists (" + tokens.parenthesized(subquery) + ")";
        }
        String left = value();
        Optional<StorageConditions.Operator> comparison = StorageConditions.Operator.of(tokens.peek());
        if (comparison.isPresent()) {
            tokens.take();
            String start = left + " " + comparison.get().sql() + " ";
            boolean all = tokens.accept("ALL");
            return all || tokens.accept("ANY", "SOME")
                    ? start + (all ? "all (" : "any (") + tokens.parenthesized(subquery) + ")"
                    : start + value();
        }
        if (tokens.accept("IS")) {
            String not = tokens.accept("NOT") ? "not " : "";
            Token what = tokens.peek();
            if (!tokens.accept("NULL", "TRUE", "FALSE", "UNKNOWN")) {
                throw tokens.unexpected("NULL, TRUE, FALSE or UNKNOWN");
            }
            return left + " is " + not + what.text();
        }
        boolean negated = tokens.accept("NOT");
        Optional<String> test = test();
        if (negated && test.isEmpty()) {
            throw tokens.unexpected("BETWEEN, IN, LIKE or SIMILAR TO");
        }
        return left + (negated ? " not" : "") + test.orElse("");
    }

    private Optional<String> test() throws SqlError {
        if (tokens.accept("BETWEEN")) {
            String low = value();
            tokens.expect("AND");
            return Optional.of(" between " + low + " and " + value());
        }
        if (tokens.accept("IN")) {
            return Optional.of(" in " + inParentheses());
        }
        Token word = tokens.peek();
        if (!tokens.accept("LIKE", "XLIKE", "SIMILAR TO")) {
            return Optional.empty();
        }
        String operator = word.is("LIKE") ? " like " : word.is("XLIKE") ? " ilike " : " similar to ";
        // PostgreSQL would take a backslash for the escape.
        return Optional.of(operator + value() + " escape " + (tokens.accept("ESCAPE") ? value() : "''"));
    }

    private String value() throws SqlError {
        StringBuilder sql = new StringBuilder(term());
        while (Stream.of("+", "-", "*", "/", "||").anyMatch(tokens::isAt)) {
            sql.append(' ').append(tokens.take().text()).append(' ').append(term());
        }
        return sql.toString();
    }

    private String term() throws SqlError {
        StringBuilder signs = new StringBuilder();
        while (tokens.isAt("+") || tokens.isAt("-")) {
            signs.append(tokens.take().text()).append(' ');
        }
        String operand = signs + primary();
        Matcher duration = DURATION.matcher(tokens.peek().text());
        if (tokens.peek().kind() == Token.Kind.WORD && duration.matches()) {
            tokens.take();
            return "(" + operand + " * interval '1 " + duration.group(1) + "')";
        }
        return operand;
    }

    private String primary() throws SqlError {
        Token token = tokens.peek();
        if (token.kind() == Token.Kind.NUMBER || token.is("NULL") || token.is("TRUE") || token.is("FALSE")) {
            return tokens.take().text();
        }
        if (token.kind() == Token.Kind.STRING || token.kind() == Token.Kind.HEX) {
            return string();
        }
        if (token.is("(")) {
            return inParentheses();
        }
        if (tokens.accept("CASE")) {
            return cases();
        }
        Optional<String> register = register();
        if (register.isPresent()) {
            return register.get();
        }
        if (!token.isName() || (token.kind() == Token.Kind.WORD && RESERVED.contains(token.text()))) {
            throw tokens.unexpected("a value");
        }
        return token.kind() == Token.Kind.WORD && tokens.peek(1).is("(") ? call() : column();
    }

    private String string() throws SqlError {
        Token token = tokens.take();
        if (token.kind() == Token.Kind.HEX && !token.text().matches("(?:\\p{XDigit}{2})*+")) {
            throw token.invalid("this is not pairs of hexadecimal digits");
        }
        Optional<String> text = Literals.textOf(token, tokens.encoding());
        if (text.isEmpty() && token.kind() == Token.Kind.STRING) {
            throw token.invalid("a string cannot hold NUL");
        }
        return Sql.literal(text.orElse("\\x" + token.text()));
    }

    private Optional<String> register() throws SqlError {
        if (tokens.accept("CURRENT_TIMESTAMP", "CURRENT TIMESTAMP")) {
            return Optional.of("localtimestamp(" + TypeParser.precision(tokens, 0) + ")");
        }
        return Optional.ofNullable(
                tokens.accept("CURRENT_DATE", "CURRENT DATE")
                        ? "current_date"
                        : tokens.accept("CURRENT_TIME", "CURRENT TIME")
                                ? "localtime(0)"
                                : tokens.accept("USER") ? "upper(current_user)" : null);
    }

    private String inParentheses() throws SqlError {
        return "("
                + tokens.parenthesized(() -> tokens.isAt("SELECT") || tokens.isAt("WITH")
                        ? subquery.parse()
                        : String.join(", ", tokens.commaList(this::expression)))
                + ")";
    }

    private String cases() throws SqlError {
        StringBuilder sql = new StringBuilder(tokens.isAt("WHEN") ? "case" : "case " + expression());
        do {
            tokens.expect("WHEN");
            sql.append(" when ").append(expression());
            tokens.expect("THEN");
            sql.append(" then ").append(expression());
        } while (tokens.isAt("WHEN"));
        if (tokens.accept("ELSE")) {
            sql.append(" else ").append(expression());
        }
        tokens.expect("END");
        return sql + " end";
    }

    private String column() throws SqlError {
        StringBuilder sql = new StringBuilder();
        while (tokens.peek(1).is(".")) {
            sql.append(postgresName(tokens.name("a table name").text()))
                    .append(tokens.take().text());
        }
        if (!sql.isEmpty() && tokens.accept("*")) {
            return sql + "*";
        }
        Token column = tokens.column();
        columns.add(column);
        sql.append(postgresName(column.text()));
        if (tokens.accept("[")) {
            sql.append('[')
                    .append(tokens.integer("a subscript", 1, Integer.MAX_VALUE))
                    .append(']');
            tokens.expect("]");
        }
        return sql.toString();
    }

    private String call() throws SqlError {
        Token function = tokens.take();
        String sql = tokens.parenthesized(() -> arguments(function));
        if (tokens.accept("OVER")) {
            tokens.expect("( )");
            return sql + " over ()";
        }
        return sql;
    }

    private String arguments(Token function) throws SqlError {
        String name = function.text();
        if (name.equals("CAST")) {
            String operand = expression();
            tokens.expect("AS");
            return "cast(" + operand + " as " + TypeParser.parse(tokens).postgresType() + ")";
        }
        if (name.equals("POSITION")) {
            String sought = tokens.nested(this::value);
            tokens.expect("IN");
            return "strpos(" + tokens.nested(this::value) + ", " + sought + ")";
        }
        String quantifier = tokens.accept("DISTINCT") ? "distinct " : tokens.accept("ALL") ? "all " : "";
        List<String> arguments =
                tokens.accept("*") ? List.of("*") : tokens.isAt(")") ? List.of() : tokens.commaList(this::expression);
        String conversion = CONVERSIONS.get(name);
        if (conversion != null && arguments.size() == 1) {
            return conversion.replace("%s", arguments.get(0));
        }
        if (SAME_FUNCTIONS.contains(name) || RENAMED_FUNCTIONS.containsKey(name)) {
            return RENAMED_FUNCTIONS.getOrDefault(name, name) + "(" + quantifier + String.join(", ", arguments) + ")";
        }
        if (obstacle == null) {
            obstacle = function.error(
                    SqlError.Kind.UNSUPPORTED,
                    "the function " + function.describe() + " has no PostgreSQL translation");
        }
        return "null";
    }
}
