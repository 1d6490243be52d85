package io.paraload.api.internal;

import io.paraload.coordinator.DatabaseCoordinator;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.internal.Notice;
import io.paraload.dictionary.Password;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.catalog.Database;
import io.paraload.dictionary.table.TableName;
import io.paraload.protocol.Network;
import io.paraload.protocol.message.StorePath;
import io.paraload.protocol.queue.QueueException;
import io.paraload.protocol.queue.TaskQueue;
import io.paraload.protocol.stream.MemoryLinks;
import io.paraload.worker.Worker;
import io.paraload.worker.WorkerSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** One load into an existing database: its session, and the workers that it runs in this process. */
public final class DatabaseLoad implements AutoCloseable {
    private final List<Worker> workers = new ArrayList<>();
    private final LoadRequest request;
    private final DatabaseCoordinator coordinator;
    private final @Nullable String stagingTablespace;

    /** Connects. */
    public DatabaseLoad(Database database, String table, LoadSettings settings, Consumer<Notice> notices)
            throws SQLException {
        this.request = settings.request(new TableName("", table), database.user(), Password.NONE);
        this.stagingTablespace = settings.stagingTablespace;
        this.coordinator = DatabaseCoordinator.open(
                database, Objects.requireNonNullElse(settings.connections, 0), this::startWorker, notices);
    }

    public LoadRequest request() {
        return request;
    }

    public LoadResult run() {
        LoadResult result = coordinator.load(request);
        if (result.failure() != null && result.failure().reason() != LoadFailure.Reason.CANCELLED) {
            workers.forEach(Worker::removeStrayFiles);
        }
        return result;
    }

    /** For any thread. */
    public void cancel() {
        coordinator.cancel();
    }

    /** A spool file has no name once it is open, so the directory can be shared. */
    private void startWorker(
            String server, DataSource source, int count, Network network, TaskQueue queue, MemoryLinks links)
            throws IOException, QueueException {
        WorkerSettings settings = new WorkerSettings(
                server,
                "this process",
                0,
                count,
                Path.of(System.getProperty("java.io.tmpdir")),
                dataDirectoryOf(source),
                List.of(),
                stagingTablespace,
                "",
                List.of());
        workers.add(Worker.startInProcess(settings, network, source, queue, links));
    }

    /** Files are not even looked for unless the user has asked for the direct path. */
    private @Nullable Path dataDirectoryOf(DataSource source) throws IOException {
        try {
            return request.storing().path() == StorePath.STORE_PATH_DIRECT
                    ? ServerDirectory.find(source, System.getenv())
                    : null;
        } catch (SQLException failure) {
            throw new IOException(Server.describe(failure), failure);
        }
    }

    @Override
    public void close() {
        workers.forEach(Worker::close);
        coordinator.close();
    }
}
