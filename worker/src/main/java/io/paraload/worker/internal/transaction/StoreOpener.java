package io.paraload.worker.internal.transaction;

import io.paraload.format.Column;
import io.paraload.format.TypeKind;
import io.paraload.protocol.Protocol;
import io.paraload.protocol.message.Duplicates;
import io.paraload.protocol.message.StorePath;
import io.paraload.protocol.message.Task;
import io.paraload.worker.internal.batch.BatchStore;
import io.paraload.worker.internal.copy.CopyStore;
import io.paraload.worker.internal.direct.DataDirectory;
import io.paraload.worker.internal.direct.DirectStore;
import io.paraload.worker.internal.direct.ServerFacts;
import io.paraload.worker.internal.session.NoticeFilter;
import io.paraload.worker.internal.session.Session;
import io.paraload.worker.internal.table.DeferredChecks;
import io.paraload.worker.internal.table.Destination;
import io.paraload.worker.internal.table.IndexBuildLimiter;
import io.paraload.worker.internal.table.RowRules;
import io.paraload.worker.internal.table.Store;
import io.paraload.worker.internal.table.StoreFailure;
import io.paraload.worker.internal.table.TargetRelation;
import io.paraload.worker.store.SpoolFiles;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Begins a task's transaction on a cluster's table: locks its partitions, clears them if that is due, and chooses the way in. */
public final class StoreOpener {
    /**
     * A store that is ready for rows.
     *
     * @param reason why not direct, if the choice was ours
     * @param truncated whether every row in the partitions is the task's
     */
    public record Opened(
            Store store,
            List<TargetRelation> partitions,
            StorePath path,
            String reason,
            boolean truncated,
            StorageAdjustments adjustments) {}

    private final Session session;
    private final Task task;
    private final List<Column> columns;
    private final List<String> names;

    public StoreOpener(Session session, Task task, List<Column> columns) {
        this.session = session;
        this.task = task;
        this.columns = columns;
        this.names = task.getPartitionsList().stream().map(Session::quote).toList();
    }

    public Opened open(
            SpoolFiles spoolFiles,
            IndexBuildLimiter indexBuilds,
            DirectStore.@Nullable Resources direct,
            BatchStore.Company company)
            throws SQLException, IOException, StoreFailure {
        // READ COMMITTED and no row security, so that a look under the lock sees every row there is.
        begin(
                session,
                task,
                "set local row_security = off; set local constraint_exclusion = off;"
                        + " set local search_path = pg_catalog, public; set local plan_cache_mode = force_generic_plan");
        if (task.getTablePartitionCount() >= Runtime.getRuntime().availableProcessors()) {
            // The partitions keep every core busy, so helper processes would add only the cost of merging.
            session.run(
                    "set local max_parallel_maintenance_workers = 0; set local max_parallel_workers_per_gather = 0");
        }
        boolean fresh = lock();
        StorageAdjustments adjustments = StorageAdjustments.make(session, task, names);
        List<TargetRelation> partitions = new ArrayList<>();
        for (String name : names) {
            partitions.add(TargetRelation.describe(session, name, columns, task.getReplace()));
        }
        checkFence();
        if (partitions.stream().anyMatch(TargetRelation::hasTriggers)) {
            NoticeFilter.installIfNeeded(session);
        }
        Destination destination =
                new Destination(session, partitions, columns, spoolFiles, indexBuilds, new DeferredChecks(session));

        List<RowRules> rules = task.hasCsv()
                        || task.getDuplicates() != Duplicates.DUPLICATES_FAIL
                        || columns.stream().anyMatch(column -> column.type().kind() == TypeKind.XML)
                ? RowRules.readAll(session, partitions, columns)
                : List.of();
        Optional<String> needOfBatches = BatchStore.need(task, rules);
        String reason = "";
        if (task.getPath() != StorePath.STORE_PATH_COPY) {
            reason = "the worker's configuration names no data directory";
            if (direct != null) {
                ServerFacts server = ServerFacts.read(session);
                reason = needOfBatches
                        .or(() -> obstacleToPages(server, direct.directory(), partitions, fresh))
                        .orElse("");
                if (reason.isEmpty()) {
                    truncate();
                    return new Opened(
                            new DirectStore(destination, direct, server),
                            partitions,
                            StorePath.STORE_PATH_DIRECT,
                            "",
                            true,
                            adjustments);
                }
            }
            if (task.getPath() == StorePath.STORE_PATH_DIRECT) {
                throw new StoreFailure("--path direct is not safe here: " + reason);
            }
        }
        boolean truncated = (fresh || task.getReplace()) && clear(destination);
        Store store = needOfBatches.isPresent()
                ? new BatchStore(destination, task, rules, company)
                : new CopyStore(destination, truncated);
        return new Opened(store, partitions, StorePath.STORE_PATH_COPY, reason, truncated, adjustments);
    }

