package io.paraload.dictionary.internal.parser;

import io.paraload.dictionary.internal.lexer.Literals;
import io.paraload.dictionary.internal.lexer.Token;
import io.paraload.dictionary.internal.lexer.Tokens;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.Partition;
import io.paraload.format.Constant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Parses where a table lies. */
final class PlacementParser {
    private static final int MAX_RDAREAS = 1024;
    private static final int MAX_PARTITIONS = 4096;
    private static final int MAX_CONDITION_VALUES = 15_000;

    private final Tokens tokens;
    private final List<ColumnDefinition> columns;
    private final Set<String> knownRdareas;

    PlacementParser(Tokens tokens, List<ColumnDefinition> columns) {
        this.tokens = tokens;
        this.columns = columns;
        this.knownRdareas = Set.copyOf(tokens.context().rdareas());
    }

    /** Empty if the definition names no place. */
    Optional<Placement> parse() throws SqlError {
        if (tokens.isAt("PARTITIONED BY MULTIDIM (")) {
            tokens.expect("PARTITIONED BY MULTIDIM");
            return Optional.of(matrix());
        }
        if (tokens.accept("PARTITIONED BY")) {
            String key = keyColumn();
            tokens.expect("IN");
            return Optional.of(ranges(key));
        }
        if (tokens.isAt("FIX HASH") || tokens.isAt("HASH")) {
            Placement.Hash hash = hash();
            tokens.expect("IN");
            return Optional.of(new Placement.Hashed(hash, tokens.parenthesizedList(this::rdarea)));
        }
        if (!tokens.accept("IN")) {
            return Optional.empty();
        }
        return Optional.of(isAtOneRdarea() ? new Placement.Single(oneRdarea()) : conditions());
    }

    /** Checks the limits, and warns of an RDAREA that gets no rows. */
    Partitioner partition(Placement placement, Token start) throws SqlError {
        Partitioner partitioner = new Partitioner(placement, columns);
        List<Partition.Leaf> leaves = partitioner.root().leaves();
        Set<String> unreached = new TreeSet<>(placement.entries());
        if (leaves.size() > MAX_PARTITIONS || unreached.size() > MAX_RDAREAS) {
            throw start.invalid(
                    "a table has at most " + MAX_RDAREAS + " RDAREAs and " + MAX_PARTITIONS + " partitions");
        }
        if (leaves.isEmpty()) {
            throw start.invalid("no key meets any of these conditions");
        }
        leaves.forEach(leaf -> unreached.remove(leaf.rdarea()));
        unreached.forEach(
                rdarea -> tokens.warnings().add("no key can reach " + rdarea + ", so the table has no part there"));
        return partitioner;
    }

    boolean isAtOneRdarea() {
        return !tokens.isAt("( (") || tokens.peek(4).is(")");
    }

    String oneRdarea() throws SqlError {
        return tokens.perhapsParenthesized(() -> tokens.perhapsParenthesized(this::rdarea));
    }

    Placement.Ranged ranges(String key) throws SqlError {
        tokens.expect("(");
        List<String> rdareas = new ArrayList<>(List.of(tokens.parenthesized(this::rdarea)));
        List<Constant> limits = new ArrayList<>();
        while (!tokens.accept(")")) {
            addBoundary(key, limits);
            if (!tokens.accept(",")) {
                throw tokens.unexpected("',' and a last RDAREA, without a value, for the keys above");
            }
            rdareas.add(tokens.parenthesized(this::rdarea));
        }
        return new Placement.Ranged(new Placement.Boundaries(key, limits), rdareas);
    }

    private Placement matrix() throws SqlError {
        tokens.expect("(");
        Placement.Boundaries first = boundaries();
        tokens.expect(",");
        boolean hashed = tokens.isAt("FIX HASH")
                || (tokens.isAt("HASH") && !tokens.peek(1).is("("));
        Placement.Dimension second = hashed ? hash() : boundaries();
        tokens.expect(")");
        tokens.expect("IN");
        int width = second instanceof Placement.Boundaries boundaries
                ? boundaries.limits().size() + 1
                : 0;
        return new Placement.Matrix(first, second, cells(first.limits().size() + 1, width));
    }

    /** A width of 0 is that of the first list. */
    List<List<String>> cells(int height, int width) throws SqlError {
        Token start = tokens.peek();
        List<List<String>> cells = tokens.parenthesizedList(() -> tokens.parenthesizedList(this::rdarea));
        int needed = width == 0 ? cells.get(0).size() : width;
        if (cells.size() != height || cells.stream().anyMatch(row -> row.size() != needed)) {
            throw start.invalid("this matrix needs " + height + " lists of " + needed + " RDAREAs each");
        }
        return cells;
    }

