package io.paraload.protocol.queue;

import com.google.protobuf.MessageLite;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** Sends messages to Kafka, in order. */
final class Publisher implements AutoCloseable {
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(2);

    /** Long enough for one task's end and the next one's start to share a request. */
    private static final int LINGER_MILLIS = 5;

    /** Longer than a load waits for a result, so that one outlasts a partition or a broker's restart. */
    private static final Duration DELIVERY_TIMEOUT = Duration.ofMinutes(10);

    private final KafkaSettings settings;
    private final Consumer<QueueException> onFailure;
    private final KafkaProducer<byte[], byte[]> producer;
    private volatile @Nullable Future<?> firstUnconfirmed;
    /** After a send that blocked to its limit, the next ones are dropped, so that many do not each wait as long. */
    private volatile long dropUntilNanos = System.nanoTime();

    Publisher(KafkaSettings settings, Consumer<QueueException> onFailure) {
        this.settings = settings;
        this.onFailure = onFailure;
        Map<String, Object> config = settings.clientConfig();
        config.putIfAbsent("linger.ms", LINGER_MILLIS);
        config.putIfAbsent("max.block.ms", KafkaSettings.TIMEOUT.toMillis());
        config.putIfAbsent("delivery.timeout.ms", (int) DELIVERY_TIMEOUT.toMillis());
        // Repeats are harmless, so we spare the round trip for a producer id and keep the order this way.
        config.putIfAbsent("enable.idempotence", false);
        config.put("acks", "all");
        config.put("max.in.flight.requests.per.connection", 1);
        this.producer = new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
    }

    /** Connects now, so that the first message need not. */
    void warmUp(String topic) {
        producer.partitionsFor(topic);
    }

    /** The slot, which may be any number, picks the partition. */
    void publish(String topic, int slot, MessageLite message) {
        if (System.nanoTime() - dropUntilNanos < 0) {
            return;
        }
        try {
            int partition = Math.floorMod(slot, producer.partitionsFor(topic).size());
            Future<?> confirmation = producer.send(
                    new ProducerRecord<>(topic, partition, null, message.toByteArray()), (sent, failure) -> {
                        if (failure != null) {
                            onFailure.accept(new QueueException(settings, failure));
                        }
                    });
            if (!isBehind()) {
                firstUnconfirmed = confirmation;
            }
        } catch (KafkaException | IllegalStateException failure) {
            firstUnconfirmed = new CompletableFuture<>(); // It never will be.
            dropUntilNanos = System.nanoTime() + Duration.ofSeconds(1).toNanos();
            onFailure.accept(new QueueException(settings, failure));
        }
    }

    boolean isBehind() {
        Future<?> oldest = firstUnconfirmed;
        return oldest != null && !oldest.isDone();
    }

    @Override
    public void close() {
        producer.close(CLOSE_TIMEOUT);
    }
}
