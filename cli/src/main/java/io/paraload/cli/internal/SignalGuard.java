package io.paraload.cli.internal;

import io.paraload.coordinator.ReturnCode;
import java.io.PrintWriter;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Turns Ctrl-C and SIGTERM into a cancellation, and holds the exit back until the load can say how it ended. */
public final class SignalGuard implements AutoCloseable {
    public static final String IF_STUCK_ON_DATABASE = "The same command with --resume finishes it.";
    public static final String IF_STUCK_ON_CLUSTER =
            "The workers will commit or roll it back, and pdls -d load shows which.";

    /** Enough to roll back even where a server does not answer. */
    private static final int MAX_WAIT_SECONDS = 90;

    private final CompletableFuture<ReturnCode> outcome = new CompletableFuture<>();

    /** The hook stays to the end, so that a signal just after the commit cannot make it look like a failure. */
    public SignalGuard(Runnable cancel, String adviceIfStuck, PrintWriter err) {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            if (!outcome.isDone()) {
                cancel.run();
                CompletableFuture.delayedExecutor(MAX_WAIT_SECONDS, TimeUnit.SECONDS)
                        .execute(() -> {
                            err.println("The load has not ended " + MAX_WAIT_SECONDS + " s after the signal. "
                                    + adviceIfStuck);
                            outcome.complete(ReturnCode.ERROR);
                        });
            }
            Runtime.getRuntime().halt(outcome.join().value());
        }));
    }

    public void exitWith(ReturnCode code) {
        outcome.complete(code);
    }

    @Override
    public void close() {
        outcome.complete(ReturnCode.ERROR);
    }
}
