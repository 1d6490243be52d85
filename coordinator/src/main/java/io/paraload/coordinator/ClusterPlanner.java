package io.paraload.coordinator;

import io.paraload.coordinator.input.Target;
import io.paraload.coordinator.split.Layout;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.catalog.ServerValues;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableDefinition;
import io.paraload.format.Column;
import io.paraload.protocol.Timeouts;
import io.paraload.protocol.message.Relation;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** Plans a load of a table that pddef made: one task for each of its RDAREAs. */
record ClusterPlanner(
        String loadId, LoadRequest request, StoredTable table, Dictionary dictionary, Resumption resumption) {
    LoadPlan plan(ServerValues server, Cancellation cancellation, Timeouts timeouts, Consumer<String> notices)
            throws LoadFailure, SQLException {
        TableDefinition definition = table.definition();
        List<Column> columns = definition.columns().stream()
                .map(column -> column.resolve(resumption.start().defaultTime(), request.user()))
                .toList();
        List<Target> targets = columns.stream()
                .map(column -> new Target(column, false, column.notNull() && column.defaultValue() == null))
                .toList();
        Fields fields = request.csv() == null
                ? Fields.ofDat(request, columns)
                : cancellation
                        .await(() -> Fields.detect(request, targets, server, notices))
                        .withTheRestOf(columns);
        Partition root = withKeysAt(
                definition.root(),
                place -> fields.names().indexOf(columns.get(place).name()));
        return LoadPlan.of(
                request,
                new Layout(fields.columns(), root, definition.rdareas()),
                fields,
                tasks(fields.newTask(request, Names::toPostgres).build()),
                resumption,
                timeouts);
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

    private List<Task> tasks(Task common) throws SQLException {
        TableDefinition definition = table.definition();
        List<Partition.Leaf> leaves = definition.root().leaves();
        Map<String, String> servers =
                dictionary.rdareas().stream().collect(Collectors.toMap(Rdarea::name, Rdarea::server));
        Map<String, List<Partition.Leaf>> byRdarea =
                leaves.stream().collect(Collectors.groupingBy(Partition.Leaf::rdarea));
        List<Task> tasks = new ArrayList<>();
        for (String rdarea : definition.rdareas()) {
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
