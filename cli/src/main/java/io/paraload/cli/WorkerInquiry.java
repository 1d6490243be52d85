package io.paraload.cli;

import io.paraload.cli.cluster.Cluster;
import io.paraload.protocol.Protocol;
import io.paraload.protocol.internal.ReadService;
import io.paraload.protocol.message.Decision;
import io.paraload.protocol.message.ReadTask;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import io.paraload.protocol.message.TaskId;
import io.paraload.protocol.queue.KafkaTaskQueue;
import io.paraload.protocol.queue.QueueException;
import io.paraload.protocol.queue.TaskQueue;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Asks each worker, the way a load does, whether it would take a task. */
final class WorkerInquiry {
    /** One for each partition of a topic of tasks, so that every worker with a share gets one. */
    private static final int QUESTIONS = 16;

    private static final int POLL_MILLIS = 100;
    private static final int READER_GRACE_MILLIS = 200;

    private final Map<String, Result> byAddress = new HashMap<>();
    private final Map<String, Set<Integer>> answeredByServer = new HashMap<>();

    private final Set<String> readers = new TreeSet<>();

    private WorkerInquiry() {}

    /**
     * Waits for at most {@code answerSeconds}.
     *
     * @param workers each server's, by their addresses
     * @param identities of those servers that this host could ask
     */
    static WorkerInquiry make(Cluster cluster, Map<String, List<String>> workers, Map<String, String> identities)
            throws QueueException, InterruptedException {
        WorkerInquiry inquiry = new WorkerInquiry();
        if (inquiry.isComplete(workers)) {
            return inquiry;
        }
        String id = UUID.randomUUID().toString();
        BlockingQueue<Result> results = new LinkedBlockingQueue<>();
        AtomicReference<@Nullable QueueException> failure = new AtomicReference<>();
        Duration patience = cluster.network().timeouts().answer();
        try (TaskQueue.CoordinatorEnd queue =
                new KafkaTaskQueue(cluster.kafka()).coordinate(id, results::add, failure::set)) {
            queue.publish(Decision.newBuilder()
                    .setLoadId(id)
                    .setRead(ReadTask.newBuilder()
                            .setId(TaskId.newBuilder().setLoadId(id))
                            .setVersion(ReadService.FIRST_VERSION))
                    .build());
            workers.forEach((server, addresses) -> {
                for (int number = 0; number < QUESTIONS && !addresses.isEmpty(); number++) {
                    queue.publish(question(id, server, number, identities.getOrDefault(server, "")));
                }
            });
            long deadline = System.nanoTime() + patience.toNanos();
            while (!inquiry.isComplete(workers) && System.nanoTime() - deadline < 0) {
                QueueException refusal = failure.get();
                if (refusal != null) {
                    throw refusal;
                }
                Optional.ofNullable(results.poll(POLL_MILLIS, TimeUnit.MILLISECONDS))
                        .ifPresent(inquiry::note);
            }
            // Nobody knows how many readers there are, so they get a moment more.
            Thread.sleep(READER_GRACE_MILLIS);
            List.copyOf(results).forEach(inquiry::note);
        }
        return inquiry;
    }

    private static Task question(String id, String server, int number, String identity) {
        return Task.newBuilder()
                .setId(TaskId.newBuilder().setLoadId(id).setRdarea(server).setAttempt(number))
                .setVersion(Protocol.FORMATS_VERSION)
                .setServer(server)
                .setServerIdentity(identity)
                .setInputFile("")
                .setInquiry(true)
                .build();
    }

    private void note(Result result) {
        if (result.getTask().getRdarea().isEmpty()) {
            if (result.hasAccepted() && result.getAccepted().getServer().isEmpty()) {
                readers.add(result.getAccepted().getHost() + ":"
                        + result.getAccepted().getPort());
            }
            return;
        }
        answeredByServer
                .computeIfAbsent(result.getTask().getRdarea(), server -> new HashSet<>())
                .add(result.getTask().getAttempt());
        if (result.hasAccepted()) {
            byAddress.put(
                    result.getAccepted().getHost() + ":" + result.getAccepted().getPort(), result);
        } else if (result.hasDeclined()) {
            byAddress.put(
                    result.getDeclined().getHost() + ":" + result.getDeclined().getPort(), result);
        }
    }

    private boolean isComplete(Map<String, List<String>> workers) {
        return workers.entrySet().stream()
                .allMatch(
                        server -> byAddress.keySet().containsAll(server.getValue()) || isAllAnswered(server.getKey()));
    }

    /** If so, a worker that gave no answer was not asked: it has no share of the tasks. */
    boolean isAllAnswered(String server) {
        return answeredByServer.getOrDefault(server, Set.of()).size() == QUESTIONS;
    }

    /** The addresses of the workers that only read. */
    Set<String> readers() {
        return readers;
    }

    /** An acceptance or a decline. */
    Optional<Result> answerOf(String address) {
        return Optional.ofNullable(byAddress.get(address));
    }
}
