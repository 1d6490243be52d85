package io.paraload.worker.internal.batch;

import io.paraload.format.Column;
import io.paraload.format.RowFault;
import io.paraload.protocol.message.Duplicates;
import io.paraload.protocol.message.Task;
import io.paraload.worker.internal.session.ServerRowError;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.DeferredChecks;
import io.paraload.worker.internal.table.Destination;
import io.paraload.worker.internal.table.InputPolicy;
import io.paraload.worker.internal.table.RowRules;
import io.paraload.worker.internal.table.StoreFailure;
import io.paraload.worker.internal.table.TargetRelation;
import java.io.IOException;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Stores batches in one partition, and rejects the rows that the server refuses. A row is rejected only when the
 * server has refused it all alone, here or in a {@link ConstraintPrecheck}.
 */
final class BatchWriter {
    private static final int MIN_WINDOW_ROWS = 16;

    private static final RowFault KEY_TAKEN = new RowFault(
            RowFault.BAD_VALUE,
            "",
            "the row violated a foreign key to its own table when its turn came, and another row has its key");

    /** Takes a row that the server has refused. */
    interface Refusals {
        void take(Batch batch, int row, RowFault fault, boolean lacksOwnRow) throws IOException;
    }

    private final Session session;
    private final TargetRelation partition;
    private final RowRules rules;
    private final StagingTables stages;
    private final DeferredChecks deferred;
    private final BatchCopy.Target target;
    private final Duplicates asked;
    private final @Nullable VerifyChecksum checksum;
    private Duplicates duplicates;
    private @Nullable Upsert upsert;
    private @Nullable ConstraintPrecheck precheck;

    /** Whether the last batch had a bad row, so that the next is prechecked before it is tried. */
    private boolean wary;

    private long storedCount;
    private long updatedCount;
    private long takenCount;

    BatchWriter(
            Destination destination,
            TargetRelation partition,
            Task task,
            RowRules rules,
            StagingTables stages,
            @Nullable VerifyChecksum checksum)
            throws SQLException, StoreFailure {
        List<String> names = destination.columns().stream().map(Column::name).toList();
        this.session = destination.session();
        this.partition = partition;
        this.asked = task.getDuplicates();
        this.duplicates = asked;
        this.rules = rules;
        this.stages = stages;
        this.deferred = destination.deferred();
        this.checksum = checksum;
        this.target = new BatchCopy.Target(
                partition.name(),
                names,
                IntStream.range(0, names.size()).boxed().toList(),
                false,
                InputPolicy.of(task).serverParsesValues());
        this.upsert = duplicates.compareTo(Duplicates.DUPLICATES_SKIP) >= 0
                ? new Upsert(destination, partition, names, task, rules)
                : null;
    }

    void write(Batch batch, Refusals refusals) throws SQLException, IOException {
        write(batch, batch.allRows(), refusals);
    }

    /** Whether a row that is stored out of its turn could replace one that came after it. */
    boolean replacesRows() {
        return upsert != null && upsert.changesRows();
    }

    /**
     * For when only rows are left that the server has refused once. None of them was a duplicate when its turn came, so
     * one that is now has lost its key to a later row. It is rejected, where {@code --on-conflict skip} would hide it.
     */
    void stopSkipping() {
        if (duplicates == Duplicates.DUPLICATES_SKIP) {
            duplicates = Duplicates.DUPLICATES_REJECT;
            upsert = null;
            precheck = null;
        }
    }

    /** For rows that the server has refused once, for want of a row that may have been stored since. */
    void writeAgain(Batch batch, Refusals refusals) throws SQLException, IOException {
        Set<Integer> late = new TreeSet<>();
        if (upsert != null && upsert.changesRows()) {
            String stage = stages.take(partition, target.names());
            BatchCopy.send(session, staged(stage), batch, batch.allRows());
            late.addAll(upsert.findOverwriting(stage));
        }
        for (int row : late) {
            refusals.take(batch, row, KEY_TAKEN, false);
        }
        write(
                batch,
                IntStream.of(batch.allRows()).filter(row -> !late.contains(row)).toArray(),
                (from, row, fault, lacksOwnRow) -> refusals.take(
                        from,
                        row,
                        duplicates != asked && fault.errorNumber() == RowFault.DUPLICATE ? KEY_TAKEN : fault,
                        lacksOwnRow));
    }

    private void write(Batch batch, int[] rows, Refusals refusals) throws SQLException, IOException {
        if (rows.length == 0 || (!wary && attempt(batch, rows).isEmpty())) {
            return;
        }
        long takenBefore = takenCount;
        if (rules.judgesAhead()) {
            precheck = precheck != null
                    ? precheck
                    : new ConstraintPrecheck(session, partition, stages, target, duplicates, deferred);
            writePrechecked(precheck, batch, rows, refusals);
        } else {
            isolate(batch, rows, refusals, null);
        }
        wary = takenCount - takenBefore < rows.length;
    }

