package io.paraload.protocol;

import java.time.Duration;

/**
 * How long the parts of a cluster wait for each other.
 *
 * @param silence after this long without a sign of life, a command, a worker or a server counts as gone
 * @param answer for a worker to accept a task or to confirm a decision
 * @param drain for a worker that is told to stop to finish its tasks
 */
public record Timeouts(Duration silence, Duration answer, Duration drain) {
    public static final Timeouts DEFAULT =
            new Timeouts(Duration.ofSeconds(60), Duration.ofSeconds(15), Duration.ofMinutes(10));
}
