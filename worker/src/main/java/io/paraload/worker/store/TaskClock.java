package io.paraload.worker.store;

import io.paraload.protocol.message.Timings;
import java.util.EnumMap;
import java.util.Map;

/**
 * Books each moment of a task to one activity. The task's thread turns it once for a batch or a buffer, and never for a
 * row. Any thread may read it.
 */
public final class TaskClock {
    /** Told on the task's thread. */
    public interface Listener {
        void onTurn(Activity ended, long nanos, Activity begun);
    }

    private final Listener listener;
    private final Map<Activity, Long> nanos = new EnumMap<>(Activity.class);
    private Activity current = Activity.OPENING;
    private long sinceNanos = System.nanoTime();

    public TaskClock(Listener listener) {
        this.listener = listener;
    }

    /** Returns the activity that this ends. */
    public Activity turnTo(Activity next) {
        Activity ended;
        long spent;
        synchronized (this) {
            ended = current;
            spent = System.nanoTime() - sinceNanos;
            nanos.put(ended, nanos.getOrDefault(ended, 0L) + spent);
            sinceNanos += spent;
            current = next;
        }
        listener.onTurn(ended, spent, next);
        return ended;
    }

    /** Up to now. */
    public synchronized Timings.Builder timings() {
        return Timings.newBuilder()
                .setOpeningNanos(spentOn(Activity.OPENING))
                .setWaitingNanos(spentOn(Activity.WAITING))
                .setConvertingNanos(spentOn(Activity.CONVERTING))
                .setStoringNanos(spentOn(Activity.STORING))
                .setIndexingNanos(spentOn(Activity.INDEXING))
                .setFinishingNanos(spentOn(Activity.FINISHING));
    }

    private long spentOn(Activity activity) {
        return nanos.getOrDefault(activity, 0L) + (activity == current ? System.nanoTime() - sinceNanos : 0);
    }
}
