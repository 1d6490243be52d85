package io.paraload.dictionary.internal.parser;

import io.paraload.dictionary.internal.lexer.Token;
import io.paraload.dictionary.internal.lexer.Tokens;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.SqlText;
import io.paraload.dictionary.sql.TableDetails;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.IndexKey;
import io.paraload.dictionary.table.TableDefinition;
import io.paraload.dictionary.table.TableName;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Parses the constraints of one table, which may name columns that come later. */
final class ConstraintParser {
    private static final List<String> KEYS =
            List.of("PRIMARY KEY", "PRIMARY CLUSTER KEY", "UNIQUE CLUSTER KEY", "CLUSTER KEY", "UNIQUE");
    private static final List<String> OTHERS = List.of("CHECK", "FOREIGN KEY", "REFERENCES");

    private record Key(KeyClause clause, boolean isPrimary, boolean isCluster) {}

    private final Tokens tokens;
    private final TableText text;
    private final List<Key> keys = new ArrayList<>();
    private final Map<Integer, String> conditions = new TreeMap<>();
    private final Map<Integer, TableDetails.ForeignKey> foreignKeys = new TreeMap<>();
    private final List<List<Token>> keyColumns = new ArrayList<>();
    private final List<Token> checkedColumns = new ArrayList<>();

    /** Adds them to the text's. */
    ConstraintParser(Tokens tokens, TableText text) {
        this.tokens = tokens;
        this.text = text;
    }

    /** Parses a constraint of the given column, or of the table, if one comes next. */
    boolean parse(@Nullable Token column) throws SqlError {
        String name = tokens.accept("CONSTRAINT") ? name() : "";
        if (!isAtBody(0)) {
            if (!name.isEmpty()) {
                throw tokens.unexpected("a constraint");
            }
            return false;
        }
        String body = tokens.accept("CHECK")
                ? check()
                : OTHERS.stream().anyMatch(tokens::isAt) ? foreignKey(column) : key(column);
        if (name.isEmpty() && tokens.isAt("CONSTRAINT") && (tokens.context().trailingNames() || !isAtBody(2))) {
            tokens.take();
            name = name();
        }
        text.constraints.add(new TableText.Constraint(name, body));
        return true;
    }

    private boolean isAtBody(int ahead) {
        return Stream.concat(KEYS.stream(), OTHERS.stream()).anyMatch(phrase -> tokens.isAt(ahead, phrase));
    }

    private String name() throws SqlError {
        Token name = tokens.name("a constraint name");
        // The name of a key is used for nothing but DROP CONSTRAINT.
        if (isTaken(name.text()) && KEYS.stream().noneMatch(tokens::isAt)) {
            throw name.error(SqlError.Kind.ALREADY_DEFINED, "the table already has a constraint " + name.describe());
        }
        return name.text();
    }

    private boolean isTaken(String name) {
        return text.constraints.stream()
                .anyMatch(constraint -> constraint.name().equals(name));
    }

    private String key(@Nullable Token column) throws SqlError {
        Token start = tokens.peek();
        String words = KEYS.stream().filter(tokens::isAt).findFirst().orElseThrow();
        tokens.expect(words);
        boolean primary = start.is("PRIMARY");
        boolean cluster = words.contains("CLUSTER");
        boolean secondPrimary = primary && keys.stream().anyMatch(Key::isPrimary);
        if (secondPrimary || (cluster && keys.stream().anyMatch(Key::isCluster))) {
            throw start.invalid("a table has one " + (secondPrimary ? "primary" : "cluster") + " key at most");
        }
        boolean unique = !start.is("CLUSTER");
        KeyClause key = column == null ? KeyClause.parse(tokens, unique) : KeyClause.parseFor(tokens, column, unique);
        keys.add(new Key(key, primary, cluster));
        return words + " " + key.sql();
    }

    private String check() throws SqlError {
        int mark = tokens.mark();
        ExpressionParser parser = new ExpressionParser(tokens, () -> {
            throw tokens.peek().invalid("a check cannot hold a query");
        });
        conditions.put(text.constraints.size(), tokens.parenthesized(parser::expression));
        if (parser.obstacle().isPresent()) {
            throw parser.obstacle().get();
        }
        checkedColumns.addAll(parser.columns());
        return "CHECK " + tokens.spelledSince(mark);
    }

