package io.paraload.coordinator.internal.range;

import io.paraload.coordinator.internal.range.RangePlan.Position;
import io.paraload.coordinator.internal.range.ReaderState.Assignment;
import io.paraload.protocol.internal.RangeLines;
import io.paraload.protocol.message.RangeOrder;
import io.paraload.protocol.message.RangeProgress;
import io.paraload.protocol.message.RangeReport;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Deals out one pass's ranges to whichever reader is free, and checks that they chain. It does no I/O and reads no
 * clock. For one thread.
 *
 * <p>A range is read again when its reader is lost, or by a second reader when the first is slow. The workers drop the
 * repeats, which is why all who read a range in one pass get the same order. Invariants: ranges are confirmed in order,
 * each once; one is confirmed only if it begins where the one before ended, and every task that is not lost has its rows.
 *
 * <p>A survey sends no rows. It only finds where the ranges begin, so a wrong guess there costs one more scan.
 */
public final class RangeDealer {
    /** A reader reports its progress more often than this. */
    private static final long MIN_AGE_FOR_SECOND_READER_MILLIS = 3000;

    private static final long STALL_MILLIS = 6000;
    private static final long NOT_YET = Long.MAX_VALUE;

    public interface Effects {
        void assign(String reader, RangeOrder order);

        void cancel(String reader, int range);

        /** The reader is of no more use in this pass. */
        void dismiss(String reader, String cause);

        void onConfirmed(RangeReport report);
    }

    public enum Ending {
        /** Every range is confirmed. */
        COMPLETE,
        /** Rows were sent from a place where no record begins. */
        MISREAD,
        /** After {@link #windDown}: all rows that were sent are the input's own. */
        WOUND_DOWN,
        /** The input cannot be loaded. */
        BAD_INPUT,
        NO_READERS
    }

    /**
     * How the pass has ended.
     *
     * @param file where, for a misread or bad input
     * @param line in that file, or 0 if the cause is a whole message; for a complete pass, the one after the input's last
     */
    public record Outcome(Ending ending, int file, long line, String cause) {}

    private record Finished(RangeOrder order, RangeReport report) {}

    private final RangePlan plan;
    private final boolean isSurvey;
    private final long patienceMillis;
    private final Effects effects;
    private final List<RangeOrder> orders;
    private final Map<String, ReaderState> readers = new LinkedHashMap<>();
    private final Set<Integer> lostTasks = new HashSet<>();

    /** Those that are neither being read nor finished. */
    private final NavigableSet<Integer> waiting = new TreeSet<>();

    /** Those that wait for a range before them. */
    private final Map<Integer, Finished> finished = new HashMap<>();

    private Position frontier;
    private int dealtCount;
    private boolean windsDown;
    private long lastUsableMillis;

    /** When no range was left to deal out, for the first time. Readers may have been told to report seldom until then. */
    private long allDealtMillis = NOT_YET;

    private String lastLoss = "none is left";
    private @Nullable Outcome outcome;

    /** With no reader of any use for {@code patienceMillis}, it gives up. */
    public RangeDealer(RangePlan plan, boolean isSurvey, long patienceMillis, Effects effects, long nowMillis) {
        this.plan = plan;
        this.isSurvey = isSurvey;
        this.patienceMillis = patienceMillis;
        this.effects = effects;
        this.orders = IntStream.range(0, plan.count()).mapToObj(plan::orderFor).toList();
        this.frontier = isSurvey ? plan.furthest() : plan.first();
        this.lastUsableMillis = nowMillis;
        IntStream.range(frontier.range(), plan.count()).forEach(waiting::add);
    }

    public void join(String reader, int slotCount) {
        readers.putIfAbsent(reader, new ReaderState(reader, slotCount));
    }

    public void lose(String reader, String cause) {
        ReaderState lost = readers.remove(reader);
        if (lost != null) {
            lastLoss = "the reader at " + reader + ": " + cause;
            lost.assignments.keySet().forEach(this::putBack);
        }
    }

    /** The task will be repeated in any case, so it may lack rows. */
    public void onTaskLost(int taskIndex) {
        lostTasks.add(taskIndex);
    }

    public void onProgress(String reader, RangeProgress progress, long nowMillis) {
        ReaderState state = readers.get(reader);
        Assignment assignment = state == null ? null : state.assignments.get(progress.getRange());
        if (assignment != null) {
            assignment.progress = progress;
            assignment.progressMillis = nowMillis;
        }
    }

