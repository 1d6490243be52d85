package io.paraload.coordinator.internal.run;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.internal.decide.Events;
import io.paraload.coordinator.internal.decide.LoadState;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Brings news from other threads to a load's state. A task has only a few pieces of news, so this needs no limit. */
public final class Mailbox implements Events {
    private final BlockingQueue<Consumer<LoadState>> events = new LinkedBlockingQueue<>();

    @Override
    public long nowMillis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }

    void post(Consumer<LoadState> event) {
        events.add(event);
    }

    void fail(LoadFailure failure) {
        post(state -> state.fail(failure));
    }

    @Override
    public void deliver(LoadState state, long waitMillis) {
        try {
            Consumer<LoadState> event = events.poll(waitMillis, TimeUnit.MILLISECONDS);
            while (event != null) {
                event.accept(state);
                event = events.poll();
            }
        } catch (InterruptedException interrupted) {
            state.fail(new LoadFailure(LoadFailure.Reason.CANCELLED, "the load was interrupted"));
        }
    }
}
