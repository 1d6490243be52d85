package io.paraload.coordinator.internal.plan;

import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.internal.decide.LoadState;
import io.paraload.coordinator.internal.input.InputPlan;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Layout;
import io.paraload.protocol.Timeouts;
import io.paraload.protocol.message.Task;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * A load's tasks, and the layout by which rows find them.
 *
 * @param doneTasks those that a resumed load has committed, which are not run
 * @param partitionNames for a user's own table, what the result calls each of a task's partitions, by the task's index
 */
public record LoadPlan(
        Layout layout,
        InputPlan input,
        List<Task> tasks,
        List<Task> doneTasks,
        Resumption resumption,
        LoadState.Rules rules,
        Map<Integer, List<String>> partitionNames) {
    /**
     * A reader that holds one partition and waits for another, which one of our tasks has, blocks the load in a cycle
     * that no server can see. So a task waits only this long, and then the whole load lets go and begins again.
     */
    private static final Duration LOCK_TIMEOUT = Duration.ofSeconds(3);

    public static LoadPlan of(
            LoadRequest request,
            Layout layout,
            InputPlan input,
            List<Task> all,
            Resumption resumption,
            Timeouts timeouts) {
        LoadState.Rules rules = new LoadState.Rules(
                request.storing().startInterval(),
                request.committing().eachForItself(),
                input.spec().isRereadable(),
                request.storing()
                        .lockWait()
                        .minus(lockTimeout(request, input.spec()))
                        .toMillis(),
                timeouts);
        Predicate<Task> done =
                task -> resumption.done().containsKey(task.getId().getRdarea());
        return new LoadPlan(
                layout,
                input,
                all.stream().filter(done.negate()).toList(),
                all.stream().filter(done).toList(),
                resumption,
                rules,
                Map.of());
    }

    public LoadPlan naming(Map<Integer, List<String>> names) {
        return new LoadPlan(layout, input, tasks, doneTasks, resumption, rules, names);
    }

    static Duration lockTimeout(LoadRequest request, InputSpec input) {
        Duration lockWait = request.storing().lockWait();
        return input.isRereadable() && lockWait.compareTo(LOCK_TIMEOUT) > 0 ? LOCK_TIMEOUT : lockWait;
    }

    /** A task's RDAREA, or the partitions of a user's own table that it writes. */
    public String nameOf(Task task) {
        List<String> names = partitionNames.getOrDefault(task.getIndex(), List.of());
        return names.isEmpty()
                ? task.getId().getRdarea()
                : names.get(0) + (names.size() > 1 ? " +" + (names.size() - 1) : "");
    }

    public List<String> servers() {
        return tasks.stream().map(Task::getServer).distinct().toList();
    }
}
