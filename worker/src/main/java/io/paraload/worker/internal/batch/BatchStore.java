package io.paraload.worker.internal.batch;

import io.paraload.format.RowFault;
import io.paraload.protocol.message.Duplicates;
import io.paraload.protocol.message.Task;
import io.paraload.worker.internal.copy.DroppedIndexes;
import io.paraload.worker.internal.table.Destination;
import io.paraload.worker.internal.table.InputPolicy;
import io.paraload.worker.internal.table.RowBuffer;
import io.paraload.worker.internal.table.RowRules;
import io.paraload.worker.internal.table.Store;
import io.paraload.worker.internal.table.StoreFailure;
import io.paraload.worker.internal.table.TargetRelation;
import io.paraload.worker.store.Records;
import io.paraload.worker.store.Row;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Stores rows through COPY a batch at a time, so that the server can refuse one without failing the rest. */
public final class BatchStore implements Store {
    /** Each COPY leaves some pages unused, so batches are as large as a sixth of the heap allows. */
    private static final int HEAP_SHARE = 6;

    private static final int MAX_BYTES = 32 << 20;

    /** Each round stores at least one more generation of rows that refer to later ones. */
    private static final int MAX_ROUNDS = 1000;

    /**
     * What the store needs beside its destination.
     *
     * @param records where refused rows go
     * @param checksum under {@code --verify}, what sums the others
     * @param tasksSharingHeap how many tasks may hold batches at once
     * @param truncated whether the partitions are empty, and ours alone
     */
    public record Context(
            Records records,
            @Nullable VerifyChecksum checksum,
            int tasksSharingHeap,
            boolean mayUseTemporaryTables,
            boolean truncated) {}

    private final class Lane {
        final int index;
        final BatchWriter writer;
        Batch batch = new Batch(destination.columns().size());

        /** Has every row, if they are to go in one statement. */
        @Nullable
        BatchSpool spool;

        Lane(int index, BatchWriter writer) {
            this.index = index;
            this.writer = writer;
        }

        void reject(Batch from, int row, RowFault fault) throws IOException {
            records.refuse(index, from.line(row), from.record(row), fault);
        }

        BatchWriter.Refusals rejectingAll() {
            return (from, row, fault, lacksOwnRow) -> reject(from, row, fault);
        }
    }

    private final Destination destination;
    private final Records records;
    private final StagingTables stages;
    private final DroppedIndexes indexes;
    private final int maxHeldBytes;
    private final List<Lane> lanes = new ArrayList<>();
    private long heldBytes;

    /** Takes the place of the lane's batch if there is only one, since a connection carries one COPY at a time. */
    private final @Nullable LongBatch longBatch;

    public BatchStore(Destination destination, Task task, List<RowRules> rules, Context context)
            throws SQLException, IOException, StoreFailure {
        this.destination = destination;
        this.records = context.records();
        this.stages = new StagingTables(destination.session(), context.mayUseTemporaryTables());

        this.maxHeldBytes =
                (int) Math.min(MAX_BYTES, Runtime.getRuntime().maxMemory() / HEAP_SHARE / context.tasksSharingHeap());
        this.indexes = new DroppedIndexes(destination);
        for (int i = 0; i < rules.size(); i++) {
            if (context.truncated()) {
                dropIndexes(destination.partitions().get(i), rules.get(i), task);
            }
            lanes.add(new Lane(
                    i,
                    new BatchWriter(
                            destination,
                            destination.partitions().get(i),
                            task,
                            rules.get(i),
                            stages,
                            context.checksum())));
        }
        for (Lane lane : lanes) {
            lane.spool = rules.get(lane.index).needsOneStatement() ? new BatchSpool(destination, maxHeldBytes) : null;
        }
        this.longBatch = lanes.size() == 1 && lanes.get(0).spool == null
                ? new LongBatch(destination, lanes.get(0).writer, maxHeldBytes)
                : null;
    }

    /** Only those that no trigger reads, and that have no say in which rows are rejected. */
    private void dropIndexes(TargetRelation partition, RowRules rules, Task task) throws SQLException, IOException {
        if (partition.kind() == 'r'
                && rules.judgesAhead()
                && rules.selfReferences().isEmpty()) {
            boolean keysOnlyFail = task.getDuplicates() == Duplicates.DUPLICATES_FAIL && !rules.looksElsewhere();
            indexes.drop(partition, index -> index.takesAnyValue() && (!index.unique() || keysOnlyFail));
        }
    }

    /** Why a task's rows must go this way, if they must. */
    public static Optional<String> need(Task task, List<RowRules> rules) {
        return needOfEachRow(task, rules)
                .or(() -> rules.stream().anyMatch(RowRules::mayRefuse)
                        ? Optional.of("the server has rules of its own for each row")
                        : Optional.empty());
    }

