package io.paraload.cli.cluster;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One JSON object. Reading it notes each mistake and goes on with a stand-in, so that all are told at once. */
final class Section {
    private final String path;
    private final Map<?, ?> values;
    private final Set<String> readKeys = new HashSet<>();
    private final List<Section> children = new ArrayList<>();
    private final Map<String, String> complaints = new LinkedHashMap<>();

    Section(@Nullable Object root) {
        this("", root);
    }

    private Section(String path, @Nullable Object value) {
        this.path = path;
        this.values = value instanceof Map<?, ?> map ? map : Map.of();
    }

    boolean has(String key) {
        return values.containsKey(key);
    }

    String text(String key) {
        Object value = take(key);
        check(value instanceof String, key, "must be a string");
        return value instanceof String text ? text : "";
    }

    /** None if it is absent. */
    List<String> texts(String key) {
        Object value = has(key) ? take(key) : List.of();
        List<?> items = value instanceof List<?> list ? list : List.of(false);
        check(items.stream().allMatch(String.class::isInstance), key, "must be a list of strings");
        return items.stream().map(String::valueOf).toList();
    }

    int number(String key, int min, int max) {
        if (take(key) instanceof Integer number && number >= min && number <= max) {
            return number;
        }
        check(false, key, "must be a whole number from " + min + " to " + max);
        return min;
    }

    int number(String key, int min, int max, int ifAbsent) {
        return has(key) ? number(key, min, max) : ifAbsent;
    }

    Duration seconds(String key, int min, int max, Duration ifAbsent) {
        return Duration.ofSeconds(number(key, min, max, (int) ifAbsent.toSeconds()));
    }

    /** An empty one if it is absent. */
    Section optionalSection(String key) {
        return has(key) ? section(key) : new Section(null);
    }

    Map<String, String> allTexts() {
        Map<String, String> texts = new LinkedHashMap<>();
        values.keySet().forEach(key -> texts.put(key.toString(), text(key.toString())));
        return texts;
    }

    Section section(String key) {
        return child(key, take(key));
    }

    List<Section> sections(String key) {
        List<Section> sections = new ArrayList<>();
        if (take(key) instanceof List<?> items) {
            items.forEach(item -> sections.add(child(key + "[" + sections.size() + "]", item)));
        }
        check(!sections.isEmpty(), key, "must be a list of at least one object");
        return sections;
    }

    private Section child(String key, @Nullable Object value) {
        Section child = new Section(path + key + ".", value);
        check(value instanceof Map, key, "must be an object");
        if (value instanceof Map) {
            children.add(child);
        }
        return child;
    }

    private @Nullable Object take(String key) {
        readKeys.add(key);
        check(has(key), key, "is missing");
        return values.get(key);
    }

    /** Only the first complaint about a key is kept. */
    void check(boolean holds, String key, String complaint) {
        if (!holds) {
            complaints.putIfAbsent(key, path + key + " " + complaint);
        }
    }

    /** Once all has been read. */
    List<String> mistakes() {
        values.keySet().forEach(key -> check(readKeys.contains(key.toString()), key.toString(), "is not a setting"));
        List<String> mistakes = new ArrayList<>(complaints.values());
        children.forEach(child -> mistakes.addAll(child.mistakes()));
        return mistakes;
    }
}
