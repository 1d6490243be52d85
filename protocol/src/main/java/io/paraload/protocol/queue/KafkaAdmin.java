package io.paraload.protocol.queue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.TopicExistsException;

/** Sets up the topics and tells who is listening. */
public final class KafkaAdmin implements AutoCloseable {
    /** As many workers as this can share one server's tasks. */
    private static final int TASK_PARTITIONS = 16;
    /** A message matters only while its load runs; what must last is in the dictionary. */
    private static final String KEEP_MILLIS = Long.toString(Duration.ofHours(12).toMillis());

    private static final int KEEP_BYTES = 256 << 20;

    private final KafkaSettings settings;
    private final Admin admin;

    private KafkaAdmin(KafkaSettings settings, Admin admin) {
        this.settings = settings;
        this.admin = admin;
    }

    public static KafkaAdmin connect(KafkaSettings settings) throws QueueException {
        Map<String, Object> config = settings.clientConfig();
        config.putIfAbsent("default.api.timeout.ms", (int) KafkaSettings.TIMEOUT.toMillis());
        try {
            return new KafkaAdmin(settings, Admin.create(config));
        } catch (KafkaException failure) {
            throw new QueueException(settings, failure);
        }
    }

    /** Looks first, since Kafka wants the right to Create even of a topic that exists. */
    public void createMissingTopics(String server) throws QueueException {
        List<NewTopic> topics = missingTopics(List.of(server)).stream()
                .map(name -> topic(name, name.equals(settings.taskTopic(server)) ? TASK_PARTITIONS : 1))
                .toList();
        try {
            for (KafkaFuture<Void> created : admin.createTopics(topics).values().values()) {
                await(created, TopicExistsException.class);
            }
        } catch (QueueException failure) {
            if (!failure.isDenial()) {
                throw failure;
            }
            throw new QueueException(
                    "Kafka at " + settings + " does not show this login the topics "
                            + String.join(
                                    ", ", topics.stream().map(NewTopic::name).toList())
                            + ", nor let it create them; have them made, that of the tasks with " + TASK_PARTITIONS
                            + " partitions, and grant it Read, Write and Describe on them",
                    failure);
        }
    }

    private NewTopic topic(String name, int partitions) {
        Optional<Short> replicas =
                Optional.of((short) settings.replicationFactor()).filter(count -> count > 0);
        return new NewTopic(name, Optional.of(partitions), replicas)
                .configs(Map.of(
                        "cleanup.policy",
                        "delete",
                        "retention.ms",
                        KEEP_MILLIS,
                        "segment.ms",
                        KEEP_MILLIS,
                        "retention.bytes",
                        Integer.toString(KEEP_BYTES),
                        "segment.bytes",
                        Integer.toString(KEEP_BYTES / 4)));
    }

    /** Those that a load on these servers needs and Kafka does not have. */
    public List<String> missingTopics(List<String> servers) throws QueueException {
        List<String> needed = new ArrayList<>(List.of(settings.resultTopic(), settings.decisionTopic()));
        servers.forEach(server -> needed.add(settings.taskTopic(server)));
        await(admin.listTopics().names(), TopicExistsException.class).ifPresent(needed::removeAll);
        return needed;
    }

    /** The {@code host:port} of each worker of a server. One that died stays listed for a few seconds. */
    public List<String> workerAddresses(String server) throws QueueException {
        String group = settings.workerGroup(server);
        return await(admin.describeConsumerGroups(List.of(group)).all(), GroupIdNotFoundException.class).stream()
                .flatMap(groups -> groups.values().stream())
                .flatMap(description -> description.members().stream())
                .map(MemberDescription::clientId)
                .sorted()
                .toList();
    }

    private <T> Optional<T> await(KafkaFuture<T> answer, Class<? extends KafkaException> harmless)
            throws QueueException {
        try {
            return Optional.ofNullable(answer.get());
        } catch (ExecutionException | InterruptedException failure) {
            if (harmless.isInstance(failure.getCause())) {
                return Optional.empty();
            }
            throw new QueueException(settings, failure);
        }
    }

    @Override
    public void close() {
        admin.close(Duration.ZERO);
    }
}
