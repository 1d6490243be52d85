package io.paraload.coordinator.split;

import io.paraload.dictionary.table.IndexKey;
import org.jspecify.annotations.Nullable;

/**
 * What the splitter checks beyond a row's key.
 *
 * @param checksRows whether it finds the bad rows itself, and does not leave that to the workers
 * @param stopsAtBadRow whether the input ends with the first of them
 * @param order the cluster key that each RDAREA's rows must follow, if any. If it is unique, a repeated key is rejected
 * @param skipsHomeless whether a row that belongs to none of the load's RDAREAs is skipped, and not rejected
 */
public record Sieve(
        boolean checksRows, boolean stopsAtBadRow, @Nullable IndexKey order, boolean skipsHomeless) {
    public static final Sieve NONE = new Sieve(false, false, null, false);

    /** As {@code equals(NONE)}, whose generated code takes the JVM milliseconds to make. */
    boolean isNone() {
        return !checksRows && !stopsAtBadRow && order == null && !skipsHomeless;
    }
}
