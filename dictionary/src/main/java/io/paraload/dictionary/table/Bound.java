package io.paraload.dictionary.table;

import io.paraload.format.Constant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The keys that one partition takes, with PostgreSQL's meaning. */
public sealed interface Bound {
    /** From {@code from}, inclusive, to {@code to}, exclusive. Null is no limit. */
    record Range(@Nullable Constant from, @Nullable Constant to) implements Bound {}

    /** As {@link Range}, for a key of several columns, which are compared in order. */
    record RowRange(List<Limit> from, List<Limit> to) implements Bound {}

    /** A value, or without one, what lies above or below all values. */
    record Limit(@Nullable Constant value, boolean above) {}

    record Values(List<Constant> values, boolean takesNull) implements Bound {
        public Values(List<Constant> values) {
            this(values, false);
        }
    }

    record Hash(int modulus, int remainder) implements Bound {}

    /** What no sibling takes. */
    record Default() implements Bound {}
}
