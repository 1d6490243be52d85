package io.paraload.deploy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.paraload.coordinator.DatabaseCoordinator;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.dictionary.Password;
import io.paraload.dictionary.catalog.Database;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.DatDialect;
import io.paraload.format.TextEncoding;
import io.paraload.protocol.message.Duplicates;
import io.paraload.protocol.message.StorePath;
import io.paraload.worker.Worker;
import io.paraload.worker.WorkerSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** A load of an {@link OwnDatabase}, run in this process. The fields are its options, and then what came of it. */
final class OwnLoad {
    private final OwnDatabase database;
    private final String table;
    final List<Path> files = new ArrayList<>();
    final Path rejectsFile;

    String user;
    CsvOptions csv = CsvOptions.NONE;
    boolean replace;
    boolean dryRun;
    boolean verify;
    boolean each;
    boolean resume;
    Duplicates duplicates = Duplicates.DUPLICATES_FAIL;
    long maxErrors = Long.MAX_VALUE;
    int connections = 3;
    int chunkBytes;
    /** In place of the server's, if not 0. */
    int port;

    final List<String> notices = new ArrayList<>();
    LoadResult result;

    OwnLoad(OwnDatabase database, String table, Path file) {
        this.database = database;
        this.table = table;
        this.user = database.name;
        this.files.add(file);
        this.rejectsFile = database.cluster.file(database.name + ".rejects");
    }

    OwnLoad with(Consumer<OwnLoad> options) {
        options.accept(this);
        return this;
    }

    /** Each phrase is in a notice, a reject's message or the failure. */
    OwnLoad expect(int code, String... phrases) throws Exception {
        run();
        String said = said();
        assertThat(result.returnCode().value()).as(said).isEqualTo(code);
        for (String phrase : phrases) {
            assertThat(said).contains(phrase);
        }
        return this;
    }

    OwnLoad run() throws Exception {
        LoadRequest request = new LoadRequest(
                new TableName("", table),
                user,
                true,
                new InputSpec(files, DatDialect.plain(TextEncoding.UTF_8, ','), 1, 1, 2, chunkBytes),
                new LoadRequest.Errors(database.cluster.file(database.name + ".err"), null, 0),
                new LoadRequest.Storing(replace, StorePath.STORE_PATH_AUTO, null, Duration.ofSeconds(20)),
                new LoadRequest.Committing(each, resume),
                Password.NONE,
                csv,
                new LoadRequest.Checks(dryRun, verify, duplicates, maxErrors, rejectsFile));
        List<Worker> workers = new ArrayList<>();
        DatabaseCoordinator.Crew crew =
                (server, source, count, network, queue, links) -> workers.add(Worker.startInProcess(
                        new WorkerSettings(server, "here", 0, count, database.cluster.file("spool"), null),
                        network,
                        source,
                        queue,
                        links));
        try (DatabaseCoordinator coordinator = DatabaseCoordinator.connect(
                Database.of(
                        database.url(user) + (port == 0 ? "" : "?sslmode=disable&port=" + port),
                        Map.of("PGTZ", "UTC"),
                        notices::add),
                connections,
                crew,
                notices::add)) {
            result = coordinator.load(request);
        } finally {
            workers.forEach(Worker::close);
        }
        // The server drops the table's lock a moment after the session is closed.
        if (result.failure() == null || result.failure().reason() != LoadFailure.Reason.LOCKED) {
            String locks =
                    "select 1 from pg_locks join pg_database d on d.oid = database where locktype = 'advisory' and datname = current_database()";
            await().pollDelay(Duration.ZERO)
                    .pollInterval(Duration.ofMillis(5))
                    .pollInSameThread()
                    .until(() -> database.query(locks).isEmpty());
        }
        return this;
    }

    String said() throws IOException {
        List<String> lines = new ArrayList<>(notices);
        for (LoadResult.ErrorFile file : result.errorFiles()) {
            lines.addAll(Files.readAllLines(file.information()));
        }
        lines.add(result.failure() == null ? "" : result.failure().getMessage());
        return String.join("\n", lines);
    }

    /** A byte is a character. */
    String rejects() throws IOException {
        return Files.readString(rejectsFile, ISO_8859_1);
    }
}
