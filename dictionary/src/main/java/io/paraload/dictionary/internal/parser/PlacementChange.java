package io.paraload.dictionary.internal.parser;

import io.paraload.dictionary.internal.lexer.Token;
import io.paraload.dictionary.internal.lexer.Tokens;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.format.Constant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Parses the forms of ALTER TABLE that change where a table lies. */
final class PlacementChange {
    /** Ranges that follow one another, from {@code first} to before {@code end}. */
    private record Span(int first, int end) {}

    private final Tokens tokens;
    private final PlacementParser parser;
    private final Placement old;
    private final Set<Integer> namedEntries = new HashSet<>();
    private final Set<String> namedRdareas = new HashSet<>();

    PlacementChange(Tokens tokens, List<ColumnDefinition> columns, Placement old) {
        this.tokens = tokens;
        this.parser = new PlacementParser(tokens, columns);
        this.old = old;
    }

    /** Those of the old placement whose rows go. */
    Set<Integer> purgedEntries() {
        return namedEntries;
    }

    Placement addRdarea() throws SqlError {
        if (!(old instanceof Placement.Hashed hashed)) {
            throw tokens.peek().invalid("ADD RDAREA is for a hashed table; use CHANGE RDAREA to split a range");
        }
        List<String> rdareas = new ArrayList<>(hashed.rdareas());
        rdareas.add(parser.oneRdarea());
        skipOtherAreas();
        return new Placement.Hashed(hashed.hash(), rdareas);
    }

    Placement changeHash() throws SqlError {
        Placement.Hash hash = old.hashing().orElseThrow(() -> tokens.peek().invalid("the table is not hashed"));
        Placement.Hash changed = new Placement.Hash(hash.fix(), parser.hashFunction(), hash.columns());
        return old instanceof Placement.Matrix matrix
                ? new Placement.Matrix(matrix.first(), changed, matrix.cells())
                : new Placement.Hashed(changed, old.entries());
    }

    Placement changeRdareas() throws SqlError {
        Placement changed;
        if (old instanceof Placement.Ranged ranged) {
            tokens.accept("PARTITIONED");
            changed = changeRanges(ranged);
        } else if (old instanceof Placement.Matrix matrix) {
            tokens.expect("MULTIDIM");
            changed = changeMatrix(matrix);
        } else if (old instanceof Placement.Conditional conditional
                && conditional.conditions().stream().allMatch(PlacementChange::isEquality)) {
            tokens.expect("PARTITIONED CONDITION");
            changed = changeConditions(conditional);
        } else {
            throw tokens.peek()
                    .invalid("CHANGE RDAREA is for boundaries, a matrix, or storage conditions that all use =");
        }
        skipOtherAreas();
        if (tokens.accept("WITHOUT PURGE")) {
            List<String> rdareas = old.entries();
            namedEntries.removeIf(entry -> namedRdareas.contains(rdareas.get(entry)));
        }
        return changed;
    }

    private static boolean isEquality(StorageConditions.Condition condition) {
        return condition.operator() == StorageConditions.Operator.EQUAL;
    }

    private Placement changeRanges(Placement.Ranged ranged) throws SqlError {
        Placement.Boundaries boundaries = ranged.boundaries();
        Span span = span(boundaries);
        tokens.expect("INTO");
        Placement.Ranged given = parser.isAtOneRdarea()
                ? new Placement.Ranged(
                        new Placement.Boundaries(boundaries.column(), List.of()), List.of(parser.oneRdarea()))
                : parser.ranges(boundaries.column());
        IntStream.range(span.first(), span.end()).forEach(namedEntries::add);
        namedRdareas.addAll(given.rdareas());
        return new Placement.Ranged(
                divided(boundaries, span, given.boundaries().limits()),
                spliced(ranged.rdareas(), span, given.rdareas()));
    }

