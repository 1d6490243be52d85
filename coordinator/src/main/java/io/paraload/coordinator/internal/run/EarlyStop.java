package io.paraload.coordinator.internal.run;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.control.Directions;
import io.paraload.coordinator.internal.decide.LoadState;
import io.paraload.coordinator.internal.decide.TaskProgress;
import io.paraload.coordinator.internal.plan.LoadPlan;
import io.paraload.coordinator.internal.reject.ErrorFiles;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.RowSink;
import io.paraload.coordinator.split.Splitter;
import io.paraload.format.TypeKind;
import io.paraload.protocol.message.Duplicates;
import org.jspecify.annotations.Nullable;

/**
 * Ends the input under -e at a row that only the server refuses, such as one with a duplicate key. By the time that is
 * known, later rows are stored too. So the load begins again, and reads only as far as that row. For the load's thread.
 */
final class EarlyStop implements AutoCloseable {
    private static final long NO_LINE = Long.MAX_VALUE;

    private final LoadPlan plan;
    private final ErrorFiles errorFiles;
    private final boolean stops;
    private final @Nullable KeptInput kept;
    private long lastLine = NO_LINE;

    EarlyStop(LoadRequest request, LoadPlan plan, ErrorFiles errorFiles) {
        this.plan = plan;
        this.errorFiles = errorFiles;
        this.stops = request.directions().rows().onBadRow() == Directions.OnBadRow.STOP;
        boolean serverMayRefuse = request.checks().duplicates() != Duplicates.DUPLICATES_FAIL
                || request.csv() != null
                || plan.layout().columns().stream()
                        .anyMatch(column -> column.type().kind() == TypeKind.XML);
        this.kept = stops && serverMayRefuse && !plan.rules().rereadable()
                ? new KeptInput(plan.input().spec().reading())
                : null;
    }

    Splitter newSplitter(RowSink sink) {
        InputSpec input = plan.input().spec();
        return new Splitter(plan.layout(), kept == null ? input : input.readBy(kept), sink, lastLine);
    }

    /** Once the tasks are ready: whether they hold rows that come after a refused one, at which the input now ends. */
    boolean endsInputEarlier(LoadState state) {
        if (!stops || state.toCommit().isEmpty()) {
            return false;
        }
        long refused = NO_LINE;
        for (TaskProgress progress : state.tasks()) {
            refused = Math.min(
                    refused, errorFiles.ofRdarea(progress.task.getIndex()).firstLine());
        }
        if (refused >= lastLine) {
            if (refused > lastLine) {
                // Else the load would seem complete, without the rows after that one.
                state.fail(new LoadFailure(
                        LoadFailure.Reason.WORKER,
                        "the server refused line " + lastLine
                                + " of the input, but not when -e sent it again; load again"));
            }
            return false;
        }
        if (kept != null) {
            kept.replay();
        } else if (!plan.rules().rereadable()) {
            state.fail(new LoadFailure(
                    LoadFailure.Reason.TOO_MANY_ERRORS,
                    "the server refused line " + refused + " of the input, which -e cannot read again to stop there"));
            return false;
        }
        lastLine = refused;
        return true;
    }

    @Override
    public void close() {
        if (kept != null) {
            kept.close();
        }
    }
}
