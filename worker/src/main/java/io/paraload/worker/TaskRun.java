package io.paraload.worker;

import com.google.protobuf.ByteString;
import io.paraload.format.ServerInput;
import io.paraload.protocol.internal.SqlStates;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.stream.InboundStream;
import io.paraload.protocol.stream.RowBatch;
import io.paraload.worker.internal.table.InputPolicy;
import io.paraload.worker.internal.transaction.TaskModes;
import io.paraload.worker.store.Activity;
import io.paraload.worker.store.BackEnd;
import io.paraload.worker.store.StoreException;
import io.paraload.worker.store.TaskClock;
import java.io.IOException;
import java.security.MessageDigest;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One task on this worker. WAITING to RUNNING when it has its turn and a connection; RUNNING to PREPARED when its rows
 * are stored; PREPARED to ENDED on the decision. Before PREPARED, a failure, an abort or the loss of the coordinator
 * ends it at once. Invariant: once Ready has been published, nothing but a decision ends a prepared transaction.
 */
final class TaskRun implements InboundStream {
    private static final Logger LOG = LoggerFactory.getLogger(TaskRun.class);

    private static final Duration COORDINATOR_LAG = Duration.ofSeconds(5);

    private enum Phase {
        WAITING,
        RUNNING,
        PREPARED,
        ENDED
    }

    /**
     * What the worker lends to its tasks.
     *
     * @param storers one thread for each connection
     * @param errands for short work that must not wait behind those
     * @param cancellers for work that waits on a server that may be dead
     */
    record Services(
            BackEnd backEnd,
            Executor storers,
            Executor errands,
            Executor cancellers,
            ConversionThreads converters,
            Consumer<TaskRun> forget,
            WorkerCounters counters) {}

    private final Task task;
    private final TaskModes modes;
    private final ByteString token;
    private final Inbox inbox;
    private final Services services;
    private final Consumer<Result> results;
    private final PeerRows peers = new PeerRows(this::onRows);
    private final long acceptedNanos = System.nanoTime();

    private Phase phase = Phase.WAITING;
    private @Nullable Replies replies;
    private BackEnd.@Nullable Lease lease;
    private @Nullable TaskClock clock;
    private boolean stopped;
    private boolean orphaned;
    private Result.@Nullable Failed failure;

    /** The task's thread's. */
    private boolean toldOfIndexing;

    TaskRun(Task task, ByteString token, Inbox inbox, Services services, Consumer<Result> results) {
        this.task = task;
        this.modes = TaskModes.of(task);
        this.token = token;
        this.inbox = inbox;
        this.services = services;
        this.results = results;
    }

    Task task() {
        return task;
    }

    ByteString token() {
        return token;
    }

    /** Gives the task its stream, if the token is right and has not been used. */
    synchronized boolean attach(ByteString shown, Replies way) {
        if (replies != null || !MessageDigest.isEqual(token.toByteArray(), shown.toByteArray())) {
            return false;
        }
        replies = way;
        return true;
    }

    /** For the readers that send it rows. */
    PeerRows peers() {
        return peers;
    }

    /** Whether no coordinator is there for it: none has come, or it has gone. */
    synchronized boolean isUnattended() {
        return replies == null || orphaned;
    }

    /** Whether a load still counts on it. A coordinator that is coming at all comes within seconds. */
    synchronized boolean isNeeded() {
        return replies == null ? System.nanoTime() - acceptedNanos < COORDINATOR_LAG.toNanos() && !stopped : !orphaned;
    }

    @Override
    public void onStart() {
        services.storers().execute(this::run);
    }

    @Override
    public void onRows(RowBatch batch) {
        try {
            inbox.add(batch);
        } catch (IOException unwritable) {
            stop(failed("cannot spool its rows on the worker's disk: " + unwritable.getMessage(), false));
        }
    }

    @Override
    public void onEnd(long rowCount) {
        inbox.end(rowCount);
    }

    @Override
    public synchronized void onClosed(String cause) {
        orphaned = true;
        stop(null);
        if (modes.commit().holdsSession()) {
            onDecision(false); // No recovery will come for an open transaction.
        }
    }

    synchronized void onDecision(boolean commit) {
        if (phase == Phase.PREPARED) {
            phase = Phase.ENDED;
            services.errands().execute(() -> finish(commit));
        } else if (!commit) {
            stop(null);
        }
    }

    /** Ends a task that is not yet prepared; without a cause, that is another's doing. */
    private synchronized void stop(Result.@Nullable Failed cause) {
        if (stopped || phase == Phase.PREPARED || phase == Phase.ENDED) {
            return;
        }
        stopped = true;
        failure = cause;
        inbox.close();
        if (phase == Phase.WAITING) {
            phase = Phase.ENDED;
            services.errands().execute(this::reportRollback);
        } else if (lease != null) {
            if (cause != null) {
                // Now, since the task's thread may be stuck on the server.
                services.errands().execute(() -> reportEnd(result().setFailed(cause)));
            }
            services.cancellers().execute(lease::cancel);
        }
    }

    private void run() {
        Replies way;
        synchronized (this) {
            way = replies;
            if (phase != Phase.WAITING || way == null) {
                return;
            }
            phase = Phase.RUNNING;
        }
        publish(result().setStarted(Result.Started.newBuilder().setAtMillis(System.currentTimeMillis())));
        Result.Ready ready = null;
        try {
            ready = store(way);
        } catch (SQLException
                | IOException
                | StoreException
                | InterruptedException
                | RuntimeException
                | OutOfMemoryError cause) {
            noteFailure(cause);
        }
        inbox.close();
        boolean prepared;
        synchronized (this) {
            prepared = ready != null && !stopped;
            phase = prepared ? Phase.PREPARED : Phase.ENDED;
        }
        if (prepared && ready != null) {
            reportEnd(result().setReady(ready));
        } else if (ready != null) {
            finish(false);
        } else {
            reportRollback();
        }
    }

