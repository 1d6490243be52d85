package io.paraload.cli.load;

import io.paraload.coordinator.ReturnCode;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Turns Ctrl-C and SIGTERM into a cancellation, and holds the exit back until the load can say how it ended. */
final class SignalGuard implements AutoCloseable {
    /** Longer than a load waits for its workers to confirm a rollback. */
    private static final int MAX_WAIT_SECONDS = 40;

    private final CompletableFuture<ReturnCode> outcome = new CompletableFuture<>();

    /** The hook stays to the end, so that a signal just after the commit cannot make it look like a failure. */
    SignalGuard(Runnable cancel) {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            if (!outcome.isDone()) {
                cancel.run();
                outcome.completeOnTimeout(ReturnCode.ERROR, MAX_WAIT_SECONDS, TimeUnit.SECONDS);
            }
            Runtime.getRuntime().halt(outcome.join().value());
        }));
    }

    void exitWith(ReturnCode code) {
        outcome.complete(code);
    }

    @Override
    public void close() {
        outcome.complete(ReturnCode.ERROR);
    }
}
