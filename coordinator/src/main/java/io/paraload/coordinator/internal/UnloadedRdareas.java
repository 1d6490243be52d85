package io.paraload.coordinator.internal;

import java.util.List;
import java.util.stream.Stream;

/**
 * Which of its table's RDAREAs an unload file has, so that a reload can tell a part from the whole. The header keeps this in its
 * list of statements, which earlier releases left empty in such a file, and do not read.
 */
public record UnloadedRdareas(List<String> held, List<String> lacked) {
    private static final String HOLDS = "HOLDS ";
    private static final String LACKS = "LACKS ";

    public static UnloadedRdareas of(List<String> statements) {
        return new UnloadedRdareas(after(HOLDS, statements), after(LACKS, statements));
    }

    private static List<String> after(String word, List<String> statements) {
        return statements.stream()
                .filter(statement -> statement.startsWith(word))
                .map(statement -> statement.substring(word.length()))
                .toList();
    }

    public List<String> statements() {
        return Stream.concat(held.stream().map(HOLDS::concat), lacked.stream().map(LACKS::concat))
                .toList();
    }
}
