package io.paraload.coordinator.internal;

import java.util.List;

/**
 * Rows that fit no partition, and that one new partition could hold.
 *
 * @param parent the partition that lacks one for them, or "" if that is the table itself
 * @param key the column or expression, or several in parentheses
 * @param values as the server spells them, in the order of their type
 * @param hasMore whether a list's values are only the first ones
 */
public record KeyGap(String parent, String key, Kind kind, List<String> values, boolean hasMore, long rowCount) {
    public enum Kind {
        /** Between two partitions, or beyond them all. The values are the least and the greatest. */
        RANGE,
        LIST,
        /** The key, or a part of it, is null. */
        NULL,
        /** No partition has the remainder of the key's hash. */
        HASH
    }
}
