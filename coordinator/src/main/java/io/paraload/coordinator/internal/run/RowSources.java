package io.paraload.coordinator.internal.run;

import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.plan.LoadPlan;
import io.paraload.coordinator.internal.range.RangePlan;
import io.paraload.coordinator.internal.range.ReadChoice;
import io.paraload.coordinator.internal.range.ReadPlanner;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Tally;
import io.paraload.protocol.Timeouts;
import io.paraload.protocol.message.ReadPlan;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.queue.TaskQueue;
import io.paraload.protocol.stream.RowLink;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Gives each pass of a load its source of rows, and keeps what the passes have learned of the input's ranges. For any thread. */
final class RowSources {
    record Means(
            String loadId,
            TaskQueue.CoordinatorEnd queue,
            RowLink.Maker links,
            Timeouts timeouts,
            LoadRecorder meter,
            Consumer<Notice> notices) {}

    /** What the readers are told, and the ranges that they share. */
    private record Shared(ReadPlan description, RangePlan ranges) {}

    private final LoadPlan plan;
    private final ReadChoice choice;
    private final Means means;
    private int passCount;
    private volatile boolean commandReads;
    private volatile boolean needsSurvey;
    private volatile @Nullable Shared shared;
    private volatile @Nullable RemoteRowSource current;

    RowSources(LoadPlan plan, ReadChoice choice, Means means) {
        this.plan = plan;
        this.choice = choice;
        this.means = means;
        if (!choice.obstacle().isEmpty()) {
            leaveToCommand(choice.obstacle(), choice.isWorthSaying());
        }
    }

    /** On the load's thread. */
    RowSource open(TaskStreams streams, EarlyStop stop) {
        LocalRowSource local = new LocalRowSource(stop.newSplitter(streams));
        if (commandReads) {
            return local;
        }
        RemoteRowSource source = new RemoteRowSource(this, streams, local, ++passCount);
        current = source;
        source.invite();
        return source;
    }

    /** A worker's answer to a read task. */
    void onAnswer(Result answer) {
        Optional.ofNullable(current).ifPresent(source -> source.onAnswer(answer));
    }

    LoadPlan plan() {
        return plan;
    }

    ReadChoice choice() {
        return choice;
    }

    Means means() {
        return means;
    }

    long savedRejectLimit() {
        return choice.savedRejectLimit();
    }

    /** For the rest of the load. */
    void leaveToCommand(String reason, boolean isWorthSaying) {
        commandReads = true;
        means.meter().readers().onCommandReads(reason);
        if (isWorthSaying) {
            means.notices().accept(Notice.remark("The command reads the input, because " + reason + "."));
        }
    }

    /** From now on no reader sends rows on a guess. */
    void noteMisread() {
        needsSurvey = true;
    }

    boolean needsSurvey() {
        return needsSurvey;
    }

    /** The ranges are cut once, so that a line means the same in every pass. */
    ReadPlan share(int slotCount) throws InputException, ReadPlanner.Unsuitable {
        Shared known = shared;
        if (known == null) {
            InputSpec input = plan.input().spec();
            ReadPlan description =
                    ReadPlanner.describe(plan.layout(), input, plan.tasks().get(0));
            known = new Shared(
                    description,
                    new RangePlan(
                            description.getFilesList(),
                            input.reading().newFraming(),
                            input.firstLine(),
                            choice.options().rangeBytes(),
                            slotCount));
            shared = known;
        }
        return known.description();
    }

    /** After {@link #share}. */
    RangePlan ranges() {
        return Objects.requireNonNull(shared).ranges();
    }

    LongUnaryOperator lineNumbers(Tally tally) {
        Shared known = shared;
        if (known == null) {
            return LongUnaryOperator.identity();
        }
        known.ranges().noteFilesIn(tally);
        return known.ranges()::absolute;
    }
}
