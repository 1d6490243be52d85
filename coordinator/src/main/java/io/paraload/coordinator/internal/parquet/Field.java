package io.paraload.coordinator.internal.parquet;

import io.paraload.coordinator.internal.sample.Sample;
import java.util.List;

/**
 * A column of a Parquet file, or a part of one. Only leaves are stored. Each of their entries has a definition level,
 * which says how much of its path is not null, and a repetition level, which says which list it continues.
 */
sealed interface Field {
    String name();

    /** The least definition level at which it is not null. */
    int level();

    /** In the order of the file. There is at least one. */
    List<Leaf> leaves();

    /** {@code index} counts all the leaves of the file. */
    record Leaf(String name, int level, int repetition, int index, String path, LeafType type) implements Field {
        @Override
        public List<Leaf> leaves() {
            return List.of(this);
        }

        String shownPath() {
            return Sample.quoted(path);
        }
    }

    record Struct(String name, int level, List<Field> members, List<Leaf> leaves) implements Field {}

    /**
     * A list, or a map. It is empty at its own level, and has entries from the next on.
     *
     * @param repetition the level of each entry after its first
     * @param entry an element, or a key and a value
     */
    record Repeated(String name, int level, int repetition, List<Field> entry, List<Leaf> leaves) implements Field {
        boolean isMap() {
            return entry.size() == 2;
        }
    }
}
