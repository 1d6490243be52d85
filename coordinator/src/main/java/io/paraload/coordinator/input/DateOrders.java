package io.paraload.coordinator.input;

import static java.util.stream.Collectors.joining;

import io.paraload.format.DateOrder;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads the order of day, month and year from a date format. */
public final class DateOrders {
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
}