    /** Under the attempt's name, and free of the server's time limits. */
    static void begin(Session session, Task task, String moreSettings) throws SQLException {
        String zone = task.getCsv().getTimeZone();
        session.run("begin isolation level read committed; set local lock_timeout = " + task.getLockTimeoutMillis()
                + "; set local statement_timeout = 0; set local idle_in_transaction_session_timeout = 0; set local jit = off;"
                + " set local client_min_messages = error;"
                + (zone.isEmpty() ? "" : " set local timezone = " + session.literal(zone) + ";")
                + (task.getCsv().getDateOrder().matches("DMY|MDY|YMD")
                        ? " set local datestyle = 'ISO, " + task.getCsv().getDateOrder() + "';"
                        : "")
                + " set local application_name = " + session.literal(Protocol.transactionName(task)) + "; "
                + moreSettings);
    }

    /**
     * Whoever gives up on an attempt commits a fence, and then ends the sessions that bear its name. We took the name
     * first and look now, so either we see the fence or they see us.
     */
    private void checkFence() throws SQLException, StoreFailure {
        String fenced = "select from _paraload.fences where prefix in (?, ?)";
        String load = Protocol.transactionPrefix(task.getId().getLoadId());
        if (session.finds(fenced, load, Protocol.transactionName(task) + ":")) {
            throw new StoreFailure("this attempt was abandoned while its worker was unreachable");
        }
    }

    /** Returns whether the partitions are ours alone and hold no row that is to stay. */
    private boolean lock() throws SQLException {
        // A first look, so that an append to rows that are there does not shut out their readers.
        boolean exclusive = !task.getKeepsReaders() && (task.getReplace() || isEmpty());
        session.run("lock table " + onlyNames() + " in "
                + (exclusive ? "access exclusive" : task.getReplace() ? "exclusive" : "row exclusive") + " mode");
        // A row may have been committed since, and TRUNCATE would erase it.
        return exclusive && (task.getReplace() || isEmpty());
    }

    private boolean isEmpty() throws SQLException {
        for (String name : names) {
            if (session.findsVerbatim("select from only " + name)) {
                return false;
            }
        }
        return true;
    }

    private Optional<String> obstacleToPages(
            ServerFacts server, DataDirectory directory, List<TargetRelation> partitions, boolean fresh) {
        return server.obstacleToPages()
                .or(() -> directory.obstacleToPages(server))
                .or(() -> partitions.stream()
                        .flatMap(partition -> partition.obstacleToPages(columns, task.hasCsv()).stream())
                        .findFirst())
                .or(() -> fresh ? Optional.empty() : Optional.of("the rows are added to others, without -d"));
    }

    /** Removes the old rows, if that is asked, and returns whether the partitions were truncated. */
    private boolean clear(Destination destination) throws SQLException, IOException, StoreFailure {
        OldRowRemover old = new OldRowRemover(session, destination.partitions());
        // An append truncates only to gain speed, which is not worth firing a trigger for.
        boolean due = task.getReplace()
                || (old.canTruncateUnnoticed()
                        && destination.partitions().stream()
                                .allMatch(partition -> partition.peculiarity().isEmpty()));
        return due && old.remove(!task.getKeepsReaders(), destination.deferred());
    }

    private void truncate() throws SQLException {
        session.run("truncate " + onlyNames());
    }

    private String onlyNames() {
        return "only " + String.join(", only ", names);
    }
}
