package io.paraload.coordinator.internal.plan;

import io.paraload.codec.internal.ColumnCodec;
import io.paraload.codec.internal.TaskFeatures;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.control.Directions;
import io.paraload.coordinator.internal.input.InputPlan;
import io.paraload.protocol.message.Reference;
import io.paraload.protocol.message.StorePath;
import io.paraload.protocol.message.Task;
import java.util.List;
import java.util.function.UnaryOperator;

/** Writes a request's options and its input's format into a task. */
public final class TaskEncoder {
    private TaskEncoder() {}

    /** What all of a load's tasks have in common. {@code naming} gives a column's name on the server. */
    public static Task encode(
            LoadRequest request, InputPlan input, UnaryOperator<String> naming, List<Reference> references) {
        LoadRequest.Checks checks = request.checks();
        Directions.Storage storage = request.directions().storage();
        Task.Builder task = Task.newBuilder()
                .addAllColumns(input.columns().stream()
                        .map(column -> ColumnCodec.write(column, naming))
                        .toList())
                .addAllReferences(references)
                .setReplace(request.storing().replace())
                .setPath(
                        checks.dryRun()
                                ? StorePath.STORE_PATH_COPY
                                : request.storing().path())
                .setSavedRejectLimit(input.policy().savedRejectLimit(request))
                .setLockTimeoutMillis((int)
                        Math.max(1, LoadPlan.lockTimeout(request, input.spec()).toMillis()))
                .setDryRun(checks.dryRun())
                .setVerify(checks.verify())
                .setDuplicates(checks.duplicates())
                .setWarnsOfCuts(request.directions().rows().warnsOfCuts())
                .setFillFactor(storage.fillFactor())
                .setIndexFillFactor(storage.indexFillFactor())
                .setDefersIndexes(storage.defersIndexes() && !checks.dryRun())
                .setKeepsReaders(storage.keepsReaders());
        if (request.storing().needsLog() && task.getPath() != StorePath.STORE_PATH_COPY) {
            task.setLoggedPath(task.getPath()).setPath(StorePath.STORE_PATH_COPY);
        }
        if (request.wording().isPlain()) {
            task.setReplaceOption(request.wording().replaceOption());
        }
        input.codec().writeTo(task);
        return task.setVersion(
                        TaskFeatures.versionFor(task, request.committing().eachForItself()))
                .build();
    }
}
