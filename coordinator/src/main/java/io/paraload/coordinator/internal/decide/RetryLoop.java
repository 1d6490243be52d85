package io.paraload.coordinator.internal.decide;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.internal.Notice;
import io.paraload.protocol.message.Task;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** The first half of a load: it reads the input, and again for the tasks that must be repeated, until none must. */
public record RetryLoop(
        LoadState state, Events events, Carrier carrier, TransactionResolver backEnds, Consumer<Notice> notices) {
    /** Lets the sessions that queued behind our locks through. */
    private static final long BUSY_PAUSE_MILLIS = 1000;

    private static final long WIND_DOWN_TICK_MILLIS = 1000;
    private static final int NAMED_RDAREAS = 8;

    /** Takes the rows to the workers. */
    public interface Carrier {
        void beginPass(List<Task> tasks);

        /** Lets the readers finish only what shows whether they guessed right. Returns whether that is still unknown. */
        default boolean windDown() {
            return false;
        }

        /** Once no task is left to repeat: whether they were sent rows that are not to be loaded, and so must all begin again. */
        default boolean endsInputEarlier(LoadState state) {
            return false;
        }

        /** Stops reading. With {@code letGo}, it also closes the streams of every pass so far. */
        void endPass(boolean letGo);
    }

    public void run() {
        List<TaskProgress> members = state.tasks();
        do {
            carrier.beginPass(tasksOf(members));
            bindToServers(members);
            state.beginPass(members, events.nowMillis());
            while (!state.isPassOver()) {
                events.deliver(state, state.advance(events.nowMillis()));
            }
            while (state.mayBlameRows() && carrier.windDown()) {
                events.deliver(state, WIND_DOWN_TICK_MILLIS);
            }
            boolean busy = state.isBusy();
            if (!busy) {
                lookForTransactions();
            }
            boolean overshot = state.toRepeat().isEmpty() && carrier.endsInputEarlier(state);
            if (overshot) {
                state.retractReady();
            }
            List<TaskProgress> again = state.toRepeat();
            carrier.endPass(busy || overshot);
            members = fence(again);
            if (busy) {
                events.pause(state, BUSY_PAUSE_MILLIS);
            }
        } while (!members.isEmpty() && state.failure() == null);
    }

    /** For each pass anew, since a server may have restarted or failed over since the last. */
    private void bindToServers(List<TaskProgress> members) {
        Map<String, CompletableFuture<String>> answers = new TreeMap<>();
        byServer(members).keySet().forEach(server -> answers.put(server, backEnds.identify(server)));
        answers.forEach((server, answer) -> {
            try {
                state.bind(server, answer.join());
            } catch (CompletionException failure) {
                // This host may have no way there. The workers still check their database against the front end.
                state.bind(server, "");
                notices.accept(Notice.warning(String.valueOf(
                        unanswered("This host must rely on the workers to check " + server + ": ", failure)
                                .getMessage())));
            }
        });
    }

    /** Nothing is decided on the word of a worker that may have stored elsewhere. */
    private void lookForTransactions() {
        Map<String, List<TaskProgress>> byServer = byServer(state.toCommit().stream()
                .filter(progress -> !progress.task.getDryRun())
                .toList());
        Map<String, CompletableFuture<List<Task>>> answers = new TreeMap<>();
        byServer.forEach((server, ready) -> answers.put(server, backEnds.findMissing(server, tasksOf(ready))));
        answers.forEach((server, answer) -> {
            List<TaskProgress> ready = Objects.requireNonNull(byServer.get(server));
            try {
                List<Task> missing = answer.join();
                events.deliver(state, 0); // A cancellation explains them better.
                ready.stream()
                        .filter(progress -> missing.contains(progress.task))
                        .forEach(state::onTransactionMissing);
            } catch (CompletionException failure) {
                // What a worker has prepared on the right server outlasts that server's absence.
                LoadFailure cause = unanswered("cannot confirm that the rows are on " + server + ": ", failure);
                ready.stream()
                        .filter(progress -> !progress.workerChecksIdentity)
                        .forEach(progress -> state.giveUp(progress, cause));
            }
        });
    }

    private static LoadFailure unanswered(String start, CompletionException failure) {
        if (failure.getCause() instanceof SQLException known) {
            return new LoadFailure(Reason.CLUSTER, start + known.getMessage() + "; see pdls", known);
        }
        throw failure;
    }

    private static Map<String, List<TaskProgress>> byServer(List<TaskProgress> tasks) {
        return tasks.stream()
                .collect(Collectors.groupingBy(
                        progress -> progress.task.getServer(), TreeMap::new, Collectors.toList()));
    }

    private static List<Task> tasksOf(List<TaskProgress> attempts) {
        return attempts.stream().map(progress -> progress.task).toList();
    }

    /** Returns the next attempts. None begins before its server has said that the last one cannot commit. */
    private List<TaskProgress> fence(List<TaskProgress> again) {
        List<TaskProgress> next = new ArrayList<>();
        byServer(again).forEach((server, tasks) -> {
            try {
                backEnds.fence(server, tasksOf(tasks));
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
                notices.accept(Notice.warning(progress.cause.getMessage()
                        + (lost ? "; reading the input again for " + namesOf(tasks) : "; trying again")));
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
