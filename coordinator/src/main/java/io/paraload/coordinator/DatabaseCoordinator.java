package io.paraload.coordinator;

import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.internal.database.DatabasePlanner;
import io.paraload.coordinator.internal.database.DatabaseTarget;
import io.paraload.coordinator.internal.database.WriterAssignment;
import io.paraload.coordinator.internal.run.Cancellation;
import io.paraload.coordinator.internal.run.Load;
import io.paraload.coordinator.internal.run.Mailbox;
import io.paraload.dictionary.catalog.Database;
import io.paraload.dictionary.catalog.ServerValues;
import io.paraload.dictionary.catalog.Sessions;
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

    /** A commit has no prepared transaction to fall back on, so it is given long. */
    private static final Network NETWORK = new Network(
            new Timeouts(Timeouts.DEFAULT.silence(), Duration.ofMinutes(2), Timeouts.DEFAULT.drain()), null, false);

    /** Starts the workers, which the caller stops after the load. */
    public interface Crew {
        void hire(
                String server, DataSource source, int connections, Network network, TaskQueue queue, MemoryLinks links)
                throws IOException, QueueException;
    }

    private final Database database;
    private final Connection session;
    private final int connections;
    private final Crew crew;
    private final Consumer<String> notices;
    private final Cancellation cancellation = new Cancellation();

    private DatabaseCoordinator(
            Database database, Connection session, int connections, Crew crew, Consumer<String> notices) {
        this.database = database;
        this.session = session;
        this.connections = connections;
        this.crew = crew;
        this.notices = notices;
    }

    /** {@code connections} is the most that write to each server, or 0 for a number that suits the load. */
    public static DatabaseCoordinator connect(Database database, int connections, Crew crew, Consumer<String> notices)
            throws SQLException {
        return new DatabaseCoordinator(
                database, database.connect(NETWORK.timeouts().silence()), connections, crew, notices);
    }

    /** The request is for CSV, and its table has no owner. */
    public LoadResult load(LoadRequest request) {
        Mailbox mailbox = cancellation.newMailbox();
        TaskQueue queue = new MemoryTaskQueue();

        try (Load load = new Load(queue, NETWORK, mailbox, notices);
                ServerValues values = new ServerValues(
                        database.dataSource(),
                        request.timeZone().isEmpty() ? database.timeZone() : request.timeZone())) {
            Load.checkReadable(request.input().files());
            session.setNetworkTimeout(Runnable::run, (int) NETWORK.timeouts()
                    .silence()
                    .plus(request.storing().lockWait())
                    .toMillis());
            DatabasePlanner planner = new DatabasePlanner(load.id(), request, database, session, notices);
            DatabasePlanner.Planned planned =
                    cancellation.await(() -> planner.plan(values, connections, NETWORK.timeouts()));
            MemoryLinks links = new MemoryLinks();
            for (WriterAssignment.Site site : planned.writers().sites()) {
                crew.hire(
                        site.name(),
                        site.database().dataSource(),
                        planned.writers().countAt(site),
                        NETWORK,
                        queue,
                        links);
            }
            try (DatabaseTarget venue = new DatabaseTarget(planner, planned, links, NETWORK.timeouts())) {
                LoadResult result = load.run(request, planned.plan(), venue, -1);
                venue.analyzeIfShared(result);
                return result;
            }
        } catch (LoadFailure failure) {
            return LoadResult.refused(failure);

        } catch (SQLException failure) {
            return LoadResult.refused(explain(failure, request));
        } catch (IOException | QueueException failure) {
            return LoadResult.refused(new LoadFailure(
                    Reason.WORKER, "cannot start a worker: " + failure.getMessage() + "; check TMPDIR", failure));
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
        return new LoadFailure(reason, database.explain(failure), failure);
    }

    /** Makes the load roll back, unless it is already decided. For any thread. */
    public void cancel() {
        cancellation.cancel();
    }

    /** The table's lock goes with the session. */
    @Override
    public void close() {
        Sessions.drop(session);
    }
}
