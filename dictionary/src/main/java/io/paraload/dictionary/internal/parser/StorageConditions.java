package io.paraload.dictionary.internal.parser;

import io.paraload.dictionary.internal.lexer.Token;
import io.paraload.dictionary.table.Bound;
import io.paraload.dictionary.table.Partition.Strategy;
import io.paraload.format.Constant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Turns conditions that may overlap, of which the first true one wins, into partitions that do not. */
final class StorageConditions {
    private static final int NO_ENTRY = -1;

    enum Operator {
        EQUAL("="),
        NOT_EQUAL("<> ^= !="),
        LESS("<"),
        AT_MOST("<="),
        GREATER(">"),
        AT_LEAST(">=");

        private final String spellings;

        Operator(String spellings) {
            this.spellings = spellings;
        }

        static Optional<Operator> of(Token token) {
            return List.of(values()).stream()
                    .filter(operator ->
                            List.of(operator.spellings.split(" ", -1)).stream().anyMatch(token::is))
                    .findFirst();
        }

        String sql() {
            return spellings.split(" ", 2)[0];
        }

        boolean dependsOnOrder() {
            return this != EQUAL && this != NOT_EQUAL;
        }
    }

    /** Only EQUAL has several values. */
    record Condition(Operator operator, Set<Constant> values) {
        /** A null key stands for one below every value. */
        boolean holdsFor(@Nullable Constant key) {
            int order = key == null ? -1 : key.compareTo(values.iterator().next());
            return switch (operator) {
                case EQUAL -> key != null && values.contains(key);
                case NOT_EQUAL -> order != 0;
                case LESS -> order < 0;
                case AT_MOST -> order <= 0;
                case GREATER -> order > 0;
                case AT_LEAST -> order >= 0;
            };
        }
    }

    private StorageConditions() {}

    /**
     * Divides the keys among the conditions.
     *
     * @param hasRest whether one more RDAREA, without a condition, takes the remaining keys
     */
    static Division divide(int keyColumn, List<Condition> conditions, boolean hasRest) {
        boolean listed = conditions.stream().allMatch(condition -> condition.operator() == Operator.EQUAL);
        List<Division.Part> parts = listed ? lists(conditions) : ranges(conditions);
        if (hasRest) {
            parts.add(new Division.Part(new Bound.Default(), conditions.size()));
        }
        return new Division(listed ? Strategy.LIST : Strategy.RANGE, List.of(keyColumn), parts);
    }

    private static List<Division.Part> lists(List<Condition> conditions) {
        List<Division.Part> parts = new ArrayList<>();
        Set<Constant> taken = new HashSet<>();
        for (int entry = 0; entry < conditions.size(); entry++) {
            List<Constant> values = conditions.get(entry).values().stream()
                    .filter(taken::add)
                    .sorted()
                    .toList();
            if (!values.isEmpty()) {
                parts.add(new Division.Part(new Bound.Values(values), entry));
            }
        }
        return parts;
    }

    /** A condition can change its answer only at one of its values or just after, so those are the only cuts. */
    private static List<Division.Part> ranges(List<Condition> conditions) {
        NavigableSet<Constant> cuts = new TreeSet<>();
        for (Condition condition : conditions) {
            for (Constant value : condition.values()) {
                cuts.add(value);
                value.successor().ifPresent(cuts::add);
            }
        }
        List<Division.Part> parts = new ArrayList<>();
        Constant from = null;
        int entry = firstTrue(conditions, null);
        for (Constant cut : cuts) {
            int next = firstTrue(conditions, cut);
            if (next != entry) {
                parts.add(new Division.Part(new Bound.Range(from, cut), entry));
                from = cut;
                entry = next;
            }
        }
        parts.add(new Division.Part(new Bound.Range(from, null), entry));
        parts.removeIf(part -> part.entry() == NO_ENTRY);
        return parts;
    }

    private static int firstTrue(List<Condition> conditions, @Nullable Constant key) {
        for (int entry = 0; entry < conditions.size(); entry++) {
            if (conditions.get(entry).holdsFor(key)) {
                return entry;
            }
        }
        return NO_ENTRY;
    }
}