    private Placement changeMatrix(Placement.Matrix matrix) throws SqlError {
        tokens.expect("(");
        Token column = tokens.peek();
        String key = parser.keyColumn();
        boolean first = key.equals(matrix.first().column());
        if (!((first ? matrix.first() : matrix.second()) instanceof Placement.Boundaries boundaries)
                || !boundaries.column().equals(key)) {
            throw column.invalid(column.describe() + " is not a dimension with boundaries");
        }
        Span span = span(boundaries);
        tokens.expect("AT");
        Token start = tokens.peek();
        List<Optional<Constant>> given = limits(key);
        if (placeOf(given.get(given.size() - 1), boundaries) != span.end() - 1
                || given.subList(0, given.size() - 1).contains(Optional.<Constant>empty())) {
            throw start.invalid("the new boundaries must end with the last of the old ones");
        }
        Placement.Boundaries changed = divided(
                boundaries,
                span,
                given.subList(0, given.size() - 1).stream()
                        .map(Optional::orElseThrow)
                        .toList());
        if (changed.limits().isEmpty()) {
            throw start.invalid("a dimension keeps at least one boundary");
        }
        tokens.expect(")");
        tokens.expect("INTO");
        int height = matrix.cells().size();
        int width = matrix.cells().get(0).size();
        List<List<String>> cells = first ? parser.cells(given.size(), width) : parser.cells(height, given.size());
        cells.forEach(namedRdareas::addAll);
        IntStream.range(0, height * width)
                .filter(cell -> (first ? cell / width : cell % width) >= span.first())
                .filter(cell -> (first ? cell / width : cell % width) < span.end())
                .forEach(namedEntries::add);
        if (first) {
            return new Placement.Matrix(changed, matrix.second(), spliced(matrix.cells(), span, cells));
        }
        return new Placement.Matrix(
                matrix.first(),
                changed,
                IntStream.range(0, height)
                        .mapToObj(row -> spliced(matrix.cells().get(row), span, cells.get(row)))
                        .toList());
    }

    /** A range is named by its boundary, and the last by MAX, which is empty here. */
    private List<Optional<Constant>> limits(String key) throws SqlError {
        return tokens.parenthesizedList(() -> tokens.perhapsParenthesized(
                () -> tokens.accept("MAX") ? Optional.empty() : Optional.of(parser.value(key))));
    }

    private static int placeOf(Optional<Constant> limit, Placement.Boundaries boundaries) {
        return limit.map(boundaries.limits()::indexOf)
                .orElse(boundaries.limits().size());
    }

    private Span span(Placement.Boundaries boundaries) throws SqlError {
        Token start = tokens.peek();
        List<Optional<Constant>> limits = limits(boundaries.column());
        int first = placeOf(limits.get(0), boundaries);
        for (int i = 0; i < limits.size(); i++) {
            if (first < 0 || placeOf(limits.get(i), boundaries) != first + i) {
                throw start.invalid("name boundaries of the table that follow one another, and MAX for the last range");
            }
        }
        return new Span(first, first + limits.size());
    }

    /** The boundaries within the span give way to the new ones, and its last stays. */
    private static Placement.Boundaries divided(Placement.Boundaries boundaries, Span span, List<Constant> inner) {
        return new Placement.Boundaries(
                boundaries.column(), spliced(boundaries.limits(), new Span(span.first(), span.end() - 1), inner));
    }

    private static <T> List<T> spliced(List<T> all, Span span, List<T> replacement) {
        List<T> result = new ArrayList<>(all.subList(0, span.first()));
        result.addAll(replacement);
        result.addAll(all.subList(span.end(), all.size()));
        return result;
    }

