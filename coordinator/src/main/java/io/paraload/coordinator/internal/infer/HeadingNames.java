package io.paraload.coordinator.internal.infer;

import io.paraload.format.internal.textfile.SnakeCase;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Names the fields of several headers. Headings such as "Price ($)" and "Price (€)" have one name in snake case, so a
 * header tells them apart by their order. Each must then lead to the same column in a header that has another order.
 */
final class HeadingNames {
    private static final Pattern NOT_A_SIGN = Pattern.compile("[^\\p{Sc}%+<>]");

    /** A heading, and how often its header has had it before. */
    private record Spelling(String heading, int repeatCount) {}

    private final Map<Spelling, String> names = new HashMap<>();

    /** Those that only one spelling may have. */
    private final Set<String> reserved = new HashSet<>();

    private final Map<List<String>, List<String>> byHeader = new HashMap<>();

    HeadingNames(List<List<String>> headers) {
        Set<String> ofOtherSigns = withOtherSigns(headers);
        // Rivals come first, so that their names are reserved.
        List<List<String>> ordered = headers.stream()
                .distinct()
                .sorted(Comparator.comparing(
                                (List<String> headings) -> rivalsAmong(headings).isEmpty())
                        .thenComparing(headings -> Collections.disjoint(ofOtherSigns, headings)))
                .toList();
        for (List<String> headings : ordered) {
            Set<String> rivals = new HashSet<>(rivalsAmong(headings));
            headings.stream().filter(ofOtherSigns::contains).forEach(rivals::add);
            byHeader.put(headings, name(headings, rivals));
        }
    }

    /** For one of the headers. */
    List<String> of(List<String> headings) {
        return Objects.requireNonNull(byHeader.get(headings));
    }

    /** Those that differ from another, but not in snake case. */
    static Set<String> rivalsAmong(List<String> headings) {
        return headings.stream()
                .filter(heading -> !heading.isBlank())
                .collect(Collectors.groupingBy(SnakeCase::nameFor, Collectors.toSet()))
                .values()
                .stream()
                .filter(alike -> alike.size() > 1)
                .flatMap(Set::stream)
                .collect(Collectors.toSet());
    }

    /** Those that mean different things even in different files, as two currencies do. */
    private static Set<String> withOtherSigns(List<List<String>> headers) {
        return headers.stream()
                .flatMap(List::stream)
                .filter(heading -> !signsOf(heading).isEmpty())
                .collect(Collectors.groupingBy(SnakeCase::nameFor, Collectors.toSet()))
                .values()
                .stream()
                .filter(alike ->
                        alike.stream().map(HeadingNames::signsOf).distinct().count() > 1)
                .flatMap(Set::stream)
                .collect(Collectors.toSet());
    }

    private static String signsOf(String heading) {
        return NOT_A_SIGN.matcher(heading).replaceAll("");
    }

    private List<String> name(List<String> headings, Set<String> rivals) {
        Map<String, Integer> counts = new HashMap<>();
        List<Spelling> spellings = headings.stream()
                .map(heading -> new Spelling(heading, counts.merge(heading, 1, Integer::sum) - 1))
                .toList();
        Set<String> taken = new HashSet<>();
        List<String> chosen = new ArrayList<>();
        for (Spelling spelling : spellings) {
            String known = names.getOrDefault(spelling, "");
            chosen.add(taken.add(known) ? known : "");
        }
        List<String> wanted = SnakeCase.namesFor(headings);
        for (int field = 0; field < chosen.size(); field++) {
            if (chosen.get(field).isEmpty()) {
                chosen.set(field, takeFreeName(wanted.get(field), headings.get(field), wanted, taken));
            }
            if (!headings.get(field).isBlank()) {
                names.putIfAbsent(spellings.get(field), chosen.get(field));
            }
            if (rivals.contains(headings.get(field))) {
                reserved.add(chosen.get(field));
            }
        }
        return chosen;
    }

    private String takeFreeName(String name, String heading, List<String> wanted, Set<String> taken) {
        String free = name;
        for (int number = 2;
                reserved.contains(free) || (!free.equals(name) && wanted.contains(free)) || !taken.add(free);
                number++) {
            free = SnakeCase.numbered(SnakeCase.nameFor(heading), number);
        }
        return free;
    }
}
