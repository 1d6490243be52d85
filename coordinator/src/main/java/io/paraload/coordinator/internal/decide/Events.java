package io.paraload.coordinator.internal.decide;

import java.util.function.BooleanSupplier;

/** Time and news, as a load's thread gets them. */
public interface Events {
    long nowMillis();

    /** Waits for news, at most that long, and applies all that there is. */
    void deliver(LoadState state, long waitMillis);

    default void deliverWhile(LoadState state, BooleanSupplier waiting, long maxMillis) {
        long deadline = nowMillis() + maxMillis;
        while (waiting.getAsBoolean() && nowMillis() < deadline) {
            deliver(state, deadline - nowMillis());
        }
    }

    default void pause(LoadState state, long millis) {
        deliverWhile(state, () -> true, millis);
    }
}
