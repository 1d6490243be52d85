package io.paraload.cli.load;

import io.paraload.cli.Refusal;
import io.paraload.coordinator.DatabaseCoordinator;
import io.paraload.dictionary.catalog.Database;
import io.paraload.protocol.Network;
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
import java.util.function.Consumer;
import javax.sql.DataSource;

/** The load of {@code --db}, and the workers that it runs in this process. */
final class DatabaseLoad implements AutoCloseable {
    private final List<Worker> workers = new ArrayList<>();
    private final DatabaseCoordinator coordinator;

    /** Connects, and asks for the password if the server wants one that nobody has given. */
    DatabaseLoad(Database database, int connections, Consumer<String> notices)
            throws SQLException, IOException, Refusal {
        DatabaseCoordinator connected;
        try {
            connected = DatabaseCoordinator.connect(database, connections, this::hire, notices);
        } catch (Database.PasswordNeeded needed) {
            String password = PasswordPrompt.askOnTerminal(database.user()).orElseThrow(() -> needed);
            connected = DatabaseCoordinator.connect(database.withPassword(password), connections, this::hire, notices);
        }
        this.coordinator = connected;
    }

    static Database locate(String url, Consumer<String> notices) throws Refusal {
        try {
            return Database.of(url, System.getenv(), notices);
        } catch (IllegalArgumentException mistake) {
            throw new Refusal(String.valueOf(mistake.getMessage()), mistake);
        }
    }

    DatabaseCoordinator coordinator() {
        return coordinator;
    }

    /** A spool file has no name once it is open, so the directory can be shared. */
    private void hire(String server, DataSource source, int count, Network network, TaskQueue queue, MemoryLinks links)
            throws IOException, QueueException {
        WorkerSettings settings = new WorkerSettings(
                server, "this process", 0, count, Path.of(System.getProperty("java.io.tmpdir")), null);
        workers.add(Worker.startInProcess(settings, network, source, queue, links));
    }

    @Override
    public void close() {
        workers.forEach(Worker::close);
        coordinator.close();
    }
}
