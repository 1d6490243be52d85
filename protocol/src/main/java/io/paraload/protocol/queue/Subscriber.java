package io.paraload.protocol.queue;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Parser;
import io.paraload.protocol.internal.ClientProperties;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.RangeAssignor;
import org.apache.kafka.clients.consumer.RoundRobinAssignor;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidSessionTimeoutException;
import org.apache.kafka.common.errors.WakeupException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads one topic on a thread of its own. */
final class Subscriber implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Subscriber.class);
    /** A message, or closing, ends a poll at once. */
    private static final Duration POLL = Duration.ofSeconds(10);

    private static final Duration RETRY_PAUSE = Duration.ofSeconds(1);
    private static final Duration LEAVE_TIMEOUT = Duration.ofSeconds(2);
    private static final int HEARTBEAT_MILLIS = 1000;

    /** The broker answers as soon as it has a message, so a long wait only spares a long load many empty answers. */
    private static final int IDLE_FETCH_MILLIS = 5000;

    private final KafkaConsumer<byte[], byte[]> consumer;
    private final Thread thread;
    private final boolean inGroup;
    private final CompletableFuture<KafkaException> refusal = new CompletableFuture<>();

    private <T> Subscriber(
            KafkaConsumer<byte[], byte[]> consumer,
            String topic,
            boolean inGroup,
            Parser<T> parser,
            Consumer<T> listener) {
        this.consumer = consumer;
        this.inGroup = inGroup;
        this.thread = new Thread(() -> run(parser, listener), topic);
        thread.setDaemon(true);
        thread.start();
    }

    /** Delivers every message that is published from now on. */
    static <T> Subscriber toAll(KafkaSettings settings, String topic, Parser<T> parser, Consumer<T> listener) {
        Map<String, Object> config = settings.clientConfig();
        // A timeout that the user has set may be shorter than that wait.
        if (!settings.clientProperties().containsKey("request.timeout.ms")) {
            config.putIfAbsent("fetch.max.wait.ms", IDLE_FETCH_MILLIS);
        }
        KafkaConsumer<byte[], byte[]> consumer = newConsumer(config);
        try {
            // Publishers use the first partition alone, which keeps a load's messages in order.
            List<TopicPartition> first = List.of(new TopicPartition(topic, 0));
            consumer.assign(first);
            consumer.seekToEnd(first);
            consumer.position(first.get(0), KafkaSettings.TIMEOUT);
        } catch (KafkaException failure) {
            consumer.close(CloseOptions.timeout(Duration.ZERO));
            throw failure;
        }
        return new Subscriber(consumer, topic, false, parser, listener);
    }

    /** Delivers this member's share of a server's tasks, and runs {@code onShare} each time that it is given one. */
    static <T> Subscriber toShare(
            KafkaSettings settings,
            String server,
            String clientId,
            Parser<T> parser,
            Consumer<T> listener,
            Runnable onShare) {
        Map<String, Object> config = settings.clientConfig();
        config.put("group.id", settings.workerGroup(server));
        config.put("client.id", clientId);
        int sessionMillis = ClientProperties.sessionTimeoutMillis(settings.clientProperties());
        config.put(ClientProperties.SESSION_TIMEOUT, sessionMillis);
        config.putIfAbsent("heartbeat.interval.ms", Math.min(HEARTBEAT_MILLIS, sessionMillis / 3));
        // Neighbouring partitions go to different workers. Range is for a group with a worker that knows no other.
        config.put("partition.assignment.strategy", List.of(RoundRobinAssignor.class, RangeAssignor.class));
        KafkaConsumer<byte[], byte[]> consumer = newConsumer(config);
        consumer.subscribe(List.of(settings.taskTopic(server)), new ConsumerRebalanceListener() {
            @Override
            public void onPartitionsRevoked(Collection<TopicPartition> partitions) {}

            @Override
            public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
                onShare.run();
            }
        });
        return new Subscriber(consumer, settings.taskTopic(server), true, parser, listener);
    }

    private static KafkaConsumer<byte[], byte[]> newConsumer(Map<String, Object> config) {
        config.put("auto.offset.reset", "earliest");
        config.put("allow.auto.create.topics", false);
        return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    /** Tells of the first failure that only a change of settings or rights can mend. The reading goes on. */
    @SuppressWarnings("FutureReturnValueIgnored") // Nothing follows the listener.
    void onRefusal(Consumer<KafkaException> listener) {
        refusal.thenAccept(listener);
    }

    private <T> void run(Parser<T> parser, Consumer<T> listener) {
        while (true) {
            try {
                for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
                    deliver(record, parser, listener);
                }
            } catch (WakeupException closing) {
                consumer.close(CloseOptions.timeout(inGroup ? LEAVE_TIMEOUT : Duration.ZERO));
                return;
            } catch (KafkaException failure) {
                if (failure instanceof AuthorizationException || failure instanceof InvalidSessionTimeoutException) {
                    refusal.complete(failure);
                }
                LOG.warn("Reading from Kafka failed, and will be tried again: {}", failure.toString());
                LockSupport.parkNanos(RETRY_PAUSE.toNanos());
            }
        }
    }

    private static <T> void deliver(ConsumerRecord<byte[], byte[]> record, Parser<T> parser, Consumer<T> listener) {
        try {
            listener.accept(parser.parseFrom(record.value()));
        } catch (InvalidProtocolBufferException | RuntimeException failure) {
            LOG.error("Skipped the message at offset {} of {}", record.offset(), record.topic(), failure);
        }
    }

    /** Waits only to leave a group, which lets the other members take over at once. */
    @Override
    public void close() {
        consumer.wakeup();
        if (inGroup) {
            try {
                thread.join(LEAVE_TIMEOUT.toMillis() * 2);
            } catch (InterruptedException interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