    private Result.Ready store(Replies way) throws SQLException, IOException, StoreException, InterruptedException {
        TaskClock started = new TaskClock(this::onTurn);
        synchronized (this) {
            clock = started;
        }
        inbox.goLive();
        try (BackEnd.Lease connection = services.backEnd().lease(task, cause -> stop(disconnected(cause)))) {
            synchronized (this) {
                lease = connection;
                if (stopped) {
                    connection.keep();
                    throw new InterruptedException();
                }
            }
            Result.Ready ready = new Pipeline(
                            task,
                            new RowOutcomes(task, way, services.counters()),
                            services.backEnd().input(InputPolicy.of(task).timeZone()),
                            started,
                            services.converters())
                    .run(connection, inbox);
            if (modes.commit().holdsSession() && !task.getDryRun()) {
                connection.hold(task);
            } else {
                connection.keep();
            }

            return ready;
        } finally {
            started.turnTo(Activity.FINISHING); // Brings the last stretch into the counters.
        }
    }

    private void onTurn(Activity ended, long nanos, Activity begun) {
        services.counters().addTime(ended, nanos);
        if (begun == Activity.INDEXING && !toldOfIndexing) {
            toldOfIndexing = true;
            publish(result().setIndexing(Result.Indexing.getDefaultInstance()));
        }
    }

    private synchronized void noteFailure(Throwable cause) {
        if (stopped) {
            return; // What being stopped looks like from inside.
        }
        LOG.warn("{} of load {} failed", task.getId().getRdarea(), task.getId().getLoadId(), cause);
        if (cause instanceof SQLException refusal) {
            failure = failed(BackEnd.describe(refusal), BackEnd.isBusy(refusal));
        } else if (cause instanceof StoreException || cause instanceof ServerInput.Unreachable) {
            failure = failed(String.valueOf(cause.getMessage()), false);
        } else if (cause instanceof IOException) {
            failure = failed(
                    "the worker could not read or write: " + cause.getMessage()
                            + "; check the free space and permissions of its spool and data directories",
                    false);
        } else if (cause instanceof OutOfMemoryError) {
            failure = failed("the worker ran out of memory; start it with a larger -Xmx in PARALOAD_JAVA_OPTS", false);
        } else {
            failure = failed("the worker failed: " + cause + "; see its log", false);
        }
        failure = failure.toBuilder().setSqlState(SqlStates.of(cause)).build();
        if (BackEnd.isDisconnection(cause)) {
            failure = disconnected(failure.getCause());
        }
    }

    /** The coordinator may then try another worker, if there can be one. */
    private Result.Failed disconnected(String cause) {
        services.backEnd().noteDisconnection();
        return Result.Failed.newBuilder()
                .setCause(cause)
                .setDisconnected(!modes.inProcess())
                .build();
    }

    private void reportRollback() {
        Result.Failed cause;
        synchronized (this) {
            cause = failure;
        }
        services.counters().addEnding(cause != null ? WorkerCounters.Ending.FAILED : WorkerCounters.Ending.ROLLED_BACK);
        reportEnd(
                cause != null ? result().setFailed(cause) : result().setFinished(Result.Finished.getDefaultInstance()));
        services.forget().accept(this);
    }

    /** The end of the stream starts the coordinator's wait for the result, so that it notices a lost one. */
    private void reportEnd(Result.Builder result) {
        Replies way;
        TaskClock times;
        synchronized (this) {
            way = replies;
            times = clock;
        }
        if (times != null && way != null) {
            result.setTimings(times.timings().setHeldBackNanos(way.heldBackNanos()));
        }
        publish(result);
        if (way != null) {
            way.drained();
        }
    }

    /** Without a Finished, the coordinator goes to the server itself. */
    private void finish(boolean commit) {
        try {
            boolean done = task.getDryRun() || services.backEnd().finish(task, commit);
            services.counters()
                    .addEnding(
                            !done
                                    ? WorkerCounters.Ending.FAILED
                                    : commit ? WorkerCounters.Ending.COMMITTED : WorkerCounters.Ending.ROLLED_BACK);
            publish(
                    done
                            ? result().setFinished(Result.Finished.newBuilder().setCommitted(commit))
                            : result().setFailed(failed("its prepared transaction is gone", false)));
        } catch (SQLException cause) {
            services.counters().addEnding(WorkerCounters.Ending.FAILED);
            LOG.warn(
                    "{} of load {} could not be ended",
                    task.getId().getRdarea(),
                    task.getId().getLoadId(),
                    cause);
            publish(result().setFailed(
                            failed(BackEnd.describe(cause), false).toBuilder().setSqlState(SqlStates.of(cause))));
        }
        services.forget().accept(this);
    }

    private static Result.Failed failed(String cause, boolean tableBusy) {
        return Result.Failed.newBuilder()
                .setCause(cause)
                .setTableBusy(tableBusy)
                .build();
    }

    private Result.Builder result() {
        return Result.newBuilder().setTask(task.getId());
    }

    private void publish(Result.Builder result) {
        results.accept(result.build());
    }
}
