package io.paraload.coordinator.split;

import io.paraload.dictionary.table.Bound;
import io.paraload.dictionary.table.Partition;
import io.paraload.format.Constant;
import io.paraload.format.RowWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Finds the leaf for a key as PostgreSQL would. Write the key to {@link #keyWriters}, then route. For one thread. */
final class Router {
    static final int NO_LEAF = -1;

    private final List<Integer> keyColumns;
    private final KeyValue[] keys;
    private final Node root;
    private int leafCount;
    private Partition.@Nullable Split deadEnd;

    Router(Partition tree) {
        keyColumns = tree.allKeyColumns();
        List<Integer> hashed = new ArrayList<>();
        for (Partition node : tree.nodes()) {
            if (node instanceof Partition.Split split && split.strategy() == Partition.Strategy.HASH) {
                hashed.addAll(split.keyColumns());
            }
        }
        keys = keyColumns.stream()
                .map(column -> new KeyValue(hashed.contains(column)))
                .toArray(KeyValue[]::new);
        root = compile(tree);
    }

    /** In ascending order. */
    int[] keyColumns() {
        return keyColumns.stream().mapToInt(Integer::intValue).toArray();
    }

    /** One for each of {@link #keyColumns}. */
    RowWriter[] keyWriters() {
        return keys.clone();
    }

    /** An index into {@link Partition#leaves}, or {@link #NO_LEAF}. */
    int route() {
        return root.route();
    }

    /** The node that had no branch for the key, when {@link #route} last gave {@link #NO_LEAF}. */
    Partition.Split deadEnd() {
        return Objects.requireNonNull(deadEnd);
    }

    interface Node {
        int route();
    }

    private record Leaf(int index) implements Node {
        @Override
        public int route() {
            return index;
        }
    }

    private final class DeadEnd implements Node {
        private final Partition.Split split;

        DeadEnd(Partition.Split split) {
            this.split = split;
        }

        @Override
        public int route() {
            deadEnd = split;
            return NO_LEAF;
        }
    }

    private Node compile(Partition partition) {
        if (!(partition instanceof Partition.Split split)) {
            return new Leaf(leafCount++);
        }
        KeyValue[] key = split.keyColumns().stream()
                .map(column -> keys[keyColumns.indexOf(column)])
                .toArray(KeyValue[]::new);
        List<Node> children = split.branches().stream()
                .map(branch -> compile(branch.partition()))
                .toList();
        Node none = new DeadEnd(split);
        if (children.isEmpty()) {
            return none;
        }
        int last = children.size() - 1;
        Node rest = split.branches().get(last).bound() instanceof Bound.Default ? children.get(last) : none;
        if (split.strategy() == Partition.Strategy.HASH) {
            return new HashNode(key, split.branches(), children, none);
        }
        return key.length > 1
                ? new RowRangeNode(key, split.branches(), children, rest)
                : new OrderedNode(key[0], split, children, rest);
    }

    private static final class HashNode implements Node {
        private final KeyValue[] key;
        private final Node[] byRemainder;

        HashNode(KeyValue[] key, List<Partition.Branch> branches, List<Node> children, Node none) {
            this.key = key;
            List<Bound.Hash> bounds =
                    branches.stream().map(branch -> (Bound.Hash) branch.bound()).toList();
            // Each modulus divides the largest.
            this.byRemainder =
                    new Node[bounds.stream().mapToInt(Bound.Hash::modulus).max().orElseThrow()];
            Arrays.fill(byRemainder, none);
            for (int i = 0; i < bounds.size(); i++) {
                for (int slot = bounds.get(i).remainder();
                        slot < byRemainder.length;
                        slot += bounds.get(i).modulus()) {
                    byRemainder[slot] = children.get(i);
                }
            }
        }

        @Override
        public int route() {
            long hash = 0;
            for (KeyValue column : key) {
                if (!column.isNull()) {
                    hash = PostgresHash.combine(hash, column.hash());
                }
            }
            return byRemainder[(int) Long.remainderUnsigned(hash, byRemainder.length)].route();
        }
    }

    /** Ranges or lists, as cuts in the key's order. Child n takes the keys with n cuts at or below them. */
    private static final class OrderedNode implements Node {
        private final KeyValue key;
        private final boolean listed;
        private final KeyValue[] cuts;
        private final long[] cutRanks;
        private final Node[] children;
        private final Node rest;
        private final Node ofNull;

        OrderedNode(KeyValue key, Partition.Split split, List<Node> nodes, Node rest) {
            this.key = key;
            this.listed = split.strategy() == Partition.Strategy.LIST;
            int last = nodes.size() - 1;
            this.rest = rest;
            Node takingNull = rest;
            Map<Constant, Node> fromCut = new TreeMap<>();
            Node lowest = rest;
            for (int i = 0; i <= last; i++) {
                Node child = nodes.get(i);
                Bound bound = split.branches().get(i).bound();
                if (bound instanceof Bound.Values list) {
                    list.values().forEach(value -> fromCut.put(value, child));
                    takingNull = list.takesNull() ? child : takingNull;
                } else if (bound instanceof Bound.Range range) {
                    if (range.from() == null) {
                        lowest = child;
                    } else {
                        fromCut.put(range.from(), child);
                    }
                    if (range.to() != null) {
                        fromCut.putIfAbsent(range.to(), rest);
                    }
                }
            }
            this.ofNull = takingNull;
            List<Node> inOrder = new ArrayList<>(List.of(lowest));
            inOrder.addAll(fromCut.values());
            this.children = inOrder.toArray(Node[]::new);
            this.cuts = fromCut.keySet().stream().map(KeyValue::of).toArray(KeyValue[]::new);
            this.cutRanks = List.of(cuts).stream().mapToLong(KeyValue::rank).toArray();
        }

        @Override
        public int route() {
            if (key.isNull()) {
                return ofNull.route();
            }
            int count = cutsWithLowerRank(key.rank());
            if (count < cuts.length && cutRanks[count] == key.rank()) {
                count = cutsAtOrBelow(count);
            }
            boolean unlisted = listed && count > 0 && cuts[count - 1].compareTo(key) != 0;
            return (unlisted ? rest : children[count]).route();
        }

        /** A search with no branch on the key, which is random and would be mispredicted half of the time. */
        private int cutsWithLowerRank(long rank) {
            int base = 0;
            int size = cutRanks.length;
            while (size > 0) {
                int half = size >>> 1;
                long cut = cutRanks[base + half];
                long difference = cut - rank;
                int lower = (int) ((difference ^ ((cut ^ rank) & (difference ^ cut))) >> 63); // All ones if cut < rank.
                base += (size - half) & lower;
                size = half;
            }
            return base;
        }

        private int cutsAtOrBelow(int atLeast) {
            int low = atLeast;
            int high = cuts.length;
            while (low < high) {
                int middle = (low + high) >>> 1;
                if (cuts[middle].compareTo(key) <= 0) {
                    low = middle + 1;
                } else {
                    high = middle;
                }
            }
            return low;
        }
    }
}
