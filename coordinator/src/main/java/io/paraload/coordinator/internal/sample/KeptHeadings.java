package io.paraload.coordinator.internal.sample;

import io.paraload.coordinator.split.InputException;
import io.paraload.format.internal.textfile.SnakeCase;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Headings such as "Growth %" and "Growth" have one name in snake case, so their columns' names do not say which is which.
 * {@code --create} keeps such a heading in its column's comment, where a later load finds it.
 */
public final class KeptHeadings {
    /** Comments are stored, so this never changes. */
    private static final String PREFIX = "Loaded from the heading: ";

    private KeptHeadings() {}

    public static String commentFor(String heading) {
        return PREFIX + storable(heading);
    }

    /** "" for any other comment. */
    public static String headingIn(String comment) {
        return comment.startsWith(PREFIX) ? comment.substring(PREFIX.length()) : "";
    }

    private static String storable(String heading) {
        return heading.replace("\0", "");
    }

    /** The same headings, with each that a column has kept replaced by that column's name. {@code kept} has one or "" for each of the {@code names}. */
    public static List<String> resolve(String file, List<String> headings, List<String> names, List<String> kept)
            throws InputException {
        Map<String, Queue<String>> columns = new HashMap<>();
        for (int place = 0; place < names.size(); place++) {
            if (!kept.get(place).isEmpty()) {
                columns.computeIfAbsent(kept.get(place), heading -> new ArrayDeque<>())
                        .add(names.get(place));
            }
        }
        if (columns.isEmpty()) {
            return headings;
        }
        Set<String> contested =
                columns.keySet().stream().map(SnakeCase::nameFor).collect(Collectors.toSet());
        List<String> resolved = new ArrayList<>();
        for (String heading : headings) {
            Queue<String> own = columns.get(storable(heading));
            if (own != null && !own.isEmpty()) {
                resolved.add(own.remove());
            } else if (heading.isBlank()
                    || names.contains(heading)
                    || !contested.contains(SnakeCase.nameFor(heading))) {
                resolved.add(heading);
            } else {
                throw new InputException(file + " has the heading " + Sample.quoted(heading)
                        + ", which is like those of several columns, and the same as none; correct it, or give --columns"
                        + " with the column of each field");
            }
        }
        return resolved;
    }
}
