package io.paraload.dictionary.sql;

import io.paraload.dictionary.table.Bound;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.Partition.Strategy;
import io.paraload.format.Constant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Parses where a table lies, and expresses that as PostgreSQL partitioning. */
final class PlacementParser {
    private static final int MAX_RDAREAS = 1024;
    private static final int MAX_PARTITIONS = 4096;
    private static final int MAX_CONDITION_VALUES = 15_000;

    private final Tokens tokens;
    private final List<ColumnDefinition> columns;
    private final Set<String> knownRdareas;
    private final Set<String> namedRdareas = new HashSet<>();
    private boolean flexible;
    private int nodeCount;

    PlacementParser(Tokens tokens, List<ColumnDefinition> columns) {
        this.tokens = tokens;
        this.columns = columns;
        this.knownRdareas = Set.copyOf(tokens.context().rdareas());
    }

    boolean isFlexible() {
        return flexible;
    }

    Partition parse() throws SqlError {
        Token start = tokens.peek();
        Partition root = placement();
        if (root.leaves().size() > MAX_PARTITIONS || namedRdareas.size() > MAX_RDAREAS) {
            throw start.invalid(
                    "a table has at most " + MAX_RDAREAS + " RDAREAs and " + MAX_PARTITIONS + " partitions");
        }
        Set<String> used =
                new HashSet<>(root.leaves().stream().map(Partition.Leaf::rdarea).toList());
        namedRdareas.stream()
                .filter(rdarea -> !used.contains(rdarea))
                .sorted()
                .forEach(rdarea ->
                        tokens.warnings().add("no key can reach " + rdarea + ", so the table has no part there"));
        return root;
    }

    private Partition placement() throws SqlError {
        if (tokens.isAt("PARTITIONED BY MULTIDIM (")) {
            tokens.expect("PARTITIONED BY MULTIDIM");
            return matrix();
        }
        if (tokens.accept("PARTITIONED BY")) {
            return boundaries();
        }
        if (tokens.isAt("FIX HASH") || tokens.isAt("HASH")) {
            List<Integer> key = hashKey();
            tokens.expect("IN");
            List<String> rdareas = tokens.parenthesizedList(this::rdarea);
            return leaves(hash(key, rdareas.size()), rdareas);
        }
        if (!tokens.accept("IN")) {
            return leaf(tokens.context().rdareas().get(0));
        }
        if (tokens.isAt("( (") && !tokens.peek(4).is(")")) {
            return conditions();
        }
        return leaf(tokens.perhapsParenthesized(() -> tokens.perhapsParenthesized(this::rdarea)));
    }

    private Partition boundaries() throws SqlError {
        int key = keyColumn();
        tokens.expect("IN");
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
        return leaves(ranges(key, limits), rdareas);
    }

    private Partition matrix() throws SqlError {
        tokens.expect("(");
        int firstKey = keyColumn();
        List<Constant> firstLimits = boundaryList(firstKey);
        tokens.expect(",");
        boolean hashed = tokens.isAt("FIX HASH")
                || (tokens.isAt("HASH") && !tokens.peek(1).is("("));
        List<Integer> secondKey = hashed ? hashKey() : List.of(keyColumn());
        List<Constant> secondLimits = hashed ? List.of() : boundaryList(secondKey.get(0));
        tokens.expect(")");
        tokens.expect("IN");
        Token start = tokens.peek();
        List<List<String>> cells = tokens.parenthesizedList(() -> tokens.parenthesizedList(this::rdarea));
        int width = hashed ? cells.get(0).size() : secondLimits.size() + 1;
        if (cells.size() != firstLimits.size() + 1 || cells.stream().anyMatch(row -> row.size() != width)) {
            throw start.invalid(
                    "this matrix needs " + (firstLimits.size() + 1) + " lists of " + width + " RDAREAs each");
        }
        Division second = hashed ? hash(secondKey, width) : ranges(secondKey.get(0), secondLimits);
        return ranges(firstKey, firstLimits).toPartition(nodeCount++, entry -> leaves(second, cells.get(entry)));
    }

