package io.paraload.coordinator;

import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Servers;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import io.paraload.protocol.queue.TaskQueue;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Runs one load: checks it, takes its locks, and makes attempts until one ends for good. */
public final class Coordinator {
    /**
     * A reader that holds one partition and waits for another, which one of our tasks has, blocks the load in a cycle
     * that no server can see. So a task waits only this long, and then the whole load lets go and begins again.
     */
    private static final Duration LOCK_TIMEOUT = Duration.ofSeconds(3);

    private static final Duration RETRY_PAUSE = Duration.ofSeconds(1);

    private final Servers servers;
    private final TaskQueue queue;
    private final Consumer<String> notices;
    private volatile @Nullable Attempt current;
    private volatile boolean cancelled;

    /**
     * Prepares for one load.
     *
     * @param notices told what the operator should know while the load runs
     */
    public Coordinator(Servers servers, TaskQueue queue, Consumer<String> notices) {
        this.servers = servers;
        this.queue = queue;
        this.notices = notices;
    }

    public LoadResult load(LoadRequest request) {
        Attempt attempt = newAttempt();
        try {
            checkReadable(request.input().files());
            try (Dictionary dictionary = Dictionary.open(servers)) {
                return load(request, dictionary, attempt);
            }
        } catch (LoadFailure failure) {
            return LoadResult.refused(failure);
        } catch (SQLException failure) {
            return LoadResult.refused(new LoadFailure(Reason.CLUSTER, Server.describe(failure), failure));
        } finally {
            attempt.close();
        }
    }

    /** Makes the load roll back, unless it is already decided. For any thread. */
    public void cancel() {
        cancelled = true;
        Attempt attempt = current;
        if (attempt != null) {
            attempt.cancel();
        }
    }

    private Attempt newAttempt() {
        Attempt attempt = new Attempt(queue);
        current = attempt;
        if (cancelled) {
            attempt.cancel();
        }
        return attempt;
    }

    private LoadResult load(LoadRequest request, Dictionary dictionary, Attempt first)
            throws LoadFailure, SQLException {
        StoredTable table = lock(request, dictionary);
        // With the locks in hand, any earlier load of these RDAREAs has ended or is an orphan.
        Recovery.settleOrphans(dictionary).forEach(notices);
        Duration lockWait = request.storing().lockWait();
        boolean rereadable = request.input().files().stream().allMatch(Files::isRegularFile);
        Duration lockTimeout = rereadable && lockWait.compareTo(LOCK_TIMEOUT) > 0 ? LOCK_TIMEOUT : lockWait;
        long lastStartMillis = Mailbox.nowMillis() + lockWait.minus(lockTimeout).toMillis();
        for (Attempt attempt = first; ; attempt = newAttempt()) {
            LoadResult result;
            try {
                result = attempt.run(
                        request,
                        LoadPlan.of(attempt.loadId(), request, table, dictionary.rdareas(), lockTimeout),
                        dictionary);
            } finally {
                attempt.close();
            }
            LoadFailure failure = result.failure();
            if (failure == null || failure.reason() != Reason.TABLE_BUSY || Mailbox.nowMillis() >= lastStartMillis) {
                return result;
            }
            notices.accept(failure.getMessage() + "; trying again");
            LockSupport.parkNanos(RETRY_PAUSE.toNanos());
        }
    }

    private static void checkReadable(List<Path> files) throws LoadFailure {
        for (Path file : files) {
            if (!Files.isReadable(file) || Files.isDirectory(file)) {
                String cause = Files.isDirectory(file)
                        ? "it is a directory"
                        : Files.notExists(file) ? "no such file" : "permission denied";
                throw new LoadFailure(Reason.INPUT, "cannot read the input file " + file + ": " + cause);
            }
        }
    }

    private static StoredTable lock(LoadRequest request, Dictionary dictionary) throws LoadFailure, SQLException {
        TableName name = request.table();
        if (!dictionary.locks().tryShareTable(name)) {
            throw new LoadFailure(
                    Reason.LOCKED, "the table " + name + " is locked by pddef; try again when that has ended");
        }
        Optional<StoredTable> found = dictionary.findTable(name);
        if (found.isEmpty()) {
            String similar =
                    dictionary.namesLike(name).stream().map(TableName::toString).collect(Collectors.joining(", "));
            throw new LoadFailure(
                    Reason.TABLE,
                    "there is no table " + name + "; "
                            + (similar.isEmpty()
                                    ? "define it with pddef"
                                    : "there is " + similar + " (double quotes keep a name's case)"));
        }
        StoredTable table = found.get();
        if (request.perRdarea()
                && (!table.definition().isPartitioned() || table.definition().flexibleHash())) {
            String kind = table.definition().isPartitioned() ? "has flexible hash partitioning" : "is not partitioned";
            throw new LoadFailure(
                    Reason.TABLE, "the table " + name + " " + kind + ", which pdparaload does not take; use pdload");
        }
        Optional<String> busy =
                dictionary.locks().tryLockRdareas(table.definition().rdareas());
        if (busy.isPresent()) {
            throw new LoadFailure(
                    Reason.LOCKED,
                    "the RDAREA " + busy.get() + " is locked by another load; try again when that has ended");
        }
        return table;
    }
}
