package io.paraload.coordinator;

import io.paraload.coordinator.split.Layout;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.Partition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableDefinition;
import io.paraload.format.Column;
import io.paraload.format.Constant;
import io.paraload.format.DatDialect;
import io.paraload.protocol.Timeouts;
import io.paraload.protocol.message.ColumnSpec;
import io.paraload.protocol.message.DatFormat;
import io.paraload.protocol.message.Relation;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * One task for each of the table's RDAREAs, and the layout by which rows find them.
 *
 * @param doneTasks those that a resumed load has committed, which are not run
 */
record LoadPlan(Layout layout, List<Task> tasks, List<Task> doneTasks, Resumption resumption, LoadState.Rules rules) {
    /**
     * A reader that holds one partition and waits for another, which one of our tasks has, blocks the load in a cycle
     * that no server can see. So a task waits only this long, and then the whole load lets go and begins again.
     */
    private static final Duration LOCK_TIMEOUT = Duration.ofSeconds(3);

    static LoadPlan of(
            String loadId,
            LoadRequest request,
            StoredTable table,
            List<Rdarea> rdareas,
            Resumption resumption,
            Timeouts timeouts) {
        Duration lockWait = request.storing().lockWait();
        boolean rereadable = request.input().files().stream().allMatch(Files::isRegularFile);
        Duration lockTimeout = rereadable && lockWait.compareTo(LOCK_TIMEOUT) > 0 ? LOCK_TIMEOUT : lockWait;
        LoadState.Rules rules = new LoadState.Rules(
                request.storing().startInterval(),
                request.committing().eachForItself(),
                rereadable,
                lockWait.minus(lockTimeout).toMillis(),
                timeouts);
        TableDefinition definition = table.definition();
        List<Column> columns = definition.columns().stream()
                .map(column -> column.resolve(resumption.start().defaultTime(), request.user()))
                .toList();
        List<Task> all = tasks(common(request, columns, lockTimeout), loadId, table, rdareas);
        Predicate<Task> done =
                task -> resumption.done().containsKey(task.getId().getRdarea());
        return new LoadPlan(
                new Layout(columns, definition.root(), definition.rdareas()),
                all.stream().filter(done.negate()).toList(),
                all.stream().filter(done).toList(),
                resumption,
                rules);
    }

    private static Task common(LoadRequest request, List<Column> columns, Duration lockTimeout) {
        return Task.newBuilder()
                .setVersion(request.committing().eachForItself() ? 2 : 1)
                .addAllColumns(columns.stream().map(LoadPlan::spec).toList())
                .setDat(format(request.input().dialect()))
                .setReplace(request.storing().replace())
                .setPath(request.storing().path())
                .setSavedRejectLimit(
                        request.errors().dataFile() == null
                                ? 0
                                : request.errors().dataRowLimit())
                .setLockTimeoutMillis((int) Math.max(1, lockTimeout.toMillis()))
                .build();
    }

    private static List<Task> tasks(Task common, String loadId, StoredTable table, List<Rdarea> rdareas) {
        TableDefinition definition = table.definition();
        List<Partition.Leaf> leaves = definition.root().leaves();

        Map<String, String> servers = rdareas.stream().collect(Collectors.toMap(Rdarea::name, Rdarea::server));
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

    List<String> servers() {
        return tasks.stream().map(Task::getServer).distinct().toList();
    }

    private static ColumnSpec spec(Column column) {
        ColumnSpec.Builder spec = ColumnSpec.newBuilder()
                .setName(Names.toPostgres(column.name()))
                .setLabel(column.name())
                .setKind(column.type().kind().name())
                .setLength(column.type().length())
                .setScale(column.type().scale())
                .setNotNull(column.notNull());
        Constant defaultValue = column.defaultValue();
        return (defaultValue == null ? spec : spec.setDefaultText(defaultValue.text())).build();
    }

    private static DatFormat format(DatDialect dialect) {
        return DatFormat.newBuilder()
                .setEncoding(dialect.encoding().name())
                .setSeparator(dialect.separator())
                .setExtended(dialect.extended())
                .setEnclosure(dialect.enclosure())
                .setDecimalsInIntegers(dialect.decimalsInIntegers())
                .build();
    }
}
