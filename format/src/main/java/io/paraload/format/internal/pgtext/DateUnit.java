package io.paraload.format.internal.pgtext;

import java.util.Locale;
import java.util.stream.Stream;

/** What a plain number counts in a column of dates or timestamps. The names are sent in tasks, so they never change. */
public enum DateUnit {
    /** Nothing: it is a date without separators, or a mistake. */
    NONE,
    /** Seconds since 1970, in UTC. */
    EPOCH,
    EPOCH_MILLIS,
    /** Days as Excel counts them from 1900, in local time. */
    EXCEL;

    /** As {@code --date-format} takes it. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public static DateUnit named(String name) {
        return Stream.of(values())
                .filter(unit -> unit.label().equalsIgnoreCase(name))
                .findFirst()
                .orElse(NONE);
    }
}
