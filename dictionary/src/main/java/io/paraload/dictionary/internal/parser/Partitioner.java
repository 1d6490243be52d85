package io.paraload.dictionary.internal.parser;

import io.paraload.dictionary.table.Bound;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.Partition.Strategy;
import io.paraload.format.Constant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Expresses a placement as PostgreSQL's partitioning. */
final class Partitioner {
    private final List<String> columns;
    private final List<String> rdareas;
    private final List<Integer> leafEntries = new ArrayList<>();
    private final Partition root;
    private int nodeCount;

    Partitioner(Placement placement, List<ColumnDefinition> columns) {
        this.columns = columns.stream().map(ColumnDefinition::name).toList();
        this.rdareas = placement.entries();
        this.root = tree(placement);
    }

    Partition root() {
        return root;
    }

    /** For each leaf, in their order, its place among the placement's entries. */
    List<Integer> leafEntries() {
        return leafEntries;
    }

    private Partition tree(Placement placement) {
        if (placement instanceof Placement.Hashed hashed) {
            return leaves(divide(hashed.hash(), rdareas.size()), 0);
        }
        if (placement instanceof Placement.Ranged ranged) {
            return leaves(ranges(ranged.boundaries()), 0);
        }
        if (placement instanceof Placement.Conditional conditional) {
            boolean hasRest = rdareas.size() > conditional.conditions().size();
            return leaves(
                    StorageConditions.divide(columns.indexOf(conditional.column()), conditional.conditions(), hasRest),
                    0);
        }
        if (placement instanceof Placement.Matrix matrix) {
            int width = matrix.cells().get(0).size();
            Division second = divide(matrix.second(), width);
            return ranges(matrix.first()).toPartition(nodeCount++, row -> leaves(second, row * width));
        }
        return leaf(0);
    }

    private Division divide(Placement.Dimension dimension, int count) {
        if (dimension instanceof Placement.Hash hash) {
            List<Division.Part> parts = IntStream.range(0, count)
                    .mapToObj(entry -> new Division.Part(new Bound.Hash(count, entry), entry))
                    .toList();
            return new Division(
                    Strategy.HASH, hash.columns().stream().map(columns::indexOf).toList(), parts);
        }
        return ranges((Placement.Boundaries) dimension);
    }

    /** A HiRDB boundary is the last key of its range; PostgreSQL wants the first key of the next. */
    private Division ranges(Placement.Boundaries boundaries) {
        List<Constant> limits = boundaries.limits();
        List<Division.Part> parts = new ArrayList<>();
        Constant from = null;
        do {
            int entry = parts.size();
            Constant to = entry < limits.size() ? limits.get(entry).successor().orElse(null) : null;
            parts.add(new Division.Part(new Bound.Range(from, to), entry));
            from = to;
        } while (from != null);
        return new Division(Strategy.RANGE, List.of(columns.indexOf(boundaries.column())), parts);
    }

    private Partition leaves(Division division, int firstEntry) {
        return division.toPartition(nodeCount++, entry -> leaf(firstEntry + entry));
    }

    private Partition leaf(int entry) {
        leafEntries.add(entry);
        return new Partition.Leaf(nodeCount++, rdareas.get(entry));
    }
}
