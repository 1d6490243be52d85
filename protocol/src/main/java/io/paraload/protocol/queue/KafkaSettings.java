package io.paraload.protocol.queue;

import io.paraload.protocol.internal.ClientProperties;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/**
 * How to reach Kafka.
 *
 * @param clientProperties passed to every client, for logins, TLS and timeouts
 * @param replicationFactor of the topics that we create, or 0 for the brokers' default
 */
public record KafkaSettings(
        String bootstrapServers, String topicPrefix, Map<String, String> clientProperties, int replicationFactor) {
    /** The longest wait for any answer from a broker. */
    static final Duration TIMEOUT = Duration.ofSeconds(15);

    public KafkaSettings(String bootstrapServers, String topicPrefix, Map<String, String> clientProperties) {
        this(bootstrapServers, topicPrefix, clientProperties, 0);
    }

    String taskTopic(String server) {
        return topicPrefix + ".tasks." + server;
    }

    String resultTopic() {
        return topicPrefix + ".results";
    }

    String decisionTopic() {
        return topicPrefix + ".decisions";
    }

    String workerGroup(String server) {
        return topicPrefix + ".workers." + server;
    }

    Map<String, Object> clientConfig() {
        Map<String, Object> config = new HashMap<>();
        config.put("bootstrap.servers", bootstrapServers);
        config.put("request.timeout.ms", (int) TIMEOUT.toMillis());
        // Nobody reads a client's metrics, and registering them is a good part of its start-up.
        config.put("metric.reporters", "");
        config.put("enable.metrics.push", false);
        config.putAll(clientProperties);
        ClientProperties.ignoredOf(clientProperties).forEach(config::remove);
        return config;
    }

    /** Leaves out the client properties, which hold the password. */
    @Override
    public String toString() {
        return bootstrapServers;
    }
}
