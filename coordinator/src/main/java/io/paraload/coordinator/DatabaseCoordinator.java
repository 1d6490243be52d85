package io.paraload.coordinator;

import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.database.DatabaseTarget;
import io.paraload.coordinator.internal.input.InputFormat;
import io.paraload.coordinator.internal.run.Cancellation;
import io.paraload.coordinator.internal.run.LoadContext;
import io.paraload.coordinator.internal.run.LoadSequence;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.Database;
import io.paraload.dictionary.catalog.ServerValues;
import io.paraload.dictionary.catalog.Sessions;
import io.paraload.format.internal.Internal;
import io.paraload.protocol.Network;
import io.paraload.protocol.Timeouts;
import io.paraload.protocol.queue.MemoryTaskQueue;
import io.paraload.protocol.queue.QueueException;
import io.paraload.protocol.queue.TaskQueue;
import io.paraload.protocol.stream.MemoryLinks;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.function.Consumer;
import javax.sql.DataSource;

/** Runs one load of a table in a user's own database, with workers in this process. */
public final class DatabaseCoordinator implements AutoCloseable {
    private static final String LOCK_TIMEOUT = "55P03";
    private static final String NO_RIGHT = "42501";
    private static final int UNLOCK_TIMEOUT_MILLIS = 1000;

    /** A commit has no prepared transaction to fall back on, so it is given long. */
    private static final Network NETWORK = new Network(
            new Timeouts(Timeouts.DEFAULT.silence(), Duration.ofMinutes(2), Timeouts.DEFAULT.drain()), null, false);

    /** Starts the workers, which the caller stops after the load. */
    public interface Crew {
        void hire(
                String server, DataSource source, int connections, Network network, TaskQueue queue, MemoryLinks links)
                throws IOException, QueueException;
    }

    private final DatabaseTarget.Access access;
    private final Consumer<Notice> notices;
    private final Cancellation cancellation = new Cancellation();

    private DatabaseCoordinator(DatabaseTarget.Access access, Consumer<Notice> notices) {
        this.access = access;
        this.notices = notices;
    }

    /** {@code connections} is the most that write to each server, or 0 for a number that suits the load. */
    public static DatabaseCoordinator connect(Database database, int connections, Crew crew, Consumer<String> notices)
            throws SQLException {
        return open(database, connections, crew, notice -> notices.accept(notice.line()));
    }

    @Internal
    public static DatabaseCoordinator open(Database database, int connections, Crew crew, Consumer<Notice> notices)
            throws SQLException {
        Connection session = database.connect(NETWORK.timeouts().silence());
        return new DatabaseCoordinator(new DatabaseTarget.Access(database, session, connections, crew::hire), notices);
    }

    /** The request is for CSV, and its table has no owner. */
    public LoadResult load(LoadRequest request) {
        LoadContext context = new LoadContext(request, new MemoryTaskQueue(), NETWORK, cancellation, notices);
        Database database = access.database();
        String zone = InputFormat.of(request).timeZone();
        try (LoadSequence sequence = new LoadSequence(context);
                ServerValues values =
                        new ServerValues(database.dataSource(), zone.isEmpty() ? database.timeZone() : zone)) {
            sequence.checkFiles();
            return sequence.run(cancellation.await(() -> new DatabaseTarget(context, access, values)));
        } catch (LoadFailure failure) {
            return LoadResult.refused(failure);
        } catch (SQLException failure) {
            return LoadResult.refused(explain(failure, request));
        }
    }

    private LoadFailure explain(SQLException failure, LoadRequest request) {
        if (LOCK_TIMEOUT.equals(failure.getSQLState())) {
            return new LoadFailure(
                    Reason.TABLE_BUSY,
                    "another session holds a lock on " + request.table() + "; --lock-wait sets the timeout",
                    failure);
        }
        Reason reason = failure instanceof ServerValues.UnknownZone
                ? Reason.INPUT
                : NO_RIGHT.equals(failure.getSQLState()) ? Reason.RIGHTS : Reason.CLUSTER;
        return new LoadFailure(reason, access.database().explain(failure), failure);
    }

    /** Makes the load roll back, unless it is already decided. For any thread. */
    public void cancel() {
        cancellation.cancel();
    }

    /** Releases the table's lock. */
    @Override
    public void close() {
        Connection session = access.session();
        try {
            // The server drops a closed session's locks a moment later, when the caller's next load may have asked for
            // them.
            if (!cancellation.isCancelled()) { // Else the planner may still be waiting on this session.
                session.setNetworkTimeout(Runnable::run, UNLOCK_TIMEOUT_MILLIS);
                Sql.execute(session, "select pg_advisory_unlock_all()");
            }
        } catch (SQLException ignored) {
            // Then they go with the session.
        }
        Sessions.drop(session);
    }
}
