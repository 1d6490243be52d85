package io.paraload.coordinator.internal.run;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.RdareaResult;
import io.paraload.coordinator.internal.KeyGap;
import io.paraload.coordinator.internal.decide.LoadState;
import io.paraload.coordinator.internal.decide.TaskProgress;
import io.paraload.coordinator.internal.plan.LoadPlan;
import io.paraload.coordinator.internal.reject.ErrorFiles;
import io.paraload.coordinator.internal.reject.RejectMessages;
import io.paraload.coordinator.split.Tally;
import io.paraload.dictionary.LoadRecord;
import io.paraload.protocol.message.Duplicates;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.LongUnaryOperator;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Says where each row of a load went. */
record ResultBuilder(LoadPlan plan, LoadState state, Transfer transfer, ErrorFiles errorFiles) {
    /** As they will be if the tasks that are ready commit. */
    LoadRecord.Totals totals() {
        List<Result.Ready> ready = state.toCommit().stream()
                .flatMap(progress -> Stream.ofNullable(progress.ready))
                .toList();
        return new LoadRecord.Totals(
                ready.stream().mapToLong(Result.Ready::getRowsLoaded).sum(),
                errorFiles.unrouted().count()
                        + state.toCommit().stream()
                                .mapToLong(this::withheldCount)
                                .sum()
                        + ready.stream()
                                .mapToLong(Result.Ready::getRowsRejected)
                                .sum());
    }

    private long withheldCount(TaskProgress progress) {
        return errorFiles.withheldFrom(progress.task.getIndex()).count();
    }

    LoadResult result(
            Function<TaskProgress, RdareaResult.State> outcomes,
            @Nullable LoadFailure failure,
            List<LoadResult.ErrorFile> written,
            int loadNumber,
            List<KeyGap> keyGaps) {
        Tally tally = transfer.tally();
        Map<Integer, List<RdareaResult>> rdareas = new TreeMap<>();
        long skipped = tally.rowsSkipped();
        List<Result.Ready> stored = new ArrayList<>();
        for (TaskProgress progress : state.tasks()) {
            RdareaResult.State outcome = outcomes.apply(progress);
            Result.Ready ready = outcome == RdareaResult.State.COMMITTED || outcome == RdareaResult.State.CHECKED
                    ? progress.ready
                    : null;
            if (ready != null) {
                skipped += ready.getRowsSkipped();
                stored.add(ready);
            }
            rdareas.put(
                    progress.task.getIndex(), byPartition(progress.task, resultOf(progress, outcome, ready), ready));
        }
        for (Task task : plan.doneTasks()) {
            long loaded = Objects.requireNonNull(
                    plan.resumption().done().get(task.getId().getRdarea()));
            boolean counted = !transfer.inputDigest().isEmpty();
            skipped += counted ? loaded : 0;
            rdareas.put(
                    task.getIndex(),
                    byPartition(
                            task,
                            loadedEarlier(
                                    task,
                                    counted
                                            ? tally.rowsSent(task.getIndex())
                                                    + tally.rowsWithheld(task.getIndex())
                                                    - loaded
                                            : 0),
                            null));
        }
        LoadResult.Input input = new LoadResult.Input(
                tally.bytesRead(),
                tally.rowsRead(),
                skipped,
                errorFiles.unrouted().count(),
                tally.stopLine());
        return new LoadResult(
                PartitionResults.merge(
                        rdareas.values().stream().flatMap(List::stream).toList()),
                input,
                written,
                firstCut(tally),
                failure,
                loadNumber,
                errorFiles.rejected(),
                errorFiles.causes(),
                updatedCount(stored),
                keyGaps);
    }

    private OptionalLong updatedCount(List<Result.Ready> stored) {
        boolean upserts = Stream.concat(plan.tasks().stream(), plan.doneTasks().stream())
                .anyMatch(task -> task.getDuplicates() == Duplicates.DUPLICATES_UPDATE);
        return upserts && stored.stream().allMatch(Result.Ready::hasRowsUpdated)
                ? OptionalLong.of(
                        stored.stream().mapToLong(Result.Ready::getRowsUpdated).sum())
                : OptionalLong.empty();
    }

    private List<RdareaResult> byPartition(Task task, RdareaResult whole, Result.@Nullable Ready ready) {
        List<String> names = plan.partitionNames().get(task.getIndex());
        return names == null
                ? List.of(whole)
                : PartitionResults.split(whole, names, ready == null ? List.of() : ready.getSharesList());
    }

    /** Its rejects still count, so that a job that resumes gets the code of the whole load. */
    private static RdareaResult loadedEarlier(Task task, long rowsRejected) {
        return new RdareaResult(
                task.getId().getRdarea(),
                task.getServer(),
                RdareaResult.State.LOADED_EARLIER,
                0,
                rowsRejected,
                0,
                0,
                null,
                "");
    }

    private RdareaResult resultOf(TaskProgress progress, RdareaResult.State outcome, Result.@Nullable Ready ready) {
        LoadFailure cause = progress.cause;
        return new RdareaResult(
                progress.task.getId().getRdarea(),
                progress.task.getServer(),
                outcome,
                ready == null ? 0 : ready.getRowsLoaded(),
                errorFiles.ofRdarea(progress.task.getIndex()).count() + withheldCount(progress),
                ready == null ? 0 : ready.getValuesCut(),
                progress.startedAtMillis,
                ready == null ? null : ready.getPath(),
                ready == null ? "" : ready.getPathReason(),
                new RdareaResult.Attempt(
                        progress.task.getId().getAttempt(),
                        progress.worker,
                        cause == null ? "" : String.valueOf(cause.getMessage())),
                ready != null && ready.getPagesLogged());
    }

    private String firstCut(Tally tally) {
        LongUnaryOperator lines = transfer.lineNumbers();
        ToLongFunction<Result.Ready> lineOf = ready -> lines.applyAsLong(ready.getFirstCutLine());
        return state.tasks().stream()
                .flatMap(progress -> Stream.ofNullable(progress.ready))
                .filter(ready -> lineOf.applyAsLong(ready) > 0)
                .min(Comparator.comparingLong(lineOf))
                .map(ready -> RejectMessages.where(tally, lineOf.applyAsLong(ready), ready.getFirstCutColumn()))
                .orElse("");
    }
}