    private Placement changeConditions(Placement.Conditional old) throws SqlError {
        Token start = tokens.peek();
        int conditionCount = old.conditions().size();
        boolean hasRest = old.rdareas().size() > conditionCount;
        List<String> named =
                tokens.isAt("( (") ? tokens.parenthesizedList(this::rdareaOrOthers) : List.of(rdareaOrOthers());
        if (!named.stream()
                .allMatch(rdarea -> rdarea.isEmpty() ? !hasRest : old.rdareas().contains(rdarea))) {
            throw start.invalid("name RDAREAs of the table, or OTHERS if none takes the remaining keys");
        }
        List<StorageConditions.Condition> conditions = new ArrayList<>();
        List<String> rdareas = new ArrayList<>();
        Set<Constant> freed = new HashSet<>();
        String rest = "";
        for (int entry = 0; entry < old.rdareas().size(); entry++) {
            String rdarea = old.rdareas().get(entry);
            if (named.contains(rdarea)) {
                namedEntries.add(entry);
                freed.addAll(
                        entry < conditionCount ? old.conditions().get(entry).values() : Set.of());
            } else if (entry < conditionCount) {
                conditions.add(old.conditions().get(entry));
                rdareas.add(rdarea);
            } else {
                rest = rdarea;
            }
        }
        tokens.expect("INTO");
        Token target = tokens.peek();
        String newRest = "";
        if (parser.isAtOneRdarea()) {
            String rdarea = rdareaOrOthers();
            namedRdareas.add(rdarea);
            if (named.contains("") || namedEntries.contains(conditionCount)) {
                newRest = rdarea;
            } else if (!rdarea.isEmpty()) {
                conditions.add(new StorageConditions.Condition(StorageConditions.Operator.EQUAL, freed));
                rdareas.add(rdarea);
            }
        } else {
            newRest = addConditions(old.column(), conditions, rdareas);
        }
        if (!rest.isEmpty() && !newRest.isEmpty()) {
            throw target.invalid(rest + " takes the remaining keys already");
        }
        if (conditions.isEmpty()) {
            throw target.invalid("the table would be left without a storage condition");
        }
        Stream.of(rest, newRest).filter(rdarea -> !rdarea.isEmpty()).forEach(rdareas::add);
        return new Placement.Conditional(old.column(), conditions, rdareas);
    }

    /** Returns the RDAREA without a condition, or "". */
    private String addConditions(String key, List<StorageConditions.Condition> conditions, List<String> rdareas)
            throws SqlError {
        tokens.expect("(");
        do {
            String rdarea = rdareaOrOthers();
            namedRdareas.add(rdarea);
            if (rdarea.isEmpty() || tokens.isAt(")")) {
                tokens.expect(")");
                return rdarea;
            }
            Token start = tokens.peek();
            StorageConditions.Condition condition = parser.condition(parser.conditionColumn(key));
            if (!isEquality(condition)
                    || conditions.stream()
                            .anyMatch(other -> !Collections.disjoint(other.values(), condition.values()))) {
                throw start.invalid("a new condition uses =, and values that no other RDAREA has");
            }
            conditions.add(condition);
            rdareas.add(rdarea);
        } while (tokens.accept(","));
        tokens.expect(")");
        return "";
    }

    /** OTHERS, the keys that no RDAREA takes, is "". */
    private String rdareaOrOthers() throws SqlError {
        return tokens.accept("OTHERS") ? "" : parser.oneRdarea();
    }

    /** Indexes and LOB values lie with their rows. */
    private void skipOtherAreas() throws SqlError {
        while (tokens.accept("FOR", ", FOR")) {
            boolean named = tokens.accept("COLUMN", "INDEX");
            if (!named && !tokens.accept("PRIMARY KEY", "PRIMARY CLUSTER KEY", "CLUSTER KEY")) {
                throw tokens.unexpected("COLUMN, INDEX, PRIMARY KEY or CLUSTER KEY");
            }
            do {
                if (named) {
                    tokens.name("a name");
                }
                if (!tokens.accept("IN", "INTO")) {
                    throw tokens.unexpected("IN or INTO");
                }
                tokens.skipAreaList();
            } while (named && !tokens.isAt(", FOR") && tokens.accept(","));
        }
    }
}
