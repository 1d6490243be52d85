package io.paraload.worker.internal.batch;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Keeps rows that repeat a key out of a COPY, each behind the earlier row that takes the key. If that row is refused
 * after all, they get their places back, so the outcome is that of storing every row in its turn.
 */
final class HeldDuplicates {
    private final Map<Integer, List<Integer>> behind = new HashMap<>();
    private final NavigableMap<Integer, ConstraintPrecheck.KeyGroup> held = new TreeMap<>();
    private final int[] others;

    HeldDuplicates(int[] rows, ConstraintPrecheck.Findings findings) {
        Map<ConstraintPrecheck.KeyGroup, Integer> takers = new HashMap<>();
        IntStream.Builder free = IntStream.builder();
        for (int row : rows) {
            if (!findings.bad().containsKey(row) && !hold(row, findings, takers)) {
                free.add(row);
            }
        }
        this.others = free.build().toArray();
    }

    private boolean hold(
            int row, ConstraintPrecheck.Findings findings, Map<ConstraintPrecheck.KeyGroup, Integer> takers) {
        List<ConstraintPrecheck.KeyGroup> groups = findings.repeats().getOrDefault(row, List.of());
        for (ConstraintPrecheck.KeyGroup group : groups) {
            int first = group.firstRow();
            Integer taker = findings.bad().containsKey(first) || held.containsKey(first)
                    ? takers.get(group)
                    : Integer.valueOf(first);
            if (taker != null) {
                behind.computeIfAbsent(taker, key -> new ArrayList<>()).add(row);
                held.put(row, group);
                return true;
            }
        }
        groups.forEach(group -> takers.put(group, row));
        return false;
    }

    /** The rows that are neither bad nor held, in order. */
    int[] others() {
        return others;
    }

    /** Returns the rows with those that were behind the one at that place, which the server has refused. */
    int[] release(int[] rows, int place) {
        List<Integer> freed = behind.remove(rows[place]);
        if (freed == null) {
            return rows;
        }
        freed.forEach(held::remove);
        return IntStream.concat(IntStream.of(rows), freed.stream().mapToInt(Integer::intValue))
                .sorted()
                .toArray();
    }

    /** By row, in order. */
    NavigableMap<Integer, ConstraintPrecheck.KeyGroup> held() {
        return held;
    }
}