    /** Why they must even if a row that breaks a constraint may fail the load. */
    public static Optional<String> needOfEachRow(Task task, List<RowRules> rules) {
        InputPolicy input = InputPolicy.of(task);
        if (input.serverParsesValues()) {
            return Optional.of(input.serverParsingReason());
        }
        if (task.getDuplicates() != Duplicates.DUPLICATES_FAIL
                && (task.getDuplicates() == Duplicates.DUPLICATES_UPDATE
                        || rules.stream().anyMatch(RowRules::hasUniqueKey))) {
            return Optional.of("each row's key is looked up as it comes");
        }
        return Optional.empty();
    }

    @Override
    public RowBuffer newBuffer(Records source) {
        return new Buffer(source);
    }

    private final class Buffer implements RowBuffer {
        private final Records source;
        private final Batch rows = new Batch(destination.columns().size());
        private int[] laneIndexes = new int[16];

        Buffer(Records source) {
            this.source = source;
        }

        @Override
        public boolean add(int partitionIndex, Row row) {
            if (rows.count() == laneIndexes.length) {
                laneIndexes = Arrays.copyOf(laneIndexes, 2 * laneIndexes.length);
            }
            laneIndexes[rows.count()] = partitionIndex;
            return rows.add(row, source.line(), source.record());
        }

        @Override
        public int heldBytes() {
            return rows.heldBytes();
        }

        @Override
        public void store() throws SQLException, IOException {
            LongBatch only = longBatch;
            if (only == null) {
                for (int row = 0; row < rows.count(); row++) {
                    hold(lanes.get(laneIndexes[row]), rows, row);
                }
            } else if (rows.count() > 0) {
                destination.session().storing(() -> only.add(rows, lanes.get(0).rejectingAll()));
            }
            rows.clear();
        }
    }

    private void hold(Lane lane, Batch from, int row) throws SQLException, IOException {
        if (lane.spool != null) {
            lane.spool.add(from, row);
            return;
        }
        if (heldBytes >= maxHeldBytes) {
            empty(Collections.max(lanes, Comparator.comparingInt(each -> each.batch.heldBytes())));
        }
        heldBytes -= lane.batch.heldBytes();
        lane.batch.add(from, row);
        heldBytes += lane.batch.heldBytes();
    }

    private void empty(Lane lane) throws SQLException, IOException {
        Batch batch = lane.batch;
        if (batch.count() > 0) {
            destination.session().storing(() -> lane.writer.write(batch, lane.rejectingAll()));
            heldBytes -= batch.heldBytes();
            lane.batch = new Batch(destination.columns().size());
        }
    }

    @Override
    public void flush() throws SQLException, IOException, StoreFailure {
        if (longBatch != null) {
            longBatch.end(lanes.get(0).rejectingAll());
        }
        for (Lane lane : lanes) {
            empty(lane);
            if (lane.spool != null) {
                storeSpooled(lane);
            }
            lane.writer.checkOtherTables();
        }
        stages.dropAll();
    }

    /** In one statement if no row is bad. Else a row that lacks the row it refers to gets more chances, as long as others are stored. */
    private void storeSpooled(Lane lane) throws SQLException, IOException, StoreFailure {
        boolean lastChance = false;
        for (int round = 0; round < MAX_ROUNDS; round++) {
            try (BatchSpool spool = Objects.requireNonNull(lane.spool)) {
                if ((round > 0 && spool.count() == 0)
                        || ((round == 0 || !lane.writer.replacesRows())
                                && lane.writer
                                        .attempt(each -> spool.forEach(batch -> each.accept(batch, batch.allRows())))
                                        .isEmpty())) {
                    return;
                }
                BatchSpool waiting = new BatchSpool(destination, maxHeldBytes);
                lane.spool = waiting;
                boolean mayWait = !lastChance;
                BatchWriter.Refusals refusals = (from, row, fault, lacksOwnRow) -> {
                    if (lacksOwnRow && mayWait) {
                        waiting.add(from, row);
                    } else {
                        lane.reject(from, row, fault);
                    }
                };
                spool.forEach(
                        round == 0
                                ? batch -> lane.writer.write(batch, refusals)
                                : batch -> lane.writer.writeAgain(batch, refusals));
                lastChance = waiting.count() == spool.count();
                lane.writer.stopSkipping();
            }
        }
        throw new StoreFailure("some rows are bad, and the others refer to later rows more than " + MAX_ROUNDS
                + " deep; put the rows that are referred to first");
    }

    @Override
    public boolean sumsItsRows() {
        return true;
    }

    @Override
    public long skippedCount() {
        return lanes.stream().mapToLong(lane -> lane.writer.skippedCount()).sum();
    }

    @Override
    public long updatedCount() {
        return lanes.stream().mapToLong(lane -> lane.writer.updatedCount()).sum();
    }

    @Override
    public long[] finish(long rowCount) throws SQLException {
        indexes.build(rowCount);
        return lanes.stream().mapToLong(lane -> lane.writer.storedCount()).toArray();
    }

    @Override
    public void close() throws IOException {
        if (longBatch != null) {
            longBatch.close();
        }
        for (Lane lane : lanes) {
            if (lane.spool != null) {
                lane.spool.close();
            }
        }
    }
}
