package io.paraload.coordinator.internal.sample;

import io.paraload.format.internal.textfile.ColumnNames;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The JSON key of each column: its name, or its {@link KeptHeadings kept heading} where the names would lead a heading to another column. */
public final class HeadingKeys {
    private final Map<String, String> headingsByName = new HashMap<>();
    private final Set<String> sampled;

    /** {@code kept} has a heading or "" for each of the {@code names}. */
    public HeadingKeys(List<String> names, List<String> kept, Supplier<Set<String>> sampledKeys) {
        Set<String> taken = new HashSet<>(names);
        for (int place = 0; place < names.size(); place++) {
            if (!kept.get(place).isEmpty() && taken.add(kept.get(place))) {
                headingsByName.put(names.get(place), kept.get(place));
            }
        }
        if (!headingsByName.isEmpty() && !misleads(names)) {
            headingsByName.clear();
        }
        this.sampled = headingsByName.isEmpty() ? Set.of() : sampledKeys.get();
    }

    private boolean misleads(List<String> names) {
        ColumnNames places = new ColumnNames(names);
        return headingsByName.entrySet().stream()
                .anyMatch(kept -> places.placeOfKey(kept.getValue()) != places.placeOfExact(kept.getKey()));
    }

    public String keyOf(String name) {
        String heading = headingsByName.getOrDefault(name, name);
        return sampled.contains(name) && !sampled.contains(heading) ? name : heading;
    }

    /** Its name or its heading, whichever is not its key. */
    public Stream<String> otherSpellingOf(String name) {
        return Stream.of(name, headingsByName.getOrDefault(name, name))
                .filter(spelling -> !spelling.equals(keyOf(name)));
    }
}