    public void onReport(String reader, RangeReport report, long nowMillis) {
        ReaderState state = readers.get(reader);
        int range = report.getRange();
        Assignment assignment =
                state == null || report.getScanOnly() != isSurvey ? null : state.assignments.remove(range);
        if (state == null || assignment == null || outcome != null) {
            return;
        }
        if (report.getUnreachedCount() > 0) {
            state.unreached.addAll(report.getUnreachedList());
            state.unreachedCause = report.getUnreachedCause();
        }
        if (report.hasInputFailure()) {
            outcome = new Outcome(Ending.BAD_INPUT, plan.fileOf(range), 0, report.getInputFailure());
        } else if (report.hasReaderFailure()) {
            lose(reader, report.getReaderFailure());
            effects.dismiss(reader, report.getReaderFailure());
        } else if (counts(report) && isOpen(range)) {
            state.noteFinished(
                    report.getStopCase() == RangeReport.StopCase.STOP_NOT_SET ? plan.sizeOf(range) : 0,
                    nowMillis - assignment.startMillis);
            finished.put(range, new Finished(assignment.order, report));
            waiting.remove(range);
            cancelAll(range);
        }
        putBack(range);
    }

    private boolean counts(RangeReport report) {
        if (report.hasCancelled()) {
            // A reader that has yet to find its start says nothing of one before it that sent rows and was lost.
            return windsDown && isEndUnneeded(report.getRange()) && report.getStart() >= 0;
        }
        return windsDown || isSurvey || lostTasks.containsAll(report.getUnreachedList());
    }

    private boolean isOpen(int range) {
        return range >= frontier.range() && !finished.containsKey(range);
    }

    private void putBack(int range) {
        if (isOpen(range) && assignmentsOf(range).findAny().isEmpty()) {
            waiting.add(range);
        }
    }

    private Stream<Assignment> assignmentsOf(int range) {
        return readers.values().stream()
                .flatMap(reader -> Stream.ofNullable(reader.assignments.get(range)))
                .filter(each -> !each.cancelled || windsDown);
    }

    private void cancelAll(int range) {
        for (ReaderState reader : readers.values()) {
            Assignment assignment = reader.assignments.get(range);
            if (assignment != null && !assignment.cancelled) {
                assignment.cancelled = true;
                effects.cancel(reader.address, range);
            }
        }
    }

    /** No further range is begun. One is read to its end only if another that was begun must chain to it. */
    public void windDown() {
        windsDown = true;
    }

    /** The next file needs nothing of this one, unless the lines that -r skips may reach into it. */
    private boolean isEndUnneeded(int range) {
        return range + 1 >= dealtCount || (plan.endsFile(range) && !plan.skipsLines());
    }

    /** Does what is due. Returns how the pass has ended, once it has. */
    public Optional<Outcome> advance(long nowMillis) {
        while (outcome == null && finished.containsKey(frontier.range())) {
            confirm(Objects.requireNonNull(finished.remove(frontier.range())));
        }
        if (outcome == null && frontier.range() >= (windsDown ? dealtCount : plan.count())) {
            outcome = new Outcome(windsDown ? Ending.WOUND_DOWN : Ending.COMPLETE, 0, frontier.line(), "");
        }
        if (outcome == null) {
            deal(nowMillis);
        }
        return Optional.ofNullable(outcome);
    }

    private void confirm(Finished next) {
        RangeReport report = next.report();
        int range = report.getRange();
        long line = frontier.line() - frontier.fileLine() + 1;
        if (!plan.chains(frontier, next.order(), report)) {
            if (next.order().getExact()
                    && next.order().toBuilder().clearScanOnly().build().equals(plan.orderFor(range))) {
                outcome = new Outcome(
                        Ending.BAD_INPUT,
                        plan.fileOf(range),
                        line,
                        "its readers do not agree on where a record begins; was it changed during the load?");
            } else if (isSurvey) {
                putBack(range); // Its start is known now.
            } else {
                outcome = new Outcome(Ending.MISREAD, plan.fileOf(range), line, "");
            }
        } else if (report.hasDamage()) {
            outcome = new Outcome(Ending.BAD_INPUT, plan.fileOf(range), line + report.getLines(), report.getDamage());
        } else if (report.hasCancelled()) {
            frontier = plan.skipRestOfFile(frontier);
        } else {
            frontier = plan.after(frontier, report);
            if (!isSurvey) {
                effects.onConfirmed(report);
            }
        }
    }

