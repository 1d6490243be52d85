package io.paraload.coordinator.internal.cluster;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.internal.run.LoadSequence;
import io.paraload.dictionary.Dictionary;
import java.sql.SQLException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Keeps a load's session on the front end alive. The server ends a silent one, and with it the load's locks, so that a
 * command that is frozen or cut off blocks nobody for long. Each beat also looks whether the load has been cancelled.
 */
public final class Heartbeat implements AutoCloseable {
    /** After that many beats a second apart, the pause grows. It stays below the time that pdcancel waits. */
    private static final int QUICK_BEATS = 10;

    private static final int MAX_PAUSE_SECONDS = 3;
    private static final int BEATS_PER_SILENCE = 6;

    private final CountDownLatch closing = new CountDownLatch(1);

    private final LoadSequence load;

    private Heartbeat(LoadSequence load) {
        this.load = load;
    }

    public static Heartbeat start(Dictionary dictionary, LoadSequence load) throws SQLException {
        dictionary.locks().expireAfterSilence(dictionary.servers().silence());
        Heartbeat heartbeat = new Heartbeat(load);
        Thread thread = new Thread(() -> heartbeat.run(dictionary), "heartbeat");
        thread.setDaemon(true);
        thread.start();
        return heartbeat;
    }

    /** The driver runs one statement at a time, and the session has no transaction that these could join. */
    private void run(Dictionary dictionary) {
        try {
            long pause =
                    Math.min(MAX_PAUSE_SECONDS, dictionary.servers().silence().toSeconds() / BEATS_PER_SILENCE);
            for (long beat = 0; !closing.await(beat < QUICK_BEATS ? 1 : Math.max(1, pause), TimeUnit.SECONDS); beat++) {
                String id = load.loadId();
                dictionary
                        .loads()
                        .causeOfAbort(id)
                        .filter(cause -> id.equals(load.loadId()))
                        .ifPresent(cause -> load.fail(new LoadFailure(Reason.CANCELLED, cause)));
            }
        } catch (SQLException lost) {
            String cause = dictionary.servers().frontEnd().explain(lost);
            load.fail(new LoadFailure(Reason.CLUSTER, cause + "; the load's locks went with that session", lost));
        } catch (InterruptedException never) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() {
        closing.countDown();
    }
}
