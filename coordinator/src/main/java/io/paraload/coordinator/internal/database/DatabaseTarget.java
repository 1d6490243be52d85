package io.paraload.coordinator.internal.database;

import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.internal.input.InputPlan;
import io.paraload.coordinator.internal.input.TargetTable;
import io.paraload.coordinator.internal.run.LoadContext;
import io.paraload.coordinator.internal.run.LoadSession;
import io.paraload.coordinator.internal.run.LoadTarget;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.catalog.CatalogTable;
import io.paraload.dictionary.catalog.Database;
import io.paraload.dictionary.catalog.ServerValues;
import io.paraload.dictionary.table.Suggestions;
import io.paraload.protocol.Network;
import io.paraload.protocol.Timeouts;
import io.paraload.protocol.queue.QueueException;
import io.paraload.protocol.queue.TaskQueue;
import io.paraload.protocol.stream.MemoryLinks;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.OptionalLong;
import javax.sql.DataSource;

/** A table in an existing database. Its lock lasts as long as the session. */
public final class DatabaseTarget implements LoadTarget {
    private static final int OLDEST_SERVER = 15;

    /** Starts a worker in this process. */
    public interface WorkerStarter {
        void start(
                String server, DataSource source, int connections, Network network, TaskQueue queue, MemoryLinks links)
                throws IOException, QueueException;
    }

    /**
     * How to load the database.
     *
     * @param connections the most that write to each server, or 0 for a number that suits the load
     */
    public record Access(Database database, Connection session, int connections, WorkerStarter workers) {}

    private final LoadContext context;
    private final LoadRequest request;
    private final Access access;
    private final Database database;
    private final Connection session;
    private final ServerValues values;
    private final CatalogTable table;

    /** Finds and locks the table, and settles what an interrupted load has left. */
    public DatabaseTarget(LoadContext context, Access access, ServerValues values) throws LoadFailure, SQLException {
        this.context = context;
        this.request = context.request();
        this.access = access;
        this.database = access.database();
        this.session = access.session();
        this.values = values;
        this.table = lock(context.network().timeouts());
        values.findZoneOn(session);
    }

    private CatalogTable lock(Timeouts timeouts) throws LoadFailure, SQLException {
        session.setNetworkTimeout(Runnable::run, (int)
                timeouts.silence().plus(request.storing().lockWait()).toMillis());
        int version = session.getMetaData().getDatabaseMajorVersion();
        if (version < OLDEST_SERVER) {
            throw new LoadFailure(
                    Reason.CLUSTER,
                    database + " runs PostgreSQL " + version + "; the oldest that can be loaded is " + OLDEST_SERVER);
        }
        if (Sql.query(session, "select pg_is_in_recovery()", row -> row.getBoolean(1))
                .get(0)) {
            throw new LoadFailure(Reason.CLUSTER, database + " is on a standby, which is read-only; load the primary");
        }
        Sql.execute(
                session,
                "set lock_timeout = " + Math.max(1, request.storing().lockWait().toMillis()));
        String written = request.table().toString();
        OptionalLong oid = CatalogTable.find(session, written);
        if (oid.isEmpty()) {
            List<String> similar = CatalogTable.namesLike(session, written);
            throw new LoadFailure(
                    Reason.TABLE,
                    "there is no table " + written + " in " + database + "; "
                            + Suggestions.orElse(
                                    written.replaceFirst(".*\\.", ""),
                                    similar,
                                    request.wording().isPlain() ? "--create makes it" : "create it first"));
        }
        if (!CatalogTable.tryLock(session, oid.getAsLong())) {
            throw new LoadFailure(
                    Reason.LOCKED,
                    "the table " + written + " is locked by another load; try again when that has ended");
        }
        // First, since what an interrupted load has left may hold locks that reading the catalog waits for.
        try (DatabaseRecovery recovery = new DatabaseRecovery(session, timeouts.silence(), context.notices())) {
            recovery.run(oid.getAsLong());
        }
        CatalogTable table = CatalogTable.read(session, oid.getAsLong());
        TableChecks.checkKind(table.root());
        return table;
    }

    @Override
    public TargetTable describe() throws SQLException {
        return CatalogTargets.describe(session, table, values);
    }

    @Override
    public LoadSession plan(String loadId, LoadRequest stretch, InputPlan input) throws LoadFailure, SQLException {
        Timeouts timeouts = context.network().timeouts();
        DatabasePlanner planner = new DatabasePlanner(loadId, stretch, database, session, context.notices());
        DatabasePlanner.Planned planned = context.cancellation().await(() -> {
            TableChecks.checkRights(session, database.user(), table.root(), request, input.names());
            return planner.plan(table, input, values, access.connections(), timeouts);
        });
        return new DatabaseSession(planner, planned, startWorkers(planned.writers()), timeouts);
    }

    private MemoryLinks startWorkers(WriterAssignment writers) throws LoadFailure {
        MemoryLinks links = new MemoryLinks();
        try {
            for (WriterAssignment.Site site : writers.sites()) {
                access.workers()
                        .start(
                                site.name(),
                                site.database().dataSource(),
                                writers.countAt(site),
                                context.network(),
                                context.queue(),
                                links);
            }
        } catch (IOException | QueueException failure) {
            throw new LoadFailure(
                    Reason.WORKER, "cannot start a worker: " + failure.getMessage() + "; check TMPDIR", failure);
        }
        return links;
    }
}
