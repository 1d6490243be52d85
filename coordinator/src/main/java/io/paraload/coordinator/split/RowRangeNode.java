package io.paraload.coordinator.split;

import io.paraload.dictionary.table.Bound;
import io.paraload.dictionary.table.Partition;
import io.paraload.format.Constant;
import java.util.ArrayList;
import java.util.List;

/** Routes by ranges over a key of several columns. */
final class RowRangeNode implements Router.Node {
    /** The values of a limit up to its first MINVALUE or MAXVALUE, after which nothing counts. */
    private record Cut(List<KeyValue> values, int beyond) {}

    private record Range(Cut from, Cut to, Router.Node child) {}

    private final Cut key;
    private final List<Range> ranges = new ArrayList<>();
    private final Router.Node rest;

    RowRangeNode(KeyValue[] key, List<Partition.Branch> branches, List<Router.Node> children, Router.Node rest) {
        this.key = new Cut(List.of(key), 0);
        this.rest = rest;
        for (int i = 0; i < branches.size(); i++) {
            if (branches.get(i).bound() instanceof Bound.RowRange range) {
                ranges.add(new Range(cut(range.from()), cut(range.to()), children.get(i)));
            }
        }
        ranges.sort((one, other) -> compare(one.from(), other.from()));
    }

    private static Cut cut(List<Bound.Limit> limits) {
        List<KeyValue> values = new ArrayList<>();
        for (Bound.Limit limit : limits) {
            Constant value = limit.value();
            if (value == null) {
                return new Cut(values, limit.above() ? 1 : -1);
            }
            values.add(KeyValue.of(value));
        }
        return new Cut(values, 0);
    }

    private static int compare(Cut one, Cut other) {
        int common = Math.min(one.values().size(), other.values().size());
        for (int i = 0; i < common; i++) {
            int order = one.values().get(i).compareTo(other.values().get(i));
            if (order != 0) {
                return order;
            }
        }
        return Integer.compare(
                one.values().size() == common ? one.beyond() : 0, other.values().size() == common ? other.beyond() : 0);
    }

    @Override
    public int route() {
        for (int i = 0; i < key.values().size(); i++) {
            if (key.values().get(i).isNull()) {
                return rest.route();
            }
        }
        int low = 0;
        int high = ranges.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (compare(ranges.get(middle).from(), key) <= 0) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return (low > 0 && compare(key, ranges.get(low - 1).to()) < 0
                        ? ranges.get(low - 1).child()
                        : rest)
                .route();
    }
}
