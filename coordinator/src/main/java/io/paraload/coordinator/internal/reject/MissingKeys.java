package io.paraload.coordinator.internal.reject;

import io.paraload.coordinator.internal.KeyGap;
import io.paraload.dictionary.catalog.Bounds;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The keys that one partitioned table has no partition for. Once folded, they take no more room than its partitions do. */
final class MissingKeys {
    private static final int MAX_LISTED_VALUES = 100;

    private record Key(List<Bounds.Printed> parts, String text) {}

    /** Keys with no partition between them; for a list, just one. */
    private record Run(Key least, Key greatest, long rowCount) {}

    private final String parent;
    private final PartitionKey key;
    private final Map<List<Bounds.Printed>, Long> unfolded = new LinkedHashMap<>();
    private List<Run> runs = List.of();
    private boolean hasMore;
    private long rowCount;
    private long nullCount;

    MissingKeys(String parent, PartitionKey key) {
        this.parent = parent;
        this.key = key;
    }

    int partCount() {
        return key.casts().size();
    }

    /** Returns whether it takes more room until the next {@link #fold}. */
    boolean add(List<Bounds.Printed> parts) {
        if (key.strategy() != 'h' && parts.stream().anyMatch(part -> part.text() == null)) {
            nullCount++;
            return false;
        }
        rowCount++;
        return key.strategy() != 'h' && unfolded.merge(parts, 1L, Long::sum) == 1;
    }

    /** Has the server sort the new keys among the partitions' bounds and the runs so far. */
    void fold(Connection connection) throws SQLException {
        if (unfolded.isEmpty()) {
            return;
        }
        List<List<Bounds.Printed>> keys = new ArrayList<>(key.lowerBounds());
        List<Long> counts = new ArrayList<>();
        for (Run run : runs) {
            keys.addAll(List.of(run.least().parts(), run.greatest().parts()));
            counts.addAll(List.of(run.rowCount(), 0L));
        }
        keys.addAll(unfolded.keySet());
        counts.addAll(unfolded.values());
        unfolded.clear();

        List<Run> folded = new ArrayList<>();
        boolean isOpen = false;
        for (PartitionKey.Sorted sorted : key.sort(connection, keys)) {
            int index = sorted.index() - key.lowerBounds().size();
            if (index >= 0) {
                Key next = new Key(keys.get(sorted.index()), sorted.text());
                Run run = new Run(next, next, counts.get(index));
                if (isOpen
                        && (key.strategy() == 'r'
                                || folded.get(folded.size() - 1).least().text().equals(next.text()))) {
                    Run before = folded.remove(folded.size() - 1);
                    run = new Run(before.least(), next, before.rowCount() + run.rowCount());
                }
                folded.add(run);
            }
            isOpen = index >= 0;
        }
        hasMore |= key.strategy() == 'l' && folded.size() > MAX_LISTED_VALUES;
        runs = hasMore ? List.copyOf(folded.subList(0, MAX_LISTED_VALUES)) : folded;
    }

    /** After the last {@link #fold}. */
    List<KeyGap> gaps() {
        List<KeyGap> gaps = new ArrayList<>();
        if (key.strategy() == 'r') {
            runs.forEach(run -> gaps.add(gap(
                    KeyGap.Kind.RANGE,
                    List.of(run.least().text(), run.greatest().text()),
                    run.rowCount())));
        } else if (rowCount > 0) {
            gaps.add(new KeyGap(
                    parent,
                    key.label(),
                    key.strategy() == 'l' ? KeyGap.Kind.LIST : KeyGap.Kind.HASH,
                    runs.stream().map(run -> run.least().text()).toList(),
                    hasMore,
                    rowCount));
        }
        if (nullCount > 0) {
            gaps.add(gap(KeyGap.Kind.NULL, List.of(), nullCount));
        }
        return gaps;
    }

    private KeyGap gap(KeyGap.Kind kind, List<String> values, long count) {
        return new KeyGap(parent, key.label(), kind, values, false, count);
    }
}
