package io.paraload.api;

import io.paraload.api.internal.DatabaseLoad;
import io.paraload.coordinator.internal.Notice;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a load on a thread of its own, and meanwhile keeps the listener informed on the caller's. */
final class ListenerLoop {
    private static final Logger LOG = LoggerFactory.getLogger(ListenerLoop.class);
    private static final long INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private final LoadListener listener;
    private final BlockingQueue<Runnable> calls = new LinkedBlockingQueue<>();
    private boolean interrupted;

    ListenerLoop(LoadListener listener) {
        this.listener = listener;
    }

    /** For any thread. */
    void post(Notice notice) {
        calls.add(
                switch (notice.severity()) {
                    case INFO -> () -> listener.onMessage(notice.text());
                    case WARNING -> () -> listener.onWarning(notice.text());
                });
    }

    /** An interrupt cancels the load. We still wait for its end, since it may be committing. */
    @SuppressWarnings("FutureReturnValueIgnored") // The outcome is taken from the load's own future.
    io.paraload.coordinator.LoadResult follow(DatabaseLoad load) {
        CompletableFuture<io.paraload.coordinator.LoadResult> outcome =
                CompletableFuture.supplyAsync(load::run, work -> new Thread(work, "paraload").start());
        outcome.whenComplete((result, failure) -> calls.add(() -> {})); // Ends the wait.
        Runnable progress = () ->
                listener.onProgress(new LoadProgress(load.request().meter().status()));

        long dueNanos = System.nanoTime() + INTERVAL_NANOS;
        while (!outcome.isDone()) {
            try {
                Runnable next = calls.poll(dueNanos - System.nanoTime(), TimeUnit.NANOSECONDS);
                call(next != null ? next : progress);
                dueNanos = next != null ? dueNanos : System.nanoTime() + INTERVAL_NANOS;
            } catch (InterruptedException stop) {
                interrupted = true;
                load.cancel();
            }
        }
        deliverRest();
        call(progress);
        interrupted |= Thread.interrupted();
        try {
            return outcome.join();
        } catch (CompletionException wrapped) {
            throw wrapped.getCause() instanceof RuntimeException unchecked ? unchecked : wrapped;
        }
    }

    /** Only after the load is closed, which an interrupt would cut short. */
    void restoreInterrupt() {
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    void deliverRest() {
        for (Runnable next = calls.poll(); next != null; next = calls.poll()) {
            call(next);
        }
    }

    /** If it were thrown on, a load that commits would look as if it had failed, and be loaded again. */
    private static void call(Runnable call) {
        try {
            call.run();
        } catch (RuntimeException | AssertionError failure) {
            LOG.warn("A load's listener failed", failure);
        }
    }
}
