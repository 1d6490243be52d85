package io.paraload.coordinator.internal.run;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Brings a signal to a load, at whatever stage it is. For any thread. */
public final class Cancellation {
    public interface Work<T> {
        T run() throws LoadFailure, SQLException;
    }

    private final CompletableFuture<LoadFailure> signal = new CompletableFuture<>();

    public boolean isCancelled() {
        return signal.isDone();
    }

    public void cancel() {
        signal.complete(new LoadFailure(Reason.CANCELLED, "the load was cancelled by a signal"));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It is the signal itself.
    public void cancelAfter(Duration limit) {
        signal.completeOnTimeout(
                new LoadFailure(Reason.CANCELLED, "the load has run for its exectime of " + limit.toMinutes() + " min"),
                limit.toMillis(),
                TimeUnit.MILLISECONDS);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Posting cannot fail.
    public Mailbox newMailbox() {
        Mailbox mailbox = new Mailbox();
        signal.thenAccept(mailbox::fail);
        return mailbox;
    }

    /** For work that stores nothing, and may wait where it cannot be interrupted: on a pipe, or on a lock. */
    public <T> T await(Work<T> work) throws LoadFailure, SQLException {
        return await(work, unwanted -> {});
    }

    /** {@code discard} gets a result that comes after the signal. */
    @SuppressWarnings("FutureReturnValueIgnored") // Nobody waits for it.
    <T> T await(Work<T> work, Consumer<T> discard) throws LoadFailure, SQLException {
        CompletableFuture<T> outcome = new CompletableFuture<>();
        Thread thread = new Thread(
                () -> {
                    try {
                        outcome.complete(work.run());
                    } catch (Throwable failure) {
                        outcome.completeExceptionally(failure);
                    }
                },
                "planner");
        thread.setDaemon(true);
        thread.start();
        try {
            CompletableFuture.anyOf(outcome, signal).join();
        } catch (CompletionException wrapped) {
            Throwable failure = wrapped.getCause();
            if (failure instanceof LoadFailure known) {
                throw known;
            }
            if (failure instanceof SQLException known) {
                throw known;
            }
            if (failure instanceof Error error) {
                throw error;
            }
            throw failure instanceof RuntimeException unchecked ? unchecked : wrapped;
        }
        if (signal.isDone()) {
            outcome.thenAccept(discard);
            throw signal.join();
        }
        return outcome.join();
    }
}
