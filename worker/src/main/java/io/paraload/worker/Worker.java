package io.paraload.worker;

import com.google.protobuf.ByteString;
import io.paraload.format.internal.Internal;
import io.paraload.protocol.Network;
import io.paraload.protocol.Protocol;
import io.paraload.protocol.internal.Address;
import io.paraload.protocol.internal.ReadService;
import io.paraload.protocol.internal.RowCompression;
import io.paraload.protocol.message.Decision;
import io.paraload.protocol.message.ReadMessage;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.StreamOpen;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import io.paraload.protocol.queue.QueueException;
import io.paraload.protocol.queue.TaskQueue;
import io.paraload.protocol.stream.InboundStream;
import io.paraload.protocol.stream.MemoryLinks;
import io.paraload.protocol.stream.RowBatch;
import io.paraload.protocol.stream.RowReceiver;
import io.paraload.worker.internal.transaction.TaskModes;
import io.paraload.worker.store.BackEnd;
import io.paraload.worker.store.SpoolFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.security.SecureRandom;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** Serves one back end: accepts its tasks, takes their rows, and carries out the decisions. */
public final class Worker implements AutoCloseable {
    private static final int TOKEN_BYTES = 32;
    /** A task that no coordinator attends at two sweeps running is forgotten, and left to recovery if prepared. */
    private static final int SWEEP_SECONDS = 30;

    private static final int WATCH_SECONDS = 2;
    private static final int DRAIN_POLL_MILLIS = 100;

    private final WorkerSettings settings;
    private final Network network;
    private final SpoolFiles spoolFiles;
    private final FileService files;
    private final SecureRandom random = new SecureRandom();
    private final Map<TaskId, TaskRun> runs = new ConcurrentHashMap<>();
    private final ExecutorService storers;
    private final ExecutorService errands = Executors.newFixedThreadPool(BackEnd.SPARE_CONNECTIONS);
    private final ExecutorService syncers = Executors.newCachedThreadPool();
    private final ConversionThreads converters =
            new ConversionThreads(Runtime.getRuntime().availableProcessors());
    private final ScheduledExecutorService sweeper = Executors.newScheduledThreadPool(2);
    private final TaskRun.Services services;
    private final @Nullable RowReceiver receiver;
    private final PeerTokens peerTokens = new PeerTokens();
    private final Address address;
    private volatile TaskQueue.@Nullable WorkerEnd queue;
    private volatile @Nullable ReadService reader;
    private volatile Supplier<Optional<String>> veto = Optional::empty;
    /** The sweeper's. */
    private Set<TaskRun> unattended = Set.of();

    private Worker(WorkerSettings settings, Network network, DataSource server, @Nullable MemoryLinks memory)
            throws IOException {
        this.settings = settings;
        this.network = network;
        this.spoolFiles = new SpoolFiles(Files.createDirectories(settings.spoolDirectory()));
        this.files = new FileService(settings.inputDirectories());
        this.storers = Executors.newFixedThreadPool(settings.connections());
        if (memory == null) {
            this.receiver = RowReceiver.listen(settings.host(), settings.port(), network, this::openStream);
            this.address = Address.advertised(settings.advertised(), settings.host(), receiver.port());
        } else {
            this.receiver = null;
            this.address = new Address(settings.host(), memory.listen(this::openStream));
        }
        BackEnd backEnd = new BackEnd(
                server,
                settings.connections(),
                spoolFiles,
                settings.dataDirectory(),
                syncers,
                network.timeouts().silence(),
                settings.stagingTablespace(),
                memory != null);
        if (memory != null) {
            backEnd.allowSlowConnections();
        }
        this.services = new TaskRun.Services(
                backEnd,
                storers,
                errands,
                syncers,
                converters,
                run -> runs.remove(run.task().getId(), run),
                new WorkerCounters());
    }

    public static Worker start(WorkerSettings settings, DataSource server, TaskQueue queue)
            throws IOException, QueueException {
        return start(settings, Network.VERSION_1, server, queue);
    }

    /** Returns once the worker has its share of the server's tasks. */
    public static Worker start(WorkerSettings settings, Network network, DataSource server, TaskQueue queue)
            throws IOException, QueueException {
        return serve(new Worker(settings, network, server, null), queue);
    }

