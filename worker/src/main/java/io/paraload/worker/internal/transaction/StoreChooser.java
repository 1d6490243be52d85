package io.paraload.worker.internal.transaction;

import io.paraload.protocol.message.StorePath;
import io.paraload.protocol.message.Task;
import io.paraload.worker.internal.batch.BatchStore;
import io.paraload.worker.internal.batch.VerifyChecksum;
import io.paraload.worker.internal.copy.CopyStore;
import io.paraload.worker.internal.direct.DataDirectory;
import io.paraload.worker.internal.direct.DirectStore;
import io.paraload.worker.internal.direct.ServerFacts;
import io.paraload.worker.internal.table.Destination;
import io.paraload.worker.internal.table.IndexBuildLimiter;
import io.paraload.worker.internal.table.InputPolicy;
import io.paraload.worker.internal.table.Store;
import io.paraload.worker.internal.table.StoreFailure;
import io.paraload.worker.store.Records;
import io.paraload.worker.store.SpoolFiles;
import java.io.IOException;
import java.sql.SQLException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Chooses the store for a task's locked relations and opens it. No other class of a transaction names a store. */
public final class StoreChooser {
    /**
     * A store that is ready for rows.
     *
     * @param reason why the path is not direct, if the choice was ours
     */
    record Choice(Store store, ClearedRelations target, StorePath path, String reason) {}

    private final SpoolFiles spoolFiles;
    private final DirectStore.@Nullable Resources direct;
    private final IndexBuildLimiter indexBuilds = new IndexBuildLimiter();

    /** {@code direct} is null for a worker without a data directory. */
    public StoreChooser(SpoolFiles spoolFiles, DirectStore.@Nullable Resources direct) {
        this.spoolFiles = spoolFiles;
        this.direct = direct;
    }

    /** Also has the old rows removed, since the way to do that depends on the store. */
    Choice open(Task task, TaskModes modes, LockedRelations locked, Records records, @Nullable VerifyChecksum checksum)
            throws SQLException, IOException, StoreFailure {
        TableAccessMode access = modes.access();
        Optional<String> needOfBatches = BatchStore.need(task, locked.rules());
        String reason = "";
        if (access.allowsPageWrites() && task.getPath() != StorePath.STORE_PATH_COPY) {
            reason = "the worker's configuration names no data directory";
            if (direct != null) {
                ServerFacts server = ServerFacts.read(locked.session());
                reason = needOfBatches
                        .or(() -> obstacleToPages(task, locked, server, direct.directory()))
                        .orElse("");
                if (reason.isEmpty()) {
                    ClearedRelations target = locked.truncate();
                    Store store = new DirectStore(destination(locked, target), direct, server);
                    return new Choice(store, target, StorePath.STORE_PATH_DIRECT, "");
                }
            }
            if (task.getPath() == StorePath.STORE_PATH_DIRECT) {
                throw new StoreFailure("--path direct is not safe here: " + reason);
            }
        }
        ClearedRelations target = access.clear(locked);
        Destination destination = destination(locked, target);
        BatchStore.Context context = new BatchStore.Context(
                records, checksum, modes.tasksSharingHeap(), modes.commit().allowsTemporaryTables());
        Store store = needOfBatches.isEmpty() && access.allowsOneLongCopy(locked.session(), target)
                ? new CopyStore(destination, target.truncated())
                : new BatchStore(destination, task, locked.rules(), context);
        return new Choice(store, target, StorePath.STORE_PATH_COPY, reason);
    }

    private static Optional<String> obstacleToPages(
            Task task, LockedRelations locked, ServerFacts server, DataDirectory directory) {
        boolean inFileOrder = InputPolicy.of(task).columnsInFileOrder();
        return server.obstacleToPages()
                .or(() -> directory.obstacleToPages(server))
                .or(() -> locked.relations().stream()
                        .flatMap(relation -> relation.obstacleToPages(locked.columns(), inFileOrder).stream())
                        .findFirst())
                .or(() -> locked.fresh() ? Optional.empty() : Optional.of("the rows are added to others, without -d"));
    }

    private Destination destination(LockedRelations locked, ClearedRelations target) {
        return new Destination(
                locked.session(), target.relations(), locked.columns(), spoolFiles, indexBuilds, locked.deferred());
    }
}