    private void deal(long nowMillis) {
        List<ReaderState> usable = readers.values().stream()
                .filter(reader -> windsDown || isSurvey || lostTasks.containsAll(reader.unreached))
                .toList();
        if (!usable.isEmpty()) {
            lastUsableMillis = nowMillis;
        } else if (nowMillis - lastUsableMillis >= patienceMillis) {
            String cause = readers.values().stream()
                    .map(reader -> "the reader at " + reader.address + ": " + reader.unreachedCause)
                    .findFirst()
                    .orElse(lastLoss);
            outcome = new Outcome(Ending.NO_READERS, 0, 0, cause);
        }
        // A slot of each reader in turn, so that few ranges are spread over all of them.
        for (boolean dealt = true; dealt; ) {
            dealt = false;
            for (ReaderState reader : usable) {
                OptionalInt next =
                        reader.assignments.size() < reader.slotCount ? nextFor(reader, nowMillis) : OptionalInt.empty();
                next.ifPresent(range -> assign(reader, range, nowMillis));
                dealt |= next.isPresent();
            }
        }
        if (waiting.isEmpty() || windsDown) {
            allDealtMillis = Math.min(allDealtMillis, nowMillis);
        }
        if (windsDown) {
            readers.values().stream()
                    .flatMap(reader -> reader.assignments.keySet().stream())
                    .filter(this::isEndUnneeded)
                    .toList()
                    .forEach(this::cancelAll);
        }
    }

    private OptionalInt nextFor(ReaderState reader, long nowMillis) {
        for (int range : windsDown ? waiting.headSet(dealtCount) : waiting) {
            if (!reader.assignments.containsKey(range)) {
                return OptionalInt.of(range);
            }
        }
        return reader.assignments.isEmpty()
                ? readers.values().stream()
                        .flatMap(other -> other.assignments.values().stream())
                        .filter(slow -> isOpen(slow.order.getRange())
                                && assignmentsOf(slow.order.getRange()).allMatch(each -> lags(each, reader, nowMillis)))
                        .mapToInt(slow -> slow.order.getRange())
                        .min()
                : OptionalInt.empty();
    }

    /** Whether an idle reader may be given another's range, for which the dealer must know how far each has come. */
    public boolean needsProgress() {
        return allDealtMillis != NOT_YET;
    }

    /** Whether an idle reader would finish the range well before the one that has it. */
    private boolean lags(Assignment slow, ReaderState idle, long nowMillis) {
        long size = plan.sizeOf(slow.order.getRange());
        if (!needsProgress() || nowMillis - allDealtMillis < MIN_AGE_FOR_SECOND_READER_MILLIS) {
            return false;
        }
        long age = nowMillis - slow.startMillis;
        long done = slow.progress.getBytesFetched();
        double leftMillis = (double) age * (size - done) / Math.max(1, done);
        OptionalDouble ownMillis = idle.millisFor(size);
        return nowMillis - Math.max(slow.progressMillis, allDealtMillis) >= STALL_MILLIS
                || (age >= MIN_AGE_FOR_SECOND_READER_MILLIS
                        && ownMillis.isPresent()
                        && leftMillis > 2 * ownMillis.getAsDouble() + MIN_AGE_FOR_SECOND_READER_MILLIS);
    }

    private void assign(ReaderState reader, int range, long nowMillis) {
        RangeOrder order =
                isSurvey ? plan.orderFor(range).toBuilder().setScanOnly(true).build() : orders.get(range);
        waiting.remove(range);
        dealtCount = Math.max(dealtCount, range + 1);
        reader.assignments.put(range, new Assignment(order, nowMillis));
        effects.assign(reader.address, order);
    }

    /** The rows and the bytes that have been read and are not yet confirmed. */
    public RangeProgress unconfirmed() {
        Map<Integer, RangeProgress> furthest = new HashMap<>();
        readers.values().stream()
                .flatMap(reader -> reader.assignments.values().stream())
                .filter(each -> isOpen(each.order.getRange()))
                .forEach(each -> furthest.merge(
                        each.order.getRange(),
                        each.progress,
                        (one, other) -> one.getBytes() > other.getBytes() ? one : other));
        long rows = furthest.values().stream().mapToLong(RangeProgress::getRows).sum();
        long bytes =
                furthest.values().stream().mapToLong(RangeProgress::getBytes).sum();
        for (Finished each : finished.values()) {
            rows += each.report().getRows();
            bytes += RangeLines.bytesOf(each.report());
        }
        return RangeProgress.newBuilder().setRows(rows).setBytes(bytes).build();
    }
}
