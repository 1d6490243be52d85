package io.paraload.coordinator.input;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.split.InputException;
import io.paraload.format.CsvSamples;
import io.paraload.format.DateOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the order of the numbers in each field's dates: from its own values, or else from those of the other fields. */
public final class DateOrders {
    private static final List<DateOrder> USUAL = List.of(DateOrder.DMY, DateOrder.MDY, DateOrder.YMD);
    /** Values that are this many times rarer than the others are mistakes, and their rows are rejected. */
    private static final int RARE = 10;

    private static final Pattern PATTERN = Pattern.compile(
            "(?i)(?:[%e]+,? ?|%a,? ?)?%?-?(y+|m+|mon|month|b|d{1,2}|e)[^a-z]*(y+|m+|mon|month|b|d{1,2}|e)[^a-z]*(y+|m+|mon|month|b|d{1,2}|e)(?:[^a-z].*|[th].*)?");

    private DateOrders() {}

    /** The order in a pattern such as dd/MM/yyyy, DD.MM.YY HH24:MI, %m/%d/%Y or DMY. */
    public static Optional<DateOrder> ofPattern(String pattern) {
        Matcher parts = PATTERN.matcher(pattern);
        String order = parts.matches()
                ? IntStream.rangeClosed(1, 3)
                        .mapToObj(i -> parts.group(i).substring(0, 1).toUpperCase(Locale.ROOT))
                        .collect(joining())
                        .replace('B', 'M')
                        .replace('E', 'D')
                : "";
        return Stream.of(DateOrder.values())
                .filter(known -> known.name().equals(order))
                .findFirst();
    }

    /**
     * What a field's values show.
     *
     * @param unclear those that do not show their own order
     * @param possible the orders that fit them
     */
    private record Evidence(List<Values.Value> unclear, List<DateOrder> possible, boolean contradictory) {}

    /** By field. With {@code whole}, the values are all that there are. */
    static Map<Integer, DateOrder> find(Path file, Map<Integer, Values> fields, boolean whole) throws InputException {
        Map<Integer, Evidence> evidence = new TreeMap<>();
        fields.forEach((field, values) -> evidence.put(field, weigh(values)));
        Set<DateOrder> shown = evidence.values().stream()
                .filter(found -> found.possible().size() == 1)
                .map(found -> found.possible().get(0))
                .collect(Collectors.toSet());
        Map<Integer, DateOrder> orders = new TreeMap<>();
        for (Map.Entry<Integer, Values> field : fields.entrySet()) {
            Evidence found = Objects.requireNonNull(evidence.get(field.getKey()));
            List<DateOrder> possible = found.possible().size() > 1
                            && !found.contradictory()
                            && found.possible().stream().anyMatch(shown::contains)
                    ? found.possible().stream().filter(shown::contains).toList()
                    : found.possible();
            Optional<Values.Value> differing = found.unclear().stream()
                    .filter(value -> possible.stream()
                                    .map(order -> CsvSamples.dateIn(order, value.text()))
                                    .distinct()
                                    .count()
                            > 1)
                    .findFirst();
            if (possible.size() == 1 || (!possible.isEmpty() && whole && differing.isEmpty())) {
                orders.put(field.getKey(), possible.get(0));
            } else if (found.unclear().size() * RARE > field.getValue().all().size()) {
                throw field.getValue()
                        .doubt(
                                file,
                                differing.orElse(found.unclear().get(0)),
                                (found.contradictory()
                                                ? "has its day and month in another order than other dates of the column"
                                                : "does not show whether its day or its month comes first, and nor do the other dates")
                                        + "; say which with "
                                        + possible.stream()
                                                .map(order -> "--date-format " + pattern(order))
                                                .collect(joining(" or ")));
            }
        }
        return orders;
    }

    private static String pattern(DateOrder order) {
        return order == DateOrder.DMY ? "dd/MM/yyyy" : order == DateOrder.MDY ? "MM/dd/yyyy" : "yy/MM/dd";
    }

    private static Evidence weigh(Values values) {
        List<Values.Value> unclear = new ArrayList<>();
        int[] misfits = new int[USUAL.size()];
        for (Values.Value value : values.all()) {
            if (CsvSamples.dateIn(DateOrder.UNKNOWN, value.text()).isEmpty()) {
                List<Boolean> fits = USUAL.stream()
                        .map(order -> CsvSamples.dateIn(order, value.text()).isPresent())
                        .toList();
                if (fits.contains(true)) {
                    unclear.add(value);
                    for (int i = 0; i < misfits.length; i++) {
                        misfits[i] += fits.get(i) ? 0 : 1;
                    }
                }
            }
        }
        int fewest = IntStream.of(misfits).min().orElseThrow();
        List<DateOrder> possible = IntStream.range(0, misfits.length)
                .filter(i -> misfits[i] < unclear.size() && (misfits[i] == fewest || misfits[i] < fewest * RARE))
                .mapToObj(USUAL::get)
                .toList();
        return new Evidence(unclear, possible, fewest > 0 && possible.size() > 1);
    }
}