    /** As the other, and able to check foreign keys, for which it asks the front end. */
    public static Worker start(
            WorkerSettings settings, Network network, DataSource server, DataSource frontEnd, TaskQueue queue)
            throws IOException, QueueException {
        return start(settings, network, server, frontEnd, queue, Optional::empty);
    }

    /** As the other, and declines every task for as long as {@code veto}, which must not wait, gives a reason. */
    public static Worker start(
            WorkerSettings settings,
            Network network,
            DataSource server,
            DataSource frontEnd,
            TaskQueue queue,
            Supplier<Optional<String>> veto)
            throws IOException, QueueException {
        Worker worker = new Worker(settings, network, server, null);
        worker.veto = veto;
        worker.services.backEnd().useFrontEnd(frontEnd);
        return serve(worker, queue);
    }

    /** For a coordinator in this process, which is the only one that may name a user's own tables. */
    public static Worker startInProcess(
            WorkerSettings settings, Network network, DataSource server, TaskQueue queue, MemoryLinks links)
            throws IOException, QueueException {
        Worker worker = new Worker(settings, network, server, links);
        worker.services.backEnd().sweep(); // Now, since the load's own locks would make it wait.
        return serve(worker, queue);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The rounds go on until the worker is closed, and throw nothing.
    private static Worker serve(Worker worker, TaskQueue queue) throws QueueException {
        try {
            worker.queue = queue.serve(worker.settings.server(), worker.address(), worker.new Listener());
        } catch (QueueException failure) {
            worker.close();
            throw failure;
        }
        worker.sweeper.scheduleWithFixedDelay(worker::sweep, 0, SWEEP_SECONDS, TimeUnit.SECONDS);
        worker.sweeper.scheduleWithFixedDelay(
                worker.services.backEnd()::checkLeases, 0, WATCH_SECONDS, TimeUnit.SECONDS);
        return worker;
    }

    /** Where it is reached for rows, as {@code host:port}. */
    public String address() {
        return address.toString();
    }

    /** From now on it answers read tasks too. */
    @Internal
    public void readWith(ReadService.Maker maker) {
        reader = maker.make(address, this::openStream);
    }

    public WorkerCounters counters() {
        return services.counters();
    }

    /** Those that wait, store, or await their decision. */
    public int taskCount() {
        return runs.size();
    }

    /** Asks its server, which takes at most 10 s. */
    public boolean reachesServer() {
        return services.backEnd().answers();
    }

    /** Whether it would accept a task for its own database. Asks its server, which takes at most 15 s. */
    public boolean takesTasks() {
        return obstacleTo(Task.getDefaultInstance()).isEmpty();
    }

    private Optional<String> obstacleTo(Task task) {
        if (receiver == null) {
            return Optional.empty(); // The coordinator is in this process, and has just used the same login.
        }
        boolean needsServer = task.getInquiry() || !task.hasInputFile();
        return veto.get().or(() -> needsServer ? services.backEnd().obstacleTo(task) : Optional.empty());
    }

    private final class Listener implements TaskQueue.WorkerListener {
        /** Accepting changes nothing, so a task that is repeated, or whose load is long over, does no harm. */
        @Override
        public void onTask(Task task, TaskQueue.WorkerEnd replies) {
            Result.Builder result = Result.newBuilder().setTask(task.getId());
            if (task.getVersion() > Protocol.VERSION) {
                result.setFailed(Result.Failed.newBuilder()
                        .setCause("the worker at " + address() + " is too old for this load; upgrade it"));
            } else if (!isOurs(task)) {
                result.setFailed(Result.Failed.newBuilder()
                        .setCause("the worker at " + address()
                                + " loads only the tables that pddef made, or pdmod adopted, on " + settings.server()));
            } else {
                Optional<String> obstacle = obstacleTo(task);
                if (obstacle.isEmpty()) {
                    result.setAccepted(accept(task, replies));
                } else if (task.hasInputFile() && !task.getInquiry()) {
                    return; // The reader of a file takes any answer for an acceptance, and after a silence asks again.
                } else {
                    result.setDeclined(Result.Declined.newBuilder()
                            .setHost(address.host())
                            .setPort(address.port())
                            .setCause(obstacle.get()));
                }
            }
            replies.publish(result.build());
        }

        private Result.Accepted.Builder accept(Task task, TaskQueue.WorkerEnd replies) {
            Result.Accepted.Builder accepted = Result.Accepted.newBuilder()
                    .setHost(address.host())
                    .setPort(address.port())
                    .setTls(network.tls() != null)
                    .setChecksIdentity(true)
                    .setTakesPeers(receiver != null);
            if (task.getInquiry()) {
                return accepted;
            }
            return accepted.setToken(
                    task.hasInputFile()
                            ? files.offer(task, newToken())
                            : runs.computeIfAbsent(
                                            task.getId(),
                                            id -> new TaskRun(
                                                    task,
                                                    newToken(),
                                                    new Inbox(spoolFiles),
                                                    services,
                                                    replies::publish))
                                    .token());
        }

        @Override
        public void onDecision(Decision decision) {
            ReadService reads = reader;
            TaskQueue.WorkerEnd replies = queue;
            if (decision.hasRead() && reads != null && replies != null) {
                reads.answer(decision.getRead()).ifPresent(replies::publish);
            }
            Set<String> chosen = new HashSet<>(decision.getCommit().getTransactionsList());
            for (TaskRun run : runs.values()) {
                if (run.task().getId().getLoadId().equals(decision.getLoadId())
                        && (decision.hasCommit() || decision.hasAbort())) {
                    run.onDecision(decision.hasCommit()
                            && (chosen.isEmpty() || chosen.contains(Protocol.transactionName(run.task()))));
                }
            }
        }
    }

    private boolean isOurs(Task task) {
        if (TaskModes.of(task).inProcess()) {
            return receiver == null;
        }
        return task.getServer().equals(settings.server())
                && (task.getOwnTable().getAdopted()
                        || task.getPartitionsList().stream()
                                .allMatch(relation -> relation.getSchema().equals(Protocol.DATA_SCHEMA)));
    }

    private ByteString newToken() {
        byte[] token = new byte[TOKEN_BYTES];
        random.nextBytes(token);
        return ByteString.copyFrom(token);
    }

    private Optional<InboundStream> openStream(StreamOpen open, InboundStream.Replies replies) {
        TaskRun run = runs.get(open.getTask());
        if (open.getPeer()) {
            // A task that has ended drops its rows, since a refusal would cut the reader off from the others here.
            return peerTokens.isRight(open)
                    ? Optional.of((run == null ? new PeerRows(RowBatch::close) : run.peers()).newStream(replies))
                    : Optional.empty();
        }
        if (run != null && run.attach(open.getToken(), replies)) {
            if (open.getWantsPeers()) {
                replies.send(ReadMessage.newBuilder()
                        .setPeerToken(peerTokens.of(open.getTask()))
                        .setTakesCompressed(RowCompression.isAvailable())
                        .build());
            }
            return Optional.of(run);
        }
        ReadService reads = reader;
        return files.open(open, replies).or(() -> reads == null ? Optional.empty() : reads.open(open, replies));
    }

    private void sweep() {
        Set<TaskRun> now = new HashSet<>(
                runs.values().stream().filter(TaskRun::isUnattended).toList());
        now.stream().filter(unattended::contains).forEach(services.forget());
        unattended = now;
        if (receiver != null && veto.get().isEmpty()) {
            services.backEnd().sweep();
        }
    }

    /** For a worker in the command's process, once its load has failed. Others do it twice a minute. */
    @Internal
    public void removeStrayFiles() {
        services.backEnd().sweep();
    }

    /** Takes no more tasks, and waits for those it has. Returns false if the time for that ran out. */
    public boolean drain() {
        Optional.ofNullable(queue).ifPresent(TaskQueue.WorkerEnd::takeNoMoreTasks);
        long deadline = System.nanoTime() + network.timeouts().drain().toNanos();
        while (runs.values().stream().anyMatch(TaskRun::isNeeded)) {
            if (System.nanoTime() - deadline > 0) {
                return false;
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(DRAIN_POLL_MILLIS));
        }
        return true;
    }

    /** Tasks that are not yet prepared roll back, and their loads try them on another worker. */
    @Override
    public void close() {
        if (receiver != null) {
            receiver.close();
        }
        Optional.ofNullable(queue).ifPresent(TaskQueue.WorkerEnd::close);
        sweeper.shutdownNow();
        storers.shutdown();
        errands.shutdown();
        syncers.shutdown();
        converters.close();
        services.backEnd().close();
    }
}
