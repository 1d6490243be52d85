package io.paraload.coordinator.internal.infer;

import java.util.Comparator;
import java.util.List;

/** Finds the type that holds the values of two others unchanged. */
final class Widening {
    /** Each holds those before it. */
    private static final List<List<String>> LADDERS = List.of(
            List.of("smallint", "integer", "bigint", "numeric"),
            List.of("smallint", "integer", "double precision", "numeric"),
            List.of("real", "double precision", "numeric"),
            List.of("date", "timestamp"));

    private static final String ARRAY = "[]";

    private Widening() {}

    /** "" stands for a column that has only nulls. */
    static String of(String one, String other) {
        if (one.isEmpty() || other.isEmpty() || one.equals(other)) {
            return one.isEmpty() ? other : one;
        }
        if (one.endsWith(ARRAY) && other.endsWith(ARRAY)) {
            String element = of(elementOf(one), elementOf(other));
            return element.equals(TypeChoice.JSONB) ? element : element + ARRAY;
        }
        if (isNested(one) && isNested(other)) {
            return TypeChoice.JSONB;
        }
        List<String> above = holdersOf(other);
        return holdersOf(one).stream().filter(above::contains).findFirst().orElse(TypeChoice.TEXT);
    }

    private static String elementOf(String array) {
        return array.substring(0, array.length() - ARRAY.length());
    }

    private static boolean isNested(String type) {
        return type.endsWith(ARRAY) || type.equals(TypeChoice.JSONB);
    }

    /** The narrowest first. Decimals that differ get no precision, so each value keeps its own scale. */
    private static List<String> holdersOf(String type) {
        String plain = type.startsWith("numeric(") ? "numeric" : type;
        return LADDERS.stream()
                .filter(ladder -> ladder.contains(plain))
                .flatMap(ladder -> ladder.subList(ladder.indexOf(plain), ladder.size()).stream())
                .sorted(Comparator.comparing("numeric"::equals))
                .toList();
    }
}
