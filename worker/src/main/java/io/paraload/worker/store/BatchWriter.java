package io.paraload.worker.store;

import io.paraload.format.Column;
import io.paraload.format.RowFault;
import io.paraload.protocol.message.Duplicates;
import io.paraload.protocol.message.Task;
import java.io.IOException;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Stores batches in one partition, and rejects the rows that the server refuses. A row is rejected only when the
 * server has named it in a {@link Screen}, or has refused it all alone.
 */
final class BatchWriter {
    private static final int MIN_WINDOW_ROWS = 16;

    /** Takes a row that the server has refused. */
    interface Refusals {
        void take(Batch batch, int row, RowFault fault, boolean ofForeignKey) throws IOException;
    }

    private final Session session;
    private final Partition partition;
    private final Duplicates duplicates;
    private final RowRules rules;
    private final Stages stages;
    private final BatchCopy.Target target;
    private final @Nullable Upsert upsert;
    private final @Nullable Checksum checksum;
    private @Nullable Screen screen;

    /** Whether the last batch had a bad row, so that the next is screened before it is tried. */
    private boolean wary;

    private long storedCount;
    private long takenCount;

    BatchWriter(
            Destination destination,
            Partition partition,
            Task task,
            RowRules rules,
            Stages stages,
            @Nullable Checksum checksum)
            throws SQLException, StoreException {
        List<String> names = destination.columns().stream().map(Column::name).toList();
        this.session = destination.session();
        this.partition = partition;
        this.duplicates = task.getDuplicates();
        this.rules = rules;
        this.stages = stages;
        this.checksum = checksum;
        this.target = new BatchCopy.Target(
                partition.name(),
                names,
                IntStream.range(0, names.size()).boxed().toList(),
                false,
                !task.getCsv().getTextReason().isEmpty());
        this.upsert = duplicates.compareTo(Duplicates.DUPLICATES_SKIP) >= 0
                ? new Upsert(session, partition, names, duplicates)
                : null;
    }

    void write(Batch batch, Refusals refusals) throws SQLException, IOException {
        int[] rows = batch.allRows();
        // An update passes over a row that a later one replaces, and with it over what is wrong with that row.
        if (!wary
                && duplicates != Duplicates.DUPLICATES_UPDATE
                && attempt(batch, rows).isEmpty()) {
            return;
        }
        long takenBefore = takenCount;
        for (int round = 0; round < 2 && rows.length > 0 && !rules.hasTriggers(); round++) {
            screen = screen != null ? screen : new Screen(session, partition, stages, target, duplicates);
            Screen.Findings findings = screen.examine(batch, rows);
            for (Map.Entry<Integer, RowFault> bad : findings.bad().entrySet()) {
                refusals.take(batch, bad.getKey(), bad.getValue(), false);
            }
            isolate(
                    batch,
                    IntStream.of(rows)
                            .filter(row -> !findings.bad().containsKey(row)
                                    && !findings.repeats().contains(row))
                            .toArray(),
                    refusals);
            rows = findings.repeats().stream()
                    .mapToInt(Integer::intValue)
                    .sorted()
                    .toArray();
        }
        isolate(batch, rows, refusals);
        wary = takenCount - takenBefore < batch.count();
    }

    /** Goes through the rows in order, in stretches that shrink around a bad row and grow after it. */
    private void isolate(Batch batch, int[] rows, Refusals refusals) throws SQLException, IOException {
        int window = rows.length;
        int suspectsEnd = 0;
        int lastBad = 0;
        for (int from = 0; from < rows.length; ) {
            int to = Math.min(rows.length, from + window);
            RowObjection objection =
                    attempt(batch, Arrays.copyOfRange(rows, from, to)).orElse(null);
            if (objection == null) {
                from = to;
                window = from < suspectsEnd ? (suspectsEnd - from + 1) / 2 : Math.max(2 * window, MIN_WINDOW_ROWS);
            } else if (to - from == 1) {
                refusals.take(batch, rows[from], objection.fault(), objection.isOfForeignKey());
                window = Math.max(2 * (from - lastBad), MIN_WINDOW_ROWS);
                suspectsEnd = 0;
                lastBad = from++;
            } else {
                boolean hinted = objection.line() > 0 && objection.line() <= to - from;
                suspectsEnd = hinted ? from + objection.line() : to;
                window = hinted ? Math.max(1, objection.line() - 1) : (to - from) / 2;
            }
        }
    }

    private Optional<RowObjection> attempt(Batch batch, int[] rows) throws SQLException, IOException {
        return attempt(each -> each.accept(batch, rows));
    }

    /** Rows that can be gone through more than once. */
    interface Rows {
        interface Visitor {
            void accept(Batch batch, int[] rows) throws SQLException;
        }

        void forEach(Visitor visitor) throws SQLException, IOException;
    }

    /** Stores all of the rows in one statement, or none. */
    Optional<RowObjection> attempt(Rows rows) throws SQLException, IOException {
        String stage = upsert == null ? "" : stages.take(partition, target.names());
        long[] sentAndStored = new long[2];
        SQLException failure = session.attempt(
                        () -> {
                            try (BatchCopy copy = new BatchCopy(
                                    session,
                                    upsert == null
                                            ? target
                                            : new BatchCopy.Target(
                                                    stage, target.names(), target.fields(), true, target.asText()))) {
                                rows.forEach((batch, chosen) -> {
                                    copy.add(batch, chosen);
                                    sentAndStored[0] += chosen.length;
                                });
                                sentAndStored[1] = copy.end();
                            }
                            sentAndStored[1] = upsert == null ? sentAndStored[1] : upsert.run(stage, sentAndStored[1]);
                        },
                        true)
                .orElse(null);
        if (failure != null) {
            if (!RowObjection.isOne(failure, duplicates)) {
                throw failure;
            }
            return Optional.of(RowObjection.of(failure));
        }
        takenCount += sentAndStored[0];
        storedCount += sentAndStored[1];
        if (checksum != null) {
            rows.forEach((batch, chosen) -> checksum.add(partition, batch, chosen));
        }
        return Optional.empty();
    }

    /** By the server's count. */
    long storedCount() {
        return storedCount;
    }

    long skippedCount() {
        return rules.hasTriggers() || duplicates == Duplicates.DUPLICATES_SKIP ? takenCount - storedCount : 0;
    }
}
