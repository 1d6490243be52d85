package io.paraload.dictionary.internal.parser;

import static io.paraload.dictionary.internal.parser.ExpressionParser.postgresName;

import io.paraload.dictionary.internal.lexer.Token;
import io.paraload.dictionary.internal.lexer.Tokens;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.table.TableName;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Parses a view's query, and writes it in PostgreSQL's SQL. */
final class QueryParser {
    private final Tokens tokens;
    private final String owner;
    private final ExpressionParser expressions;
    private final Set<TableName> tables = new LinkedHashSet<>();
    private final Set<String> withNames = new HashSet<>();

    /** {@code owner} is that of the tables that are named without one. */
    QueryParser(Tokens tokens, String owner) {
        this.tokens = tokens;
        this.owner = owner;
        this.expressions = new ExpressionParser(tokens, this::query);
    }

    List<TableName> tables() {
        return List.copyOf(tables);
    }

    /** Why the translation does not stand for the query, or "". */
    String obstacle() {
        return expressions
                .obstacle()
                .map(error -> String.valueOf(error.getMessage()))
                .orElse("");
    }

    String query() throws SqlError {
        return tokens.nested(() -> {
            StringBuilder sql = new StringBuilder(tokens.accept("WITH") ? "with " + list(this::withQuery) + " " : "");
            sql.append(select());
            while (tokens.isAt("UNION") || tokens.isAt("EXCEPT") || tokens.isAt("INTERSECT")) {
                sql.append(' ').append(tokens.take().text());
                sql.append(tokens.accept("ALL") ? " all " : " ").append(select());
            }
            if (tokens.accept("ORDER BY")) {
                sql.append(" order by ").append(list(this::sortKey));
            }
            if (tokens.accept("LIMIT")) {
                sql.append(" limit ").append(tokens.integer("a number of rows", 0, Integer.MAX_VALUE));
            }
            return sql.toString();
        });
    }

    private String withQuery() throws SqlError {
        String name = tokens.name("a query's name").text();
        String columns = columnList();
        tokens.expect("AS");
        String query = tokens.parenthesized(this::query);
        withNames.add(name);
        return postgresName(name) + columns + " as (" + query + ")";
    }

    private String sortKey() throws SqlError {
        return expressions.expression() + (!tokens.accept("ASC") && tokens.accept("DESC") ? " desc" : "");
    }

    private String select() throws SqlError {
        if (tokens.isAt("(")) {
            return "(" + tokens.parenthesized(this::query) + ")";
        }
        tokens.expect("SELECT");
        StringBuilder sql =
                new StringBuilder(!tokens.accept("ALL") && tokens.accept("DISTINCT") ? "select distinct " : "select ");
        sql.append(list(() -> tokens.accept("*") ? "*" : expressions.expression() + alias()));
        tokens.expect("FROM");
        sql.append(" from ").append(list(this::joinedTables));
        if (tokens.accept("WHERE")) {
            sql.append(" where ").append(expressions.expression());
        }
        if (tokens.accept("GROUP BY")) {
            sql.append(" group by ").append(list(expressions::expression));
        }
        if (tokens.accept("HAVING")) {
            sql.append(" having ").append(expressions.expression());
        }
        return sql.toString();
    }

    private String joinedTables() throws SqlError {
        StringBuilder sql = new StringBuilder(table());
        while (true) {
            Token kind = tokens.peek();
            if (tokens.accept("CROSS JOIN")) {
                sql.append(" cross join ").append(table());
            } else if (tokens.accept("JOIN", "INNER JOIN")
                    || tokens.accept(
                            "LEFT JOIN",
                            "LEFT OUTER JOIN",
                            "RIGHT JOIN",
                            "RIGHT OUTER JOIN",
                            "FULL JOIN",
                            "FULL OUTER JOIN")) {
                tokens.accept("BY NEST", "BY HASH", "BY MERGE");
                sql.append(kind.is("JOIN") ? "" : " " + kind.text())
                        .append(" join ")
                        .append(table());
                tokens.expect("ON");
                sql.append(" on ").append(expressions.expression());
            } else {
                return sql.toString();
            }
        }
    }

    private String table() throws SqlError {
        if (tokens.isAt("( SELECT") || tokens.isAt("( WITH") || tokens.isAt("( ( SELECT")) {
            return "(" + tokens.parenthesized(this::query) + ")" + alias() + columnList();
        }
        if (tokens.isAt("(")) {
            return "(" + tokens.nested(() -> tokens.parenthesized(this::joinedTables)) + ")";
        }
        if (tokens.peek().isName()
                && withNames.contains(tokens.peek().text())
                && !tokens.peek(1).is(".")) {
            return postgresName(tokens.name("a table name").text()) + alias();
        }
        TableName name = tokens.qualifiedName("a table name", owner);
        tables.add(name);
        String sql = postgresName(name.owner()) + "." + postgresName(name.name()) + alias();
        if (tokens.accept("WITH INDEX")) {
            tokens.parenthesizedList(() -> tokens.name("an index name"));
        }
        return sql;
    }

    private String alias() throws SqlError {
        Token next = tokens.peek();
        boolean bare = next.kind() == Token.Kind.QUOTED_NAME
                || (next.kind() == Token.Kind.WORD && !ExpressionParser.RESERVED.contains(next.text()));
        return tokens.accept("AS") || bare
                ? " as " + postgresName(tokens.name("a name").text())
                : "";
    }

    private String columnList() throws SqlError {
        return tokens.isAt("(")
                ? " ("
                        + tokens.parenthesized(
                                () -> list(() -> postgresName(tokens.column().text()))) + ")"
                : "";
    }

    private String list(Tokens.Rule<String> item) throws SqlError {
        return String.join(", ", tokens.commaList(item));
    }
}
