package io.paraload.dictionary.internal.parser;

import io.paraload.format.Constant;
import java.util.List;
import java.util.Optional;

/** Where a table lies, in HiRDB's terms. */
sealed interface Placement {
    record Single(String rdarea) implements Placement {}

    record Hashed(Hash hash, List<String> rdareas) implements Placement {}

    /** There is one RDAREA more than there are limits. */
    record Ranged(Boundaries boundaries, List<String> rdareas) implements Placement {}

    /** A last RDAREA beyond the conditions takes the remaining keys. */
    record Conditional(String column, List<StorageConditions.Condition> conditions, List<String> rdareas)
            implements Placement {}

    /** {@code cells} has a list for each range of the first dimension. */
    record Matrix(Boundaries first, Dimension second, List<List<String>> cells) implements Placement {}

    sealed interface Dimension {}

    record Boundaries(String column, List<Constant> limits) implements Dimension {}

    record Hash(boolean fix, String function, List<String> columns) implements Dimension {}

    /** As the definition lists them. */
    default List<String> entries() {
        if (this instanceof Single single) {
            return List.of(single.rdarea());
        }
        if (this instanceof Matrix matrix) {
            return matrix.cells().stream().flatMap(List::stream).toList();
        }
        return this instanceof Hashed hashed
                ? hashed.rdareas()
                : this instanceof Ranged ranged ? ranged.rdareas() : ((Conditional) this).rdareas();
    }

    default Optional<Hash> hashing() {
        return Optional.ofNullable(
                this instanceof Hashed hashed
                        ? hashed.hash()
                        : this instanceof Matrix matrix && matrix.second() instanceof Hash hash ? hash : null);
    }
}