    private void writePrechecked(ConstraintPrecheck by, Batch batch, int[] rows, Refusals refusals)
            throws SQLException, IOException {
        ConstraintPrecheck.Findings findings = by.examine(batch, rows);
        refuse(batch, findings.bad(), refusals);
        HeldDuplicates repeats = new HeldDuplicates(rows, findings);
        isolate(batch, repeats.others(), refusals, repeats);
        Map<Integer, RowFault> refused = by.confirmRepeats(batch, repeats.held());
        refuse(batch, refused, refusals);
        int[] unconfirmed = repeats.held().keySet().stream()
                .filter(row -> !refused.containsKey(row))
                .mapToInt(Integer::intValue)
                .toArray();
        isolate(batch, unconfirmed, refusals, null);
    }

    private static void refuse(Batch batch, Map<Integer, RowFault> faults, Refusals refusals) throws IOException {
        for (Map.Entry<Integer, RowFault> bad : faults.entrySet()) {
            refusals.take(batch, bad.getKey(), bad.getValue(), false);
        }
    }

    /** Goes through the rows in order, in stretches that shrink around a bad row and grow after it. */
    private void isolate(Batch batch, int[] given, Refusals refusals, @Nullable HeldDuplicates repeats)
            throws SQLException, IOException {
        int[] rows = given;
        int window = rows.length;
        int suspectsEnd = 0;
        int lastBad = 0;
        for (int from = 0; from < rows.length; ) {
            int to = Math.min(rows.length, from + window);
            ServerRowError objection =
                    attempt(batch, Arrays.copyOfRange(rows, from, to)).orElse(null);
            if (objection == null) {
                from = to;
                window = from < suspectsEnd ? (suspectsEnd - from + 1) / 2 : Math.max(2 * window, MIN_WINDOW_ROWS);
            } else if (to - from == 1) {
                refusals.take(batch, rows[from], objection.fault(), objection.lacksOwnRow(rules.selfReferences()));
                rows = repeats == null ? rows : repeats.release(rows, from);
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

    private Optional<ServerRowError> attempt(Batch batch, int[] rows) throws SQLException, IOException {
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
    Optional<ServerRowError> attempt(Rows rows) throws SQLException, IOException {
        Upsert upsert = this.upsert;
        String stage = upsert == null ? "" : stages.take(partition, target.names());
        CopyAttempt copy = new CopyAttempt(session, upsert == null ? target : staged(stage));
        rows.forEach(copy::add);
        return conclude(copy, stage, rows);
    }

    /** Whether a COPY is likely to store its rows as they are. */
    boolean expectsGoodRows() {
        return upsert == null && !wary;
    }

    /** For rows that are sent as they come, while this writer {@link #expectsGoodRows}. */
    CopyAttempt beginCopy() throws SQLException {
        return new CopyAttempt(session, target);
    }

    /** Returns whether its rows are stored. If not, none is. */
    boolean endCopy(CopyAttempt copy, Rows sent) throws SQLException, IOException {
        wary = conclude(copy, "", sent).isPresent();
        return !wary;
    }

    private Optional<ServerRowError> conclude(CopyAttempt copy, String stage, Rows rows)
            throws SQLException, IOException {
        Upsert upsert = this.upsert;
        SQLException failure = copy.end(copied -> {
                    long stored = upsert == null ? copied : upsert.run(stage, copied);
                    deferred.run();
                    return stored;
                })
                .orElse(null);
        if (failure != null) {
            if (upsert != null && upsert.learnsFrom(failure)) {
                return attempt(rows);
            }
            if (!ServerRowError.isOne(failure, duplicates)) {
                throw failure;
            }
            return Optional.of(ServerRowError.of(failure));
        }
        deferred.deferAgain();
        takenCount += copy.sentCount();
        storedCount += copy.storedCount();
        updatedCount += upsert == null ? 0 : upsert.lastUpdatedCount();
        if (checksum != null) {
            rows.forEach((batch, chosen) -> checksum.add(partition, batch, chosen));
        }
        return Optional.empty();
    }

    private BatchCopy.Target staged(String stage) {
        return new BatchCopy.Target(stage, target.names(), target.fields(), true, target.asText());
    }

    /** For when all rows are written. */
    void checkOtherTables() throws SQLException, StoreFailure {
        if (upsert != null) {
            upsert.checkOtherTables();
        }
    }

    /** By the server's count. */
    long storedCount() {
        return storedCount;
    }

    long updatedCount() {
        return updatedCount;
    }

    long skippedCount() {
        return rules.hasTriggers() || asked.compareTo(Duplicates.DUPLICATES_SKIP) >= 0 ? takenCount - storedCount : 0;
    }
}