    private Placement conditions() throws SqlError {
        tokens.expect("(");
        List<String> rdareas = new ArrayList<>();
        List<StorageConditions.Condition> conditions = new ArrayList<>();
        String key = "";
        do {
            if (rdareas.size() > conditions.size()) {
                throw tokens.peek().invalid("only the last RDAREA may be without a condition");
            }
            rdareas.add(tokens.parenthesized(this::rdarea));
            if (!tokens.isAt(")") && !tokens.isAt(",")) {
                key = conditionColumn(key);
                conditions.add(condition(key));
            }
        } while (tokens.accept(","));
        if (conditions.stream().mapToInt(condition -> condition.values().size()).sum() > MAX_CONDITION_VALUES) {
            throw tokens.peek().invalid("storage conditions have at most " + MAX_CONDITION_VALUES + " values");
        }
        tokens.expect(")");
        return new Placement.Conditional(key, conditions, rdareas);
    }

    /** {@code earlier} is that of the other conditions, or "". */
    String conditionColumn(String earlier) throws SqlError {
        Token column = tokens.peek();
        String named = keyColumn();
        if (!earlier.isEmpty() && !named.equals(earlier)) {
            throw column.invalid("all storage conditions must be on one column");
        }
        return named;
    }

    StorageConditions.Condition condition(String key) throws SqlError {
        StorageConditions.Operator operator = StorageConditions.Operator.of(tokens.peek())
                .orElseThrow(() -> tokens.unexpected("one of = <> < <= > >="));
        tokens.take();
        boolean list = operator == StorageConditions.Operator.EQUAL && tokens.isAt("(");
        List<Constant> values = list ? tokens.parenthesizedList(() -> value(key)) : List.of(value(key));
        if (operator.dependsOnOrder()) {
            warnIfNotAscii(values.get(0));
        }
        return new StorageConditions.Condition(operator, Set.copyOf(values));
    }

    Constant value(String key) throws SqlError {
        return Literals.parse(
                tokens,
                columns.stream()
                        .filter(column -> column.name().equals(key))
                        .findFirst()
                        .orElseThrow()
                        .type());
    }

    private Placement.Boundaries boundaries() throws SqlError {
        String key = keyColumn();
        List<Constant> limits = new ArrayList<>();
        tokens.expect("(");
        do {
            addBoundary(key, limits);
        } while (tokens.accept(","));
        tokens.expect(")");
        return new Placement.Boundaries(key, limits);
    }

    private void addBoundary(String key, List<Constant> limits) throws SqlError {
        Token start = tokens.peek();
        Constant limit = tokens.perhapsParenthesized(() -> value(key));
        if (!limits.isEmpty() && limits.get(limits.size() - 1).compareTo(limit) >= 0) {
            throw start.invalid(
                    "boundaries must ascend, and " + limit + " is not above " + limits.get(limits.size() - 1)
                            + (isAscii(limit) ? "" : " in the order of Unicode, by which text is stored"));
        }
        if (limits.size() == MAX_PARTITIONS) {
            throw start.invalid("a table has at most " + MAX_PARTITIONS + " partitions");
        }
        warnIfNotAscii(limit);
        limits.add(limit);
    }

    private void warnIfNotAscii(Constant limit) {
        if (!isAscii(limit)) {
            tokens.warnings()
                    .add("the boundary " + limit + " is compared in the order of Unicode, so rows may lie in"
                            + " other RDAREAs than they do in the order of Shift JIS or EUC-JP");
        }
    }

    private static boolean isAscii(Constant value) {
        return value.text().chars().allMatch(character -> character < 0x80);
    }

    private Placement.Hash hash() throws SqlError {
        boolean fix = tokens.accept("FIX");
        tokens.expect("HASH");
        String function = tokens.isAt("BY") ? "HASH1" : hashFunction();
        tokens.expect("BY");
        List<Token> key = tokens.commaList(tokens::column);
        KeyClause.keyColumns(key, columns);
        return new Placement.Hash(fix, function, key.stream().map(Token::text).toList());
    }

    String hashFunction() throws SqlError {
        if (!tokens.peek().text().matches("HASH[0-6A-FZ]")) {
            throw tokens.unexpected("BY, or one of HASH0 to HASH6, HASHA to HASHF and HASHZ");
        }
        return tokens.take().text();
    }

    String keyColumn() throws SqlError {
        Token column = tokens.column();
        KeyClause.keyColumns(List.of(column), columns);
        return column.text();
    }

    String rdarea() throws SqlError {
        Token name = tokens.name("an RDAREA");
        if (!knownRdareas.contains(name.text())) {
            throw name.error(
                    SqlError.Kind.NOT_FOUND, "there is no RDAREA " + name.describe() + "; pddbls -r ALL lists them");
        }
        return name.text();
    }
}
