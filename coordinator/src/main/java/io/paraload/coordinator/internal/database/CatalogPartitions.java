package io.paraload.coordinator.internal.database;

import io.paraload.coordinator.internal.reject.KeyGaps;
import io.paraload.dictionary.catalog.Bounds;
import io.paraload.dictionary.catalog.CatalogColumn;
import io.paraload.dictionary.catalog.CatalogTable;
import io.paraload.dictionary.catalog.Member;
import io.paraload.dictionary.table.Bound;
import io.paraload.dictionary.table.Partition;
import io.paraload.format.ColumnType;
import io.paraload.format.ServerInput;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;

/**
 * The partitions of a user's own table, as the router takes them.
 *
 * @param leaves in the router's order; a leaf's number in {@code root} is its place here
 */
record CatalogPartitions(Partition root, List<Member> leaves) {
    /** Each writer describes and locks all of its partitions, which past this many costs more than it saves. */
    private static final int MAX_LEAVES = 2000;

    /** We cannot be sure to route as the server does. The message says why. */
    static final class Doubt extends Exception {
        private static final long serialVersionUID = 1;

        Doubt(String reason) {
            super(reason);
        }
    }

    static CatalogPartitions of(CatalogTable table, List<String> loaded, ServerInput server) throws Doubt {
        if (table.leaves().isEmpty() || table.leaves().size() > MAX_LEAVES) {
            throw new Doubt(
                    "the table has " + (table.leaves().isEmpty() ? "no" : "more than " + MAX_LEAVES) + " partitions");
        }
        Builder builder = new Builder(
                table,
                loaded,
                server,
                table.members().stream().collect(Collectors.groupingBy(Member::parent)),
                new ArrayList<>());
        return new CatalogPartitions(builder.build(table.root()), builder.leaves());
    }

    static KeyGaps keyGaps(Connection session, CatalogTable table) {
        return new KeyGaps(
                session,
                table.members().stream()
                        .filter(Member::isPartitioned)
                        .map(member -> new KeyGaps.Parent(
                                nodeOf(member),
                                member.name(),
                                member.oid(),
                                member.parent() == 0 ? "" : member.label()))
                        .toList());
    }

    /** An OID has 32 bits. */
    private static int nodeOf(Member parent) {
        return (int) parent.oid();
    }

    /** The tree in which each leaf has its writer's name. */
    Partition givenTo(IntFunction<String> writerOfLeaf) {
        return rename(root, writerOfLeaf);
    }

    private static Partition rename(Partition node, IntFunction<String> writerOfLeaf) {
        return node instanceof Partition.Split split
                ? new Partition.Split(
                        split.number(),
                        split.strategy(),
                        split.keyColumns(),
                        split.branches().stream()
                                .map(branch ->
                                        new Partition.Branch(branch.bound(), rename(branch.partition(), writerOfLeaf)))
                                .toList())
                : new Partition.Leaf(node.number(), writerOfLeaf.apply(node.number()));
    }

    private record Builder(
            CatalogTable table,
            List<String> loaded,
            ServerInput server,
            Map<Long, List<Member>> byParent,
            List<Member> leaves) {
        Partition build(Member member) throws Doubt {
            if (!member.isPartitioned()) {
                leaves.add(member);
                return new Partition.Leaf(leaves.size() - 1, "");
            }
            Partition.Strategy strategy =
                    switch (member.strategy()) {
                        case "r" -> Partition.Strategy.RANGE;
                        case "l" -> Partition.Strategy.LIST;
                        case "h" -> Partition.Strategy.HASH;
                        default -> throw new Doubt(member.label() + " is partitioned in a way that is not known here");
                    };
            List<ColumnType> types = new ArrayList<>();
            for (Member.Key key : member.keys()) {
                types.add(typeOf(key, strategy, member));
            }
            List<Member> children = new ArrayList<>(byParent.getOrDefault(member.oid(), List.of()));
            children.sort(Comparator.comparing(child -> child.bound().equals("DEFAULT")));
            List<Partition.Branch> branches = new ArrayList<>();
            for (Member child : children) {
                branches.add(new Partition.Branch(boundOf(child, types), build(child)));
            }
            return new Partition.Split(
                    nodeOf(member),
                    strategy,
                    member.keys().stream()
                            .map(key -> loaded.indexOf(key.column()))
                            .toList(),
                    branches);
        }

        private Bound boundOf(Member child, List<ColumnType> types) throws Doubt {
            try {
                return Bounds.parse(child.bound(), types, server);
            } catch (IllegalArgumentException unreadable) {
                throw new Doubt("a bound of " + child.label() + " " + unreadable.getMessage());
            }
        }

        private ColumnType typeOf(Member.Key key, Partition.Strategy strategy, Member member) throws Doubt {
            if (key.column().isEmpty()) {
                throw new Doubt(member.label() + " is partitioned by an expression");
            }
            CatalogColumn column = table.column(key.column());
            ColumnType type = column.type();
            String start = "the partition key " + column.name();
            if (!loaded.contains(column.name())) {
                throw new Doubt(start + " is not in the file");
            }
            if (type == null || type.pgType() != null || type.kind().isBinary()) {
                throw new Doubt(start + " is of type " + column.typeName());
            }
            if (!key.usual()) {
                throw new Doubt(start + " has an operator class of its own");
            }
            if (type.kind().isText() && !table.inUtf8()) {
                throw new Doubt(start + " is text, and the database is not in UTF-8");
            }
            if (!(strategy == Partition.Strategy.RANGE ? key.ordersAsBytes() : key.equalsAsBytes())) {
                throw new Doubt(start + " has a collation that only the server can follow");
            }
            return type;
        }
    }
}
