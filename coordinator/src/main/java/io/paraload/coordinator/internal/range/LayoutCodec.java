package io.paraload.coordinator.internal.range;

import io.paraload.codec.internal.ColumnCodec;
import io.paraload.coordinator.split.Layout;
import io.paraload.coordinator.split.Sieve;
import io.paraload.dictionary.table.Bound;
import io.paraload.dictionary.table.Partition;
import io.paraload.format.Column;
import io.paraload.format.ColumnType;
import io.paraload.format.Constant;
import io.paraload.format.ServerInput;
import io.paraload.protocol.message.ColumnSpec;
import io.paraload.protocol.message.ReadPlan;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A table's partitions, as a reader is told them. */
public final class LayoutCodec {
    private final ReadPlan plan;
    private final List<Column> columns;
    private final ServerInput server;

    private LayoutCodec(ReadPlan plan, ServerInput server) {
        this.plan = plan;
        this.columns = ColumnCodec.read(plan.getFormat(), ColumnSpec::getLabel);
        this.server = server;
    }

    static void write(Layout layout, ReadPlan.Builder plan) {
        plan.addAllRdareas(layout.rdareas())
                .setOfCatalog(!layout.ofRdareas())
                .setSkipsHomeless(layout.sieve().skipsHomeless())
                .setRoot(write(layout.root()));
    }

    private static ReadPlan.Node.Builder write(Partition partition) {
        ReadPlan.Node.Builder node = ReadPlan.Node.newBuilder().setNumber(partition.number());
        if (!(partition instanceof Partition.Split split)) {
            return node.setRdarea(((Partition.Leaf) partition).rdarea());
        }
        split.branches().forEach(branch -> node.addChildren(withBound(write(branch.partition()), branch.bound())));
        return node.setStrategy(split.strategy().name()).addAllKeyColumns(split.keyColumns());
    }

    private static ReadPlan.Node.Builder withBound(ReadPlan.Node.Builder node, Bound bound) {
        if (bound instanceof Bound.Range range) {
            node.setBound(ReadPlan.BoundKind.BOUND_KIND_RANGE)
                    .addFrom(limit(range.from(), false))
                    .addTo(limit(range.to(), true));
        } else if (bound instanceof Bound.RowRange range) {
            node.setBound(ReadPlan.BoundKind.BOUND_KIND_ROW_RANGE);
            range.from().forEach(limit -> node.addFrom(limit(limit.value(), limit.above())));
            range.to().forEach(limit -> node.addTo(limit(limit.value(), limit.above())));
        } else if (bound instanceof Bound.Values list) {
            node.setBound(ReadPlan.BoundKind.BOUND_KIND_VALUES).setTakesNull(list.takesNull());
            list.values().forEach(value -> node.addFrom(limit(value, false)));
        } else if (bound instanceof Bound.Hash hash) {
            node.setBound(ReadPlan.BoundKind.BOUND_KIND_HASH)
                    .setModulus(hash.modulus())
                    .setRemainder(hash.remainder());
        }
        return node;
    }

    private static ReadPlan.Limit.Builder limit(@Nullable Constant value, boolean above) {
        return value == null
                ? ReadPlan.Limit.newBuilder().setAbove(above)
                : ReadPlan.Limit.newBuilder().setText(value.text());
    }

    public static Layout read(ReadPlan plan, ServerInput server) {
        LayoutCodec codec = new LayoutCodec(plan, server);
        return new Layout(
                codec.columns,
                codec.read(plan.getRoot()),
                List.copyOf(plan.getRdareasList()),
                !plan.getOfCatalog(),
                new Sieve(false, false, null, plan.getSkipsHomeless()));
    }

    private Partition read(ReadPlan.Node node) {
        if (node.getStrategy().isEmpty()) {
            return new Partition.Leaf(node.getNumber(), node.getRdarea());
        }
        List<Integer> key = List.copyOf(node.getKeyColumnsList());
        return new Partition.Split(
                node.getNumber(),
                Partition.Strategy.valueOf(node.getStrategy()),
                key,
                node.getChildrenList().stream()
                        .map(child -> new Partition.Branch(boundOf(child, key), read(child)))
                        .toList());
    }

    private Bound boundOf(ReadPlan.Node node, List<Integer> key) {
        int first = key.get(0);
        return switch (node.getBound()) {
            case BOUND_KIND_RANGE -> new Bound.Range(valueOf(node.getFrom(0), first), valueOf(node.getTo(0), first));
            case BOUND_KIND_ROW_RANGE ->
                new Bound.RowRange(limitsOf(node.getFromList(), key), limitsOf(node.getToList(), key));
            case BOUND_KIND_VALUES ->
                new Bound.Values(
                        node.getFromList().stream()
                                .map(value -> Objects.requireNonNull(valueOf(value, first)))
                                .toList(),
                        node.getTakesNull());
            case BOUND_KIND_HASH -> new Bound.Hash(node.getModulus(), node.getRemainder());
            case BOUND_KIND_DEFAULT -> new Bound.Default();
            case UNRECOGNIZED -> throw new IllegalArgumentException("a bound is of an unknown kind");
        };
    }

    private List<Bound.Limit> limitsOf(List<ReadPlan.Limit> limits, List<Integer> key) {
        return IntStream.range(0, limits.size())
                .mapToObj(i -> new Bound.Limit(
                        valueOf(limits.get(i), key.get(i)), limits.get(i).getAbove()))
                .toList();
    }

    private @Nullable Constant valueOf(ReadPlan.Limit limit, int column) {
        ColumnType type = columns.get(column).type();
        if (!limit.hasText()) {
            return null;
        }
        return plan.getOfCatalog()
                ? Constant.ofServerText(type, limit.getText(), server)
                : Constant.parse(type, limit.getText());
    }
}
