package io.paraload.protocol.queue;

import io.paraload.protocol.internal.ClientProperties;
import io.paraload.protocol.message.Decision;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.message.Task;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A topic of tasks for each back-end server, one of results and one of decisions. */
public final class KafkaTaskQueue implements TaskQueue {
    private static final Logger LOG = LoggerFactory.getLogger(KafkaTaskQueue.class);
    private static final int JOIN_TIMEOUT_SECONDS = 60;

    private final KafkaSettings settings;

    public KafkaTaskQueue(KafkaSettings settings) {
        this.settings = settings;
    }

    @Override
    public CoordinatorEnd coordinate(String loadId, Consumer<Result> onResult, Consumer<QueueException> onFailure)
            throws QueueException {
        // Each client is slow to its first answer, so the two start side by side.
        CompletableFuture<Publisher> starting = CompletableFuture.supplyAsync(() -> {
            Publisher publisher = new Publisher(settings, onFailure);
            publisher.warmUp(settings.decisionTopic());
            return publisher;
        });
        try {
            Subscriber results = Subscriber.toAll(settings, settings.resultTopic(), Result.parser(), result -> {
                if (result.getTask().getLoadId().equals(loadId)) {
                    onResult.accept(result);
                }
            });
            results.onRefusal(refusal -> onFailure.accept(new QueueException(settings, refusal)));
            return new Coordinating(starting.join(), results);
        } catch (KafkaException | CompletionException failure) {
            throw new QueueException(settings, failure);
        }
    }

    @Override
    public WorkerEnd serve(String server, String address, WorkerListener listener) throws QueueException {
        try (KafkaAdmin admin = KafkaAdmin.connect(settings)) {
            admin.createMissingTopics(server);
        }
        try {
            Serving serving = new Serving(listener);
            try {
                serving.join(server, address, listener);
            } catch (KafkaException | ExecutionException | TimeoutException | InterruptedException failure) {
                serving.close();
                throw failure;
            }
            return serving;
        } catch (KafkaException | ExecutionException | TimeoutException | InterruptedException failure) {
            throw new QueueException(settings, failure);
        }
    }

    /** Joins as a worker of no server, which gets decisions and read tasks alone. */
    public WorkerEnd follow(WorkerListener listener) throws QueueException {
        try {
            return new Serving(listener);
        } catch (KafkaException failure) {
            throw new QueueException(settings, failure);
        }
    }

    private final class Coordinating implements CoordinatorEnd {
        private final Publisher publisher;
        private final Subscriber results;
        private final Map<String, Integer> slots = new ConcurrentHashMap<>();

        Coordinating(Publisher publisher, Subscriber results) {
            this.publisher = publisher;
            this.results = results;
        }

        @Override
        public void publish(Task task) {
            // Dealt out in turn, from a place that differs between loads, so that a server's workers get equal shares.
            int slot = slots.merge(task.getServer(), 1, Integer::sum)
                    + task.getId().getLoadId().hashCode();
            publisher.publish(settings.taskTopic(task.getServer()), slot, task);
        }

        @Override
        public void publish(Decision decision) {
            publisher.publish(settings.decisionTopic(), 0, decision);
        }

        @Override
        public boolean isBehind() {
            return publisher.isBehind();
        }

        @Override
        public void close() {
            results.close();
            publisher.close();
        }
    }

    private final class Serving implements WorkerEnd {
        private final Publisher publisher;
        private final Subscriber decisions;
        private volatile @Nullable Subscriber tasks;

        /** Listens for decisions before any task can arrive, so that none is missed. */
        Serving(WorkerListener listener) {
            publisher = new Publisher(settings, failure -> LOG.error("A result was lost: {}", failure.getMessage()));
            publisher.warmUp(settings.resultTopic());
            decisions = Subscriber.toAll(settings, settings.decisionTopic(), Decision.parser(), listener::onDecision);
        }

        void join(String server, String address, WorkerListener listener)
                throws ExecutionException, TimeoutException, InterruptedException {
            CompletableFuture<Boolean> share = new CompletableFuture<>();
            Subscriber joining = Subscriber.toShare(
                    settings,
                    server,
                    address,
                    Task.parser(),
                    task -> listener.onTask(task, this),
                    () -> share.complete(true));
            tasks = joining;
            joining.onRefusal(share::completeExceptionally);
            decisions.onRefusal(share::completeExceptionally);
            // The group waits out the session of a member that has died.
            int seconds =
                    JOIN_TIMEOUT_SECONDS + ClientProperties.sessionTimeoutMillis(settings.clientProperties()) / 1000;
            if (!share.completeOnTimeout(false, seconds, TimeUnit.SECONDS).get()) {
                throw new TimeoutException("no share of the tasks within " + seconds + " s");
            }
        }

        @Override
        public void publish(Result result) {
            publisher.publish(settings.resultTopic(), 0, result);
        }

        @Override
        public void takeNoMoreTasks() {
            Subscriber joined = tasks;
            tasks = null;
            if (joined != null) {
                joined.close();
            }
        }

        @Override
        public void close() {
            takeNoMoreTasks();
            decisions.close();
            publisher.close();
        }
    }
}