    private String foreignKey(@Nullable Token column) throws SqlError {
        boolean listed = tokens.accept("FOREIGN KEY") && tokens.isAt("(");
        List<Token> columns = listed || column == null ? tokens.parenthesizedList(tokens::column) : List.of(column);
        tokens.expect("REFERENCES");
        TableName table = tokens.qualifiedName("a table name", text.name.owner());
        List<String> referred = tokens.isAt("(")
                ? tokens.parenthesizedList(() -> tokens.name("a column").text())
                : List.of();
        Map<String, String> actions = new TreeMap<>();
        while (tokens.isAt("ON DELETE") || tokens.isAt("ON UPDATE")) {
            String event = tokens.take().text() + " " + tokens.take().text();
            tokens.refuse("SET NULL", "SET DEFAULT");
            boolean cascades = tokens.accept("CASCADE");
            if (!cascades && !tokens.accept("RESTRICT", "NO ACTION")) {
                throw tokens.unexpected("CASCADE or RESTRICT");
            }
            actions.put(event, event + (cascades ? " CASCADE" : " RESTRICT"));
        }
        keyColumns.add(columns);
        TableDetails.ForeignKey key = new TableDetails.ForeignKey(
                "", columns.stream().map(Token::text).toList(), table, referred, String.join(" ", actions.values()));
        foreignKeys.put(text.constraints.size(), key);
        return SqlText.words(
                "FOREIGN KEY", SqlText.names(key.columns()), "REFERENCES", SqlText.name(table), key.actions());
    }

    /** Once all is parsed: checks the columns that were named, and names the constraints that need a name. */
    void finish(List<ColumnDefinition> columns) throws SqlError {
        for (List<Token> key : keyColumns) {
            KeyClause.keyColumns(key, columns);
        }
        Set<String> names = columns.stream().map(ColumnDefinition::name).collect(Collectors.toSet());
        for (Token column : checkedColumns) {
            if (!names.contains(column.text())) {
                throw column.error(SqlError.Kind.NOT_FOUND, "the table has no column " + column.describe());
            }
        }
        conditions.keySet().forEach(place -> nameIfUnnamed(place, "CHECK_"));
        foreignKeys.keySet().forEach(place -> nameIfUnnamed(place, "FOREIGN_KEY_"));
    }

    private void nameIfUnnamed(int place, String prefix) {
        TableText.Constraint constraint = text.constraints.get(place);
        int number = 1;
        while (constraint.name().isEmpty() && isTaken(prefix + number)) {
            number++;
        }
        if (constraint.name().isEmpty()) {
            text.constraints.set(place, new TableText.Constraint(prefix + number, constraint.body()));
        }
    }

    /** Those of the primary and the cluster key. */
    List<Integer> columnsWithoutNulls(List<ColumnDefinition> columns) throws SqlError {
        List<Integer> places = new ArrayList<>();
        for (Key key : keys) {
            if (key.isPrimary() || key.isCluster()) {
                places.addAll(key.clause().columnIndexes(columns));
            }
        }
        return places;
    }

    /** Keys that come to the same index are one. */
    List<TableDetails.Key> keys(TableDefinition table) throws SqlError {
        Map<IndexKey, TableDetails.Key> merged = new LinkedHashMap<>();
        for (Key key : keys) {
            IndexKey index = key.clause().on(table);
            merged.merge(
                    index,
                    new TableDetails.Key(index, key.isPrimary(), key.isCluster()),
                    (one, other) -> new TableDetails.Key(
                            index, one.isPrimary() || other.isPrimary(), one.isCluster() || other.isCluster()));
        }
        return List.copyOf(merged.values());
    }

    List<TableDetails.Check> checks() {
        return conditions.entrySet().stream()
                .map(entry -> new TableDetails.Check(
                        text.constraints.get(entry.getKey()).name(), entry.getValue()))
                .toList();
    }

    List<TableDetails.ForeignKey> foreignKeys() {
        List<TableDetails.ForeignKey> named = new ArrayList<>();
        foreignKeys.forEach((place, key) -> named.add(new TableDetails.ForeignKey(
                text.constraints.get(place).name(), key.columns(), key.table(), key.keyColumns(), key.actions())));
        return named;
    }
}
