package io.paraload.worker.internal.batch;

import io.paraload.format.RowFault;
import io.paraload.protocol.message.Duplicates;
import io.paraload.protocol.message.Task;
import io.paraload.worker.internal.table.Destination;
import io.paraload.worker.internal.table.InputPolicy;
import io.paraload.worker.internal.table.RowRules;
import io.paraload.worker.internal.table.Store;
import io.paraload.worker.internal.table.StoreFailure;
import io.paraload.worker.store.Records;
import io.paraload.worker.store.Row;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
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
     */
    public record Context(
            Records records, @Nullable VerifyChecksum checksum, int tasksSharingHeap, boolean mayUseTemporaryTables) {}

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
    }

    private final Destination destination;
    private final Records records;
    private final StagingTables stages;
    private final int maxHeldBytes;
    private final List<Lane> lanes = new ArrayList<>();
    private long heldBytes;

    public BatchStore(Destination destination, Task task, List<RowRules> rules, Context context)
            throws SQLException, IOException, StoreFailure {
        this.destination = destination;
        this.records = context.records();
        this.stages = new StagingTables(destination.session(), context.mayUseTemporaryTables());

        this.maxHeldBytes =
                (int) Math.min(MAX_BYTES, Runtime.getRuntime().maxMemory() / HEAP_SHARE / context.tasksSharingHeap());
        for (int i = 0; i < rules.size(); i++) {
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
    }

    /** Why a task's rows must go this way, if they must. */
    public static Optional<String> need(Task task, List<RowRules> rules) {
        InputPolicy input = InputPolicy.of(task);
        if (input.serverParsesValues()) {
            return Optional.of(input.serverParsingReason());
        }
        if (task.getDuplicates() != Duplicates.DUPLICATES_FAIL
                && (task.getDuplicates() == Duplicates.DUPLICATES_UPDATE
                        || rules.stream().anyMatch(RowRules::hasUniqueKey))) {
            return Optional.of("each row's key is looked up as it comes");
        }
        return rules.stream().anyMatch(RowRules::mayRefuse)
                ? Optional.of("the server has rules of its own for each row")
                : Optional.empty();
    }

    @Override
    public boolean add(int partitionIndex, Row row) throws SQLException, IOException {
        // Before the row, which counts as loaded only once this returns, and could else be refused first.
        if (heldBytes >= maxHeldBytes) {
            empty(Collections.max(lanes, Comparator.comparingInt(lane -> lane.batch.heldBytes())));
        }
        Batch batch = lanes.get(partitionIndex).batch;
        int before = batch.heldBytes();
        boolean good = batch.add(row, records.line(), records.record());
        heldBytes += batch.heldBytes() - before;
        return good;
    }

    private void empty(Lane lane) throws SQLException, IOException {
        Batch batch = lane.batch;
        BatchSpool spool = lane.spool;
        if (spool != null) {
            for (int row = 0; row < batch.count(); row++) {
                spool.add(batch, row);
            }
        } else if (batch.count() > 0) {
            destination
                    .session()
                    .storing(() ->
                            lane.writer.write(batch, (from, row, fault, lacksOwnRow) -> lane.reject(from, row, fault)));
        }
        heldBytes -= batch.heldBytes();
        if (lanes.size() > 1 || batch.heldBytes() > maxHeldBytes + maxHeldBytes / 4) {
            lane.batch = new Batch(destination.columns().size());
        }
        batch.clear();
    }

    @Override
    public void flush() throws SQLException, IOException, StoreFailure {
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
    public long[] finish(long rowCount) {
        return lanes.stream().mapToLong(lane -> lane.writer.storedCount()).toArray();
    }

    @Override
    public void close() throws IOException {
        for (Lane lane : lanes) {
            if (lane.spool != null) {
                lane.spool.close();
            }
        }
    }
}