    private Partition conditions() throws SqlError {
        tokens.expect("(");
        List<String> rdareas = new ArrayList<>();
        List<StorageConditions.Condition> conditions = new ArrayList<>();
        int key = -1;
        do {
            if (rdareas.size() > conditions.size()) {
                throw tokens.peek().invalid("only the last RDAREA may be without a condition");
            }
            rdareas.add(tokens.parenthesized(this::rdarea));
            Token column = tokens.peek();
            if (!column.is(")") && !column.is(",")) {
                int named = keyColumn();
                if (key >= 0 && named != key) {
                    throw column.invalid("all storage conditions must be on one column");
                }
                key = named;
                conditions.add(condition(key));
            }
        } while (tokens.accept(","));
        if (conditions.stream().mapToInt(condition -> condition.values().size()).sum() > MAX_CONDITION_VALUES) {
            throw tokens.peek().invalid("storage conditions have at most " + MAX_CONDITION_VALUES + " values");
        }
        Token close = tokens.peek();
        tokens.expect(")");
        Division division = StorageConditions.divide(key, conditions, rdareas.size() > conditions.size());
        if (division.parts().isEmpty()) {
            throw close.invalid("no key meets any of these conditions");
        }
        return leaves(division, rdareas);
    }

    private StorageConditions.Condition condition(int key) throws SqlError {
        Optional<StorageConditions.Operator> named = StorageConditions.Operator.of(tokens.peek());
        if (named.isEmpty()) {
            throw tokens.unexpected("one of = <> < <= > >=");
        }
        tokens.take();
        StorageConditions.Operator operator = named.get();
        Tokens.Rule<Constant> value =
                () -> Literals.parse(tokens, columns.get(key).type());
        boolean list = operator == StorageConditions.Operator.EQUAL && tokens.isAt("(");
        List<Constant> values = list ? tokens.parenthesizedList(value) : List.of(value.parse());
        if (operator.dependsOnOrder()) {
            warnIfNotAscii(values.get(0));
        }
        return new StorageConditions.Condition(operator, Set.copyOf(values));
    }

    private List<Constant> boundaryList(int key) throws SqlError {
        List<Constant> limits = new ArrayList<>();
        tokens.expect("(");
        do {
            addBoundary(key, limits);
        } while (tokens.accept(","));
        tokens.expect(")");
        return limits;
    }

    private void addBoundary(int key, List<Constant> limits) throws SqlError {
        Token start = tokens.peek();
        Constant limit = tokens.perhapsParenthesized(
                () -> Literals.parse(tokens, columns.get(key).type()));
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

    /** A HiRDB boundary is the last key of its range; PostgreSQL wants the first key of the next. */
    private static Division ranges(int key, List<Constant> limits) {
        List<Division.Part> parts = new ArrayList<>();
        Constant from = null;
        do {
            int entry = parts.size();
            Constant to = entry < limits.size() ? limits.get(entry).successor().orElse(null) : null;
            parts.add(new Division.Part(new Bound.Range(from, to), entry));
            from = to;
        } while (from != null);
        return new Division(Strategy.RANGE, List.of(key), parts);
    }

    private static Division hash(List<Integer> key, int modulus) {
        List<Division.Part> parts = IntStream.range(0, modulus)
                .mapToObj(entry -> new Division.Part(new Bound.Hash(modulus, entry), entry))
                .toList();
        return new Division(Strategy.HASH, key, parts);
    }

    private List<Integer> hashKey() throws SqlError {
        flexible = !tokens.accept("FIX");
        tokens.expect("HASH");
        if (tokens.peek().text().matches("HASH[0-6A-FZ]")) {
            tokens.take();
        }
        if (!tokens.accept("BY")) {
            throw tokens.unexpected("BY, or one of HASH0 to HASH6, HASHA to HASHF and HASHZ");
        }
        return KeyClause.keyColumns(tokens.commaList(() -> tokens.name("a column")), columns);
    }

    private int keyColumn() throws SqlError {
        return KeyClause.keyColumns(List.of(tokens.name("a column")), columns).get(0);
    }

    private String rdarea() throws SqlError {
        Token name = tokens.name("an RDAREA");
        if (!knownRdareas.contains(name.text())) {
            throw name.error(SqlError.Kind.NOT_FOUND, "there is no RDAREA " + name.describe() + "; pdls lists them");
        }
        namedRdareas.add(name.text());
        return name.text();
    }

    private Partition leaves(Division division, List<String> rdareas) {
        return division.toPartition(nodeCount++, entry -> leaf(rdareas.get(entry)));
    }

    private Partition leaf(String rdarea) {
        return new Partition.Leaf(nodeCount++, rdarea);
    }
}
