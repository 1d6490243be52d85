package io.paraload.coordinator.split;

import io.paraload.dictionary.table.Partition;
import io.paraload.format.Column;
import java.util.List;

/**
 * The table as the splitter sees it.
 *
 * @param rdareas their places in this list are the indexes that the sink is given; a row of any other belongs nowhere
 * @param ofRdareas false if they only stand for the writers of a user's own table
 */
public record Layout(List<Column> columns, Partition root, List<String> rdareas, boolean ofRdareas, Sieve sieve) {
    public Layout(List<Column> columns, Partition root, List<String> rdareas, boolean ofRdareas) {
        this(columns, root, rdareas, ofRdareas, Sieve.NONE);
    }

    public Layout(List<Column> columns, Partition root, List<String> rdareas) {
        this(columns, root, rdareas, true);
    }

    /** Whether any writer may take any row. */
    boolean isSpread() {
        return root instanceof Partition.Leaf && rdareas.size() > 1;
    }

    List<Partition.Leaf> leaves() {
        return isSpread()
                ? rdareas.stream().map(writer -> new Partition.Leaf(0, writer)).toList()
                : root.leaves();
    }
}
