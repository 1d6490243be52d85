package io.paraload.worker.internal.table;

import io.paraload.worker.internal.session.Session;
import io.paraload.worker.store.Activity;
import java.sql.SQLException;
import java.util.concurrent.Semaphore;

/**
 * Lets about one large index build run for each core. More at once would share the caches and the memory, and then all
 * wait for the disk together; in turns, one task's sync overlaps the next one's build.
 */
public final class IndexBuildLimiter {
    /** A smaller build is over in a moment, and should not queue behind another load's. */
    private static final long LARGE_ROW_COUNT = 100_000;

    private final Semaphore turns = new Semaphore(Runtime.getRuntime().availableProcessors(), true);

    public void run(Session session, String statement, long rowCount) throws SQLException {
        Activity before = session.clock().turnTo(Activity.INDEXING);
        int wanted = rowCount >= LARGE_ROW_COUNT ? 1 : 0;
        if (wanted > 0) {
            turns.acquireUninterruptibly();
        }
        try {
            session.run(statement);
        } finally {
            turns.release(wanted);
        }
        session.clock().turnTo(before);
    }
}
