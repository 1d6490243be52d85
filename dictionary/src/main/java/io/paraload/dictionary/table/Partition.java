package io.paraload.dictionary.table;

import java.util.ArrayList;
import java.util.List;

/** A node of a table's partition tree. An unpartitioned table is a single leaf. */
public sealed interface Partition {
    /** Unique in its table, and part of the relation's name. */
    int number();

    record Leaf(int number, String rdarea) implements Partition {}

    /**
     * A node that divides its rows among others.
     *
     * @param keyColumns indexes into the table's columns; a list has only one
     */
    record Split(int number, Strategy strategy, List<Integer> keyColumns, List<Branch> branches) implements Partition {}

    /** Ranges come in ascending order, and a default last. */
    record Branch(Bound bound, Partition partition) {}

    enum Strategy {
        RANGE,
        LIST,
        HASH
    }

    /** This node and all below it, depth first. */
    default List<Partition> nodes() {
        List<Partition> nodes = new ArrayList<>(List.of(this));
        if (this instanceof Split split) {
            split.branches().forEach(branch -> nodes.addAll(branch.partition().nodes()));
        }
        return nodes;
    }

    default List<Leaf> leaves() {
        return nodes().stream()
                .filter(Leaf.class::isInstance)
                .map(Leaf.class::cast)
                .toList();
    }

    /** The columns that decide where a row goes, in the table's order. */
    default List<Integer> allKeyColumns() {
        return nodes().stream()
                .flatMap(node -> (node instanceof Split split ? split.keyColumns() : List.<Integer>of()).stream())
                .distinct()
                .sorted()
                .toList();
    }
}
