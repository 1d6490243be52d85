package io.paraload.coordinator.internal.cluster;

import io.paraload.codec.internal.TaskFeatures;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.internal.input.InputPlan;
import io.paraload.coordinator.internal.plan.LoadPlan;
import io.paraload.coordinator.internal.plan.Resumption;
import io.paraload.coordinator.internal.plan.TaskEncoder;
import io.paraload.coordinator.split.Layout;
import io.paraload.dictionary.Indexes;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.table.IndexKey;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableDefinition;
import io.paraload.protocol.Timeouts;
import io.paraload.protocol.message.Reference;
import io.paraload.protocol.message.Referrers;
import io.paraload.protocol.message.Relation;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Plans a load of a table that pddef made: one task for each RDAREA.
 *
 * @param rdareas those that are loaded
 * @param places all of the cluster's
 * @param referrers if rows that stay may refer to those that the load replaces
 */
public record ClusterPlanner(
        StoredTable table,
        List<String> rdareas,
        List<Rdarea> places,
        List<Indexes.Index> indexes,
        List<Reference> references,
        @Nullable Referrers referrers,
        Timeouts timeouts) {
    public List<String> servers() {
        Set<String> loaded = Set.copyOf(rdareas);
        return places.stream()
                .filter(place -> loaded.contains(place.name()))
                .map(Rdarea::server)
                .distinct()
                .toList();
    }

    /** Whether a row referred to one of those that the load replaces, when it began. */
    public boolean replacesRowsInUse() {
        return referrers != null && referrers.getInUse();
    }

    public void checkNamedIndexes(LoadRequest request) throws LoadFailure {
        for (String name : request.directions().storage().namedIndexes()) {
            // HiRDB names the index of a primary or a cluster key itself.
            if (indexes.stream()
                    .noneMatch(index -> index.name() == null ? name.startsWith("(") : name.equals(index.name()))) {
                throw new LoadFailure(
                        Reason.TABLE, "an index statement names " + name + ", which is no index of " + request.table());
            }
        }
    }

    public LoadPlan plan(String loadId, LoadRequest request, InputPlan input, Resumption resumption) {
        TableDefinition definition = table.definition();
        List<String> names = input.names();
        UnaryOperator<Integer> place =
                column -> names.indexOf(definition.columns().get(column).name());
        IndexKey order = indexes.stream()
                .filter(Indexes.Index::isCluster)
                .map(Indexes.Index::key)
                .findFirst()
                .map(key -> key.withColumnsAt(place))
                .orElse(null);

        Layout layout =
                new Layout(input.columns(), withKeysAt(definition.root(), place), rdareas, true, request.sieve(order));
        Task common = TaskEncoder.encode(request, input, Names::toPostgres, references);
        if (referrers != null && common.getReplace()) {
            Task.Builder guarded = common.toBuilder().setReferrers(referrers);
            common = guarded.setVersion(Math.max(common.getVersion(), TaskFeatures.versionFor(guarded, false)))
                    .build();
        }
        return LoadPlan.of(request, layout, input, tasks(loadId, common), resumption, timeouts);
    }

    private static Partition withKeysAt(Partition node, UnaryOperator<Integer> place) {
        return node instanceof Partition.Split split
                ? new Partition.Split(
                        split.number(),
                        split.strategy(),
                        split.keyColumns().stream().map(place).toList(),
                        split.branches().stream()
                                .map(branch ->
                                        new Partition.Branch(branch.bound(), withKeysAt(branch.partition(), place)))
                                .toList())
                : node;
    }

    private List<Task> tasks(String loadId, Task common) {
        List<Partition.Leaf> leaves = table.definition().root().leaves();
        Map<String, String> servers = places.stream().collect(Collectors.toMap(Rdarea::name, Rdarea::server));
        Map<String, List<Partition.Leaf>> byRdarea =
                leaves.stream().collect(Collectors.groupingBy(Partition.Leaf::rdarea));
        List<Task> tasks = new ArrayList<>();
        for (String rdarea : rdareas) {
            Task.Builder task = common.toBuilder()
                    .setId(TaskId.newBuilder()
                            .setLoadId(loadId)
                            .setRdarea(rdarea)
                            .setAttempt(1))
                    .setIndex(tasks.size())
                    .setTablePartitionCount(leaves.size())
                    .setServer(Objects.requireNonNull(servers.get(rdarea)));
            for (Partition.Leaf leaf : Objects.requireNonNull(byRdarea.get(rdarea))) {
                task.addPartitions(
                        Relation.newBuilder().setSchema(StoredTable.DATA_SCHEMA).setName(table.relationName(leaf)));
            }
            tasks.add(task.build());
        }
        return tasks;
    }
}
