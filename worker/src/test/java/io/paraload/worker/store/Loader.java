package io.paraload.worker.store;

import static io.paraload.worker.testing.TestServer.server;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.format.RowFault;
import io.paraload.protocol.message.Relation;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import io.paraload.worker.internal.transaction.TaskModes;
import io.paraload.worker.testing.SampleTable;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;

/** Runs a task's lines through a back end as a worker does, and keeps what is rejected. A line's number is its index. */
final class Loader implements Records, AutoCloseable {
    private final BackEnd backEnd =
            new BackEnd(server().dataSource(), 1, server().spoolFiles(), server().dataDirectory(), Runnable::run);

    /** Those that could not be converted. */
    final List<Long> badLines = new ArrayList<>();

    /** Those that the server refused, as they came back. */
    final Map<Long, String> refusedRecords = new TreeMap<>();

    final List<RowFault> faults = new ArrayList<>();

    private List<String> lines = List.of();
    private int index;
    private long loadedCount;

    static Task.Builder taskFor(String... tables) {
        Task.Builder task = Task.newBuilder()
                .setId(TaskId.newBuilder()
                        .setLoadId(UUID.randomUUID().toString())
                        .setRdarea("RD1"));
        for (String table : tables) {
            task.addPartitions(Relation.newBuilder().setSchema("public").setName(table));
        }
        return task;
    }

    BackEnd backEnd() {
        return backEnd;
    }

    /** Line n goes to partition n modulo their number. Returns how many rows the store has taken and kept. */
    long add(LoadTransaction transaction, Task task, SampleTable table, List<String> given) throws Exception {
        Function<String, Row> reader =
                table.reader(!task.getCsv().getTextReason().isEmpty());
        lines = given;
        loadedCount = 0;
        for (index = 0; index < lines.size(); index++) {
            if (transaction.add(index % task.getPartitionsCount(), reader.apply(lines.get(index)))) {
                loadedCount++;
            } else {
                badLines.add(line());
            }
        }
        transaction.flush();
        return loadedCount;
    }

    /** Leaves the transaction awaiting the decision. */
    Result.Ready prepare(Task task, SampleTable table, List<String> given) throws Exception {
        try (BackEnd.Lease lease = backEnd.lease();
                LoadTransaction transaction = lease.begin(task, table.columns(), this)) {
            transaction.prepare(add(transaction, task, table, given));
            if (TaskModes.of(task).commit().holdsSession() && !task.getDryRun()) {
                lease.hold(task);
            } else {
                lease.keep();
            }
            return transaction.findings().toBuilder()
                    .setPath(transaction.path())
                    .setPathReason(transaction.pathReason())
                    .build();
        }
    }

    Result.Ready commit(Task task, SampleTable table, List<String> given) throws Exception {
        Result.Ready ready = prepare(task, table, given);
        assertThat(backEnd.finish(task, true))
                .as("there is a transaction to commit")
                .isTrue();
        return ready;
    }

    @Override
    public long line() {
        return index;
    }

    @Override
    public ByteBuffer record() {
        return UTF_8.encode(lines.get(index));
    }

    @Override
    public void refuse(int partitionIndex, long line, ByteBuffer record, RowFault fault) {
        loadedCount--;
        assertThat(refusedRecords.put(line, UTF_8.decode(record).toString()))
                .as("an earlier refusal of line %d", line)
                .isNull();
        faults.add(fault);
    }

    @Override
    public void close() {
        backEnd.close();
    }
}
