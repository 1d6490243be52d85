package io.paraload.cli;

import io.paraload.coordinator.ReturnCode;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import picocli.CommandLine.Option;

/** HiRDB's {@code -W}, for commands that can be stopped at any moment without harm. */
public final class TimeLimit {
    private static final int MAX_MINUTES = 3600;

    @Option(
            names = "-W",
            paramLabel = "MINUTES",
            description = "Time out with code 8 after this many minutes. Default: 0, which means no timeout.")
    private int minutes;

    public TimeLimit() {}

    /** {@code complaint} is told before the process ends. */
    public void start(Consumer<String> complaint) throws Refusal {
        if (minutes < 0 || minutes > MAX_MINUTES) {
            throw new Refusal("-W takes 0 to " + MAX_MINUTES + " minutes, not " + minutes);
        }
        if (minutes > 0) {
            CompletableFuture.delayedExecutor(minutes, TimeUnit.MINUTES).execute(() -> {
                complaint.accept("the timeout of -W " + minutes + " has expired, so the command was stopped");
                System.exit(ReturnCode.ERROR.value());
            });
        }
    }
}
