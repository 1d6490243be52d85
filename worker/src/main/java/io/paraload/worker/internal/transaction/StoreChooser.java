package io.paraload.worker.internal.transaction;

import static java.util.stream.Collectors.joining;

import io.paraload.protocol.message.StorePath;
import io.paraload.protocol.message.Task;
import io.paraload.worker.internal.batch.BatchStore;
import io.paraload.worker.internal.batch.VerifyChecksum;
import io.paraload.worker.internal.copy.CopyStore;
import io.paraload.worker.internal.direct.DataDirectory;
import io.paraload.worker.internal.direct.DirectStore;
import io.paraload.worker.internal.table.Destination;
import io.paraload.worker.internal.table.IndexBuildLimiter;
import io.paraload.worker.internal.table.Obstacle;
import io.paraload.worker.internal.table.Store;
import io.paraload.worker.internal.table.StoreFailure;
import io.paraload.worker.store.Records;
import io.paraload.worker.store.SpoolFiles;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Chooses the store for a task's locked relations and opens it. No other class of a transaction names a store. */
public final class StoreChooser {
    /**
     * A store that is ready for rows.
     *
     * @param reason why the path is not direct, if the choice was ours
     */
    record Choice(Store store, ClearedRelations target, StorePath path, String reason, boolean logsPages) {}

    private final SpoolFiles spoolFiles;
    private final DirectStore.@Nullable Resources direct;
    private final IndexBuildLimiter indexBuilds;

    /** {@code direct} is null for a worker without a data directory. */
    public StoreChooser(SpoolFiles spoolFiles, DirectStore.@Nullable Resources direct) {
        this.spoolFiles = spoolFiles;
        this.direct = direct;
        this.indexBuilds = new IndexBuildLimiter(Runtime.getRuntime().availableProcessors(), direct != null);
    }

    static StorePath pathOf(Task task) {
        return task.hasLoggedPath() ? task.getLoggedPath() : task.getPath();
    }

    SpoolFiles spoolFiles() {
        return spoolFiles;
    }

    IndexBuildLimiter indexBuilds() {
        return indexBuilds;
    }

    /** Also has the old rows removed, since the way to do that depends on the store. */
    Choice open(Task task, TaskModes modes, LockedRelations locked, Records records, @Nullable VerifyChecksum checksum)
            throws SQLException, IOException, StoreFailure {
        TableAccessMode access = modes.access();
        String reason = "";
        if (access.allowsPageWrites() && pathOf(task) != StorePath.STORE_PATH_COPY) {
            List<Obstacle> obstacles = List.of(DataDirectory.unknown(modes.inProcess()));
            if (direct != null) {
                DirectPathCheck check = new DirectPathCheck(task, modes, locked, direct);
                obstacles = check.obstacles();
                if (obstacles.isEmpty()) {
                    ClearedRelations target = locked.truncate();
                    Store store = new DirectStore(destination(locked, target), direct, check.server(), check.staging());
                    return new Choice(store, target, StorePath.STORE_PATH_DIRECT, "", check.staging() != null);
                }
            }
            if (pathOf(task) == StorePath.STORE_PATH_DIRECT) {
                throw new StoreFailure(obstacles.stream()
                        .map(obstacle ->
                                "--path direct is not safe here: " + obstacle.cause() + "; " + obstacle.remedy())
                        .collect(joining("\n")));
            }
            reason = obstacles.get(0).cause();
        }
        ClearedRelations target = access.clear(locked);
        Destination destination = destination(locked, target);
        BatchStore.Context context = new BatchStore.Context(
                records,
                checksum,
                modes.tasksSharingHeap(),
                modes.commit().allowsTemporaryTables(),
                target.truncated());
        Store store =
                BatchStore.need(task, locked.rules()).isEmpty() && access.allowsOneLongCopy(locked.session(), target)
                        ? new CopyStore(destination, target.truncated())
                        : new BatchStore(destination, task, locked.rules(), context);
        return new Choice(store, target, StorePath.STORE_PATH_COPY, reason, false);
    }

    private Destination destination(LockedRelations locked, ClearedRelations target) {
        return new Destination(
                locked.session(), target.relations(), locked.columns(), spoolFiles, indexBuilds, locked.deferred());
    }
}
