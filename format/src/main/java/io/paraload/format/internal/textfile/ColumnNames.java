package io.paraload.format.internal.textfile;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/** Finds the column that a heading or a key names, whatever its case, accents and punctuation. */
public final class ColumnNames {
    public static final int NONE = -1;

    private static final Pattern NOT_IN_NAME = Pattern.compile("[^\\p{L}\\p{N}]");
    /** From the strictest way to compare names to the loosest. */
    private static final List<UnaryOperator<String>> FOLDINGS =
            List.of(name -> name, name -> name.strip().toLowerCase(Locale.ROOT), ColumnNames::essence);

    private final List<Map<String, Integer>> places = new ArrayList<>();

    private final boolean hasMarkedNames;

    public ColumnNames(List<String> names) {
        this.hasMarkedNames = names.stream().anyMatch(SnakeCase::mayBeMarked);
        for (UnaryOperator<String> folding : FOLDINGS) {
            Map<String, Integer> byName = new HashMap<>();
            for (int i = 0; i < names.size(); i++) {
                byName.merge(folding.apply(names.get(i)), i, (one, other) -> NONE);
            }
            byName.remove("");
            places.add(byName);
        }
    }

    /** Its letters and digits, in lower case. */
    public static String essence(String name) {
        return NOT_IN_NAME
                .matcher(Normalizer.normalize(name, Normalizer.Form.NFKD))
                .replaceAll("")
                .toLowerCase(Locale.ROOT);
    }

    /** Its place among the names, or {@link #NONE}. */
    public int placeOf(String heading) {
        int distance = distanceOf(heading);
        return distance == FOLDINGS.size()
                ? NONE
                : places.get(distance).getOrDefault(FOLDINGS.get(distance).apply(heading), NONE);
    }

    /** Likewise, but it also finds the name that --create gives a key which is long, or much like another. */
    public int placeOfKey(String key) {
        int place = placeOfExact(key);
        place = place == NONE && hasMarkedNames ? placeOfExact(SnakeCase.markedNameFor(key)) : place;
        place = place == NONE ? placeOf(key) : place;
        return place == NONE ? placeOfExact(SnakeCase.nameFor(key)) : place;
    }

    public int placeOfExact(String name) {
        return places.get(0).getOrDefault(name, NONE);
    }

    /** 0 for an exact name, and more the looser the likeness is. */
    public int distanceOf(String heading) {
        int distance = 0;
        while (distance < FOLDINGS.size()
                && !places.get(distance).containsKey(FOLDINGS.get(distance).apply(heading))) {
            distance++;
        }
        return distance;
    }
}
