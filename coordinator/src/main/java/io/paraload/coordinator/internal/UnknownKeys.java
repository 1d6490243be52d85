package io.paraload.coordinator.internal;

import static java.util.stream.Collectors.joining;

import io.paraload.protocol.message.RangeReport;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Counts the keys of JSON Lines that name no column. */
public final class UnknownKeys {
    /** A file may use keys as data, so only this many are told apart. */
    private static final int MAX_KEPT = 1000;

    private static final int MAX_SHOWN = 20;
    private static final int MAX_SHOWN_CHARACTERS = 60;

    private final Map<String, Long> counts = new LinkedHashMap<>();
    private long otherCount;

    public void add(String key, long count) {
        if (counts.size() < MAX_KEPT || counts.containsKey(key)) {
            counts.merge(key, count, Long::sum);
        } else {
            otherCount += count;
        }
    }

    public void writeTo(RangeReport.Findings.Builder message) {
        message.addAllUnknownKeys(counts.keySet())
                .addAllUnknownKeyCounts(counts.values())
                .setOtherKeyCount(otherCount);
    }

    public void add(RangeReport.Findings message) {
        for (int i = 0; i < message.getUnknownKeysCount(); i++) {
            add(message.getUnknownKeys(i), message.getUnknownKeyCounts(i));
        }
        otherCount += message.getOtherKeyCount();
    }

    public void clear() {
        counts.clear();
        otherCount = 0;
    }

    public Optional<Notice> notice() {
        if (counts.isEmpty()) {
            return Optional.empty();
        }
        long rest = otherCount
                + counts.values().stream()
                        .skip(MAX_SHOWN)
                        .mapToLong(Long::longValue)
                        .sum();
        return Optional.of(Notice.Id.KEYS_NOT_LOADED.with("Keys that name no column were not loaded: "
                + counts.entrySet().stream()
                        .limit(MAX_SHOWN)
                        .map(key -> "'" + shown(key.getKey()) + "' in " + key.getValue()
                                + (key.getValue() == 1 ? " line" : " lines"))
                        .collect(joining(", "))
                + (rest > 0 ? ", and other keys " + rest + " times" : "")));
    }

    private static String shown(String key) {
        return (key.length() > MAX_SHOWN_CHARACTERS ? key.substring(0, MAX_SHOWN_CHARACTERS) + "..." : key)
                .replaceAll("\\p{Cc}", " ");
    }
}
