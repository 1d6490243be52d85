package io.paraload.dictionary.table;

import io.paraload.format.Constant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The keys that one partition takes, with PostgreSQL's meaning. */
public sealed interface Bound {
    /** From {@code from}, inclusive, to {@code to}, exclusive. Null is no limit. */
    record Range(@Nullable Constant from, @Nullable Constant to) implements Bound {}

    record Values(List<Constant> values) implements Bound {}

    record Hash(int modulus, int remainder) implements Bound {}

    /** What no sibling takes. */
    record Default() implements Bound {}
}
