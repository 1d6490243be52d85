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
import io.paraload.protocol.Protocol;
import io.paraload.protocol.message.ColumnSpec;
import io.paraload.protocol.message.DatFormat;
import io.paraload.protocol.message.Relation;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/** One task for each of the table's RDAREAs, and the layout by which rows find them. */
record LoadPlan(String loadId, Layout layout, List<Task> tasks) {

    static LoadPlan of(
            String loadId, LoadRequest request, StoredTable table, List<Rdarea> rdareas, Duration lockTimeout) {
        TableDefinition definition = table.definition();
        ZonedDateTime now = ZonedDateTime.now(ZoneId.systemDefault());
        List<Column> columns = definition.columns().stream()
                .map(column -> column.resolve(now, request.user()))
                .toList();
        List<Partition.Leaf> leaves = definition.root().leaves();
        Task common = Task.newBuilder()
                .setVersion(Protocol.VERSION)
                .addAllColumns(columns.stream().map(LoadPlan::spec).toList())
                .setDat(format(request.input().dialect()))
                .setReplace(request.storing().replace())
                .setPath(request.storing().path())
                .setSavedRejectLimit(
                        request.errors().dataFile() == null
                                ? 0
                                : request.errors().dataRowLimit())
                .setTablePartitionCount(leaves.size())
                .setLockTimeoutMillis((int) Math.max(1, lockTimeout.toMillis()))
                .build();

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
                    .setServer(Objects.requireNonNull(servers.get(rdarea)));
            for (Partition.Leaf leaf : Objects.requireNonNull(byRdarea.get(rdarea))) {
                task.addPartitions(
                        Relation.newBuilder().setSchema(StoredTable.DATA_SCHEMA).setName(table.relationName(leaf)));
            }
            tasks.add(task.build());
        }
        return new LoadPlan(loadId, new Layout(columns, definition.root(), definition.rdareas()), tasks);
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
