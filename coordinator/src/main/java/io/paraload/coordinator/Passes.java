package io.paraload.coordinator;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.protocol.message.Task;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** The first half of a load: it reads the input, and again for the tasks that must be repeated, until none must. */
record Passes(LoadState state, Events events, Carrier carrier, BackEnds backEnds, Consumer<String> notices) {
    /** Lets the sessions that queued behind our locks through. */
    private static final long BUSY_PAUSE_MILLIS = 1000;

    private static final int NAMED_RDAREAS = 8;

    /** Takes the rows to the workers. */
    interface Carrier {
        void beginPass(List<Task> tasks);

        /** Stops reading. With {@code letGo}, it also closes the streams of every pass so far. */
        void endPass(boolean letGo);
    }

    void run() {
        List<TaskProgress> members = state.tasks();
        do {
            carrier.beginPass(members.stream().map(progress -> progress.task).toList());
            state.beginPass(members, events.nowMillis());
            while (!state.isPassOver()) {
                events.deliver(state, state.advance(events.nowMillis()));
            }
            boolean busy = state.isBusy();
            List<TaskProgress> again = state.toRepeat();
            carrier.endPass(busy);
            members = fence(again);
            if (busy) {
                events.pause(state, BUSY_PAUSE_MILLIS);
            }
        } while (!members.isEmpty() && state.failure() == null);
    }

    /** Returns the next attempts. None begins before its server has said that the last one cannot commit. */
    private List<TaskProgress> fence(List<TaskProgress> again) {
        Map<String, List<TaskProgress>> byServer = again.stream()
                .collect(Collectors.groupingBy(
                        progress -> progress.task.getServer(), TreeMap::new, Collectors.toList()));
        List<TaskProgress> next = new ArrayList<>();
        byServer.forEach((server, tasks) -> {
            try {
                backEnds.fence(
                        server, tasks.stream().map(progress -> progress.task).toList());
                announce(tasks);
                tasks.forEach(progress -> next.add(state.replace(progress)));
            } catch (SQLException failure) {
                LoadFailure cause = new LoadFailure(
                        Reason.CLUSTER, "cannot try " + namesOf(tasks) + " again: " + failure.getMessage(), failure);
                tasks.forEach(progress -> state.giveUp(progress, cause));
            }
        });
        next.sort(Comparator.comparingInt(progress -> progress.task.getIndex()));
        return next;
    }

    private void announce(List<TaskProgress> tasks) {
        for (TaskProgress progress : tasks) {
            if (progress.cause != null) {
                boolean lost = progress.setback == TaskProgress.Setback.LOST;
                notices.accept(progress.cause.getMessage()
                        + (lost ? "; reading the input again for " + namesOf(tasks) : "; trying again"));
                return;
            }
        }
    }

    private static String namesOf(List<TaskProgress> tasks) {
        return tasks.stream()
                        .limit(NAMED_RDAREAS)
                        .map(progress -> progress.task.getId().getRdarea())
                        .collect(joining(", "))
                + (tasks.size() > NAMED_RDAREAS ? " and " + (tasks.size() - NAMED_RDAREAS) + " more" : "");
    }
}
