package io.paraload.dictionary.internal.parser;

import io.paraload.dictionary.table.Bound;
import io.paraload.dictionary.table.Partition;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/** One level of partitioning, before it is known what lies below each bound. */
record Division(Partition.Strategy strategy, List<Integer> keyColumns, List<Part> parts) {
    /**
     * One bound.
     *
     * @param entry the place, in the definition's list of RDAREAs, that takes these keys
     */
    record Part(Bound bound, int entry) {}

    Partition toPartition(int number, IntFunction<Partition> below) {
        List<Partition.Branch> branches = new ArrayList<>();
        for (Part part : parts) {
            branches.add(new Partition.Branch(part.bound(), below.apply(part.entry())));
        }
        return new Partition.Split(number, strategy, keyColumns, branches);
    }
}
