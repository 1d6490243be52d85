package io.paraload.protocol.internal;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Which of Kafka's client properties are not the user's to set. */
public final class ClientProperties {
    public static final String SESSION_TIMEOUT = "session.timeout.ms";

    /** No release has let these take effect, so a file that has them must still open. */
    private static final Set<String> IGNORED = Set.of(
            "acks",
            "allow.auto.create.topics",
            "auto.offset.reset",
            "client.id",
            "group.id",
            "key.deserializer",
            "key.serializer",
            "max.in.flight.requests.per.connection",
            "partition.assignment.strategy",
            "value.deserializer",
            "value.serializer");

    private ClientProperties() {}

    /** Why the property is refused, if it is. */
    public static Optional<String> objectionTo(String name, String value) {
        return Optional.ofNullable(
                switch (name) {
                    case "transactional.id" ->
                        "cannot be set, since each command and worker would shut out the one before";
                    case "group.instance.id" ->
                        "cannot be set, since a worker must leave its group when it stops, and two with one id shut each other out";
                    case "group.protocol" ->
                        value.equalsIgnoreCase("classic")
                                ? null
                                : "must be classic, under which the workers assign the tasks themselves";
                    case SESSION_TIMEOUT ->
                        value.strip().matches("[1-9]\\d{0,8}") ? null : "must be a number of milliseconds";
                    default -> null;
                });
    }

    /** Those among them that have no effect, since loads rely on our own values. */
    public static List<String> ignoredOf(Map<String, String> properties) {
        return properties.keySet().stream()
                .filter(IGNORED::contains)
                .filter(name -> !(name.equals("acks") && Set.of("all", "-1").contains(properties.get(name))))
                .sorted()
                .toList();
    }

    /** How long a dead worker keeps its share of the tasks. */
    public static int sessionTimeoutMillis(Map<String, String> properties) {
        return Integer.parseInt(properties.getOrDefault(SESSION_TIMEOUT, "6000").strip());
    }
}
