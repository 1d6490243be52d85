package io.paraload.cli;

import io.paraload.cli.cluster.BackEnd;
import io.paraload.cli.cluster.Cluster;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.internal.BackEndLink;
import io.paraload.protocol.internal.BackEndSql;
import io.paraload.protocol.internal.ClientProperties;
import io.paraload.protocol.message.Result;
import io.paraload.protocol.queue.KafkaAdmin;
import io.paraload.protocol.queue.QueueException;
import io.paraload.protocol.stream.RowSender;
import io.paraload.protocol.stream.Tls;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks Kafka, this host's certificate, the way from here to each worker, and that each would take a task. */
record WorkerChecks(Cluster cluster, Findings findings) {
    private static final Duration EXPIRY_NOTICE = Duration.ofDays(30);

    void run() throws InterruptedException {
        boolean tls = checkCertificate();
        warningsOn(cluster).forEach(findings::warn);
        Map<String, List<String>> workers = checkKafka();
        WorkerInquiry inquiry = inquire(workers);
        try (RowSender sender = new RowSender(cluster.network())) {
            for (BackEnd backEnd : cluster.backEnds()) {
                String server = backEnd.name();
                List<String> live = workers.getOrDefault(server, List.of());
                live.forEach(address -> checkWorker(server, address, tls ? sender : null, inquiry));
                if (!live.isEmpty()) {
                    showMetrics(backEnd);
                }
                if (workers.isEmpty()) {
                    findings.down("worker", server, "-", "none can serve without Kafka");
                } else if (live.isEmpty()) {
                    findings.down("worker", server, "-", "");
                    findings.fault("no worker of " + server + " can be reached; run pdworker " + server
                            + " on its host, and let this host connect to its port");
                }
            }
        }
        for (String address : inquiry == null ? Set.<String>of() : inquiry.readers()) {
            if (Ports.isListening(address)) {
                findings.up("reader", "-", address, "");
            } else {
                findings.warn(
                        "the reader at " + address + " cannot be reached from here; check its --host and --advertise");
            }
        }
    }

    /** Of the Kafka client's properties. */
    static List<String> warningsOn(Cluster cluster) {
        Map<String, String> properties = cluster.kafka().clientProperties();
        List<String> warnings = new ArrayList<>();
        for (String name : ClientProperties.ignoredOf(properties)) {
            warnings.add("kafka.clientProperties." + name
                    + " is ignored, since loads rely on Paraload's own value; remove it");
        }
        Duration answer = cluster.network().timeouts().answer();
        if (properties.containsKey(ClientProperties.SESSION_TIMEOUT)
                && ClientProperties.sessionTimeoutMillis(properties) >= answer.toMillis()) {
            warnings.add("loads can fail until session.timeout.ms has passed after a worker's death; set"
                    + " timeouts.answerSeconds above it");
        }
        return warnings;
    }

    /** Null if Kafka does not carry it. */
    private @Nullable WorkerInquiry inquire(Map<String, List<String>> workers) throws InterruptedException {
        Map<String, String> identities = new HashMap<>();
        for (BackEnd backEnd : cluster.backEnds()) {
            if (findings.isUp("back end", backEnd.name())) {
                identify(backEnd.server()).ifPresent(identity -> identities.put(backEnd.name(), identity));
            }
        }
        try {
            return WorkerInquiry.make(cluster, workers, identities);
        } catch (QueueException failure) {
            findings.fault(String.valueOf(failure.getMessage()));
            return null;
        }
    }

    /** Empty if this host's own entry is in doubt, for which no worker is to blame. */
    private Optional<String> identify(Server server) {
        try (Connection connection = server.connect(cluster.servers().silence())) {
            if (findings.isUp("front end", cluster.frontEnd().name())) {
                BackEndLink.verify(cluster.servers(), server, connection);
            }
            return Optional.of(Sql.query(connection, "select " + BackEndSql.IDENTITY, row -> row.getString(1))
                    .get(0));
        } catch (SQLException failure) {
            findings.fault(server.explain(failure));
            return Optional.empty();
        }
    }

    /** Returns whether there is one to use. */
    private boolean checkCertificate() {
        Tls tls = cluster.network().tls();
        if (tls == null) {
            if (!cluster.backEnds().stream()
                    .allMatch(backEnd -> Ports.isLoopback(backEnd.worker().host()))) {
                findings.warn("rows cross the network unencrypted; add tls to cluster.json");
            }
            return false;
        }
        try {
            Instant expiry = tls.expiry();
            if (expiry.isBefore(Instant.now().plus(EXPIRY_NOTICE))) {
                findings.warn(tls.certificateFile() + " is valid only until " + expiry + "; renew it");
            }
            return true;
        } catch (IOException unusable) {
            findings.fault(String.valueOf(unusable.getMessage()));
            return false;
        }
    }

    /** Returns each server's workers, or nothing if Kafka is down. */
    private Map<String, List<String>> checkKafka() {
        String brokers = cluster.kafka().bootstrapServers();
        // Kafka's client would keep trying a closed port until its time is up.
        if (!Ports.isAnyListening(brokers)) {
            findings.down("kafka", "-", brokers, "");
            return Map.of();
        }
        String protocol = cluster.kafka().clientProperties().getOrDefault("security.protocol", "");
        if (!Ports.isLoopback(brokers.replaceFirst(":\\d+(,.*)?$", "")) && !protocol.endsWith("SSL")) {
            findings.warn("the tasks' tokens cross the network unencrypted; set security.protocol to SASL_SSL");
        }
        List<String> servers = cluster.backEnds().stream().map(BackEnd::name).toList();
        Map<String, List<String>> workers = new HashMap<>();
        try (KafkaAdmin admin = KafkaAdmin.connect(cluster.kafka())) {
            List<String> missing = admin.missingTopics(servers);
            if (!missing.isEmpty()) {
                findings.fault("Kafka lacks the topics " + String.join(", ", missing)
                        + ", or hides them from this login; run pdstart");
            }
            for (String server : servers) {
                // Kafka lists a dead worker for a few seconds more.
                workers.put(
                        server,
                        admin.workerAddresses(server).stream()
                                .filter(Ports::isListening)
                                .toList());
            }
            findings.up("kafka", "-", brokers, "");
            return workers;
        } catch (QueueException failure) {
            findings.down("kafka", "-", brokers, String.valueOf(failure.getMessage()));
            findings.fault(
                    "Kafka accepts connections but does not answer requests; check the login and TLS in kafka.clientProperties, and the"
                            + " brokers' advertised.listeners");
            return Map.of();
        }
    }

    /** Loads work without them, so their absence is no fault. */
    private void showMetrics(BackEnd backEnd) {
        String host = backEnd.metrics().host();
        boolean onAnotherHostsLoopback =
                Ports.isLoopback(host) && !Ports.isLoopback(backEnd.worker().host());
        String address = (host.matches("0\\.0\\.0\\.0|::") ? backEnd.worker().host() : host) + ":"
                + backEnd.metrics().port();
        if (backEnd.metrics().port() != 0 && !onAnotherHostsLoopback && Ports.isListening(address)) {
            findings.up("metrics", backEnd.name(), address, "HTTP: /metrics, /health");
        }
    }

    private void checkWorker(
            String server, String address, @Nullable RowSender overTls, @Nullable WorkerInquiry inquiry) {
        int colon = address.lastIndexOf(':');
        try {
            if (overTls != null) {
                overTls.probe(address.substring(0, colon), Integer.parseInt(address.substring(colon + 1)));
            }
        } catch (IOException refused) {
            findings.down("worker", server, address, String.valueOf(refused.getMessage()));
            return;
        }
        String worker = "the worker of " + server + " at " + address;
        Result answer = inquiry == null ? null : inquiry.answerOf(address).orElse(null);
        if (answer != null && answer.hasDeclined()) {
            findings.unfit(
                    "worker",
                    server,
                    address,
                    "takes no tasks",
                    worker + " cannot store: " + answer.getDeclined().getCause());
        } else if (answer == null && inquiry != null && !inquiry.isAllAnswered(server)) {
            findings.unfit(
                    "worker",
                    server,
                    address,
                    "does not answer",
                    worker + " did not answer through Kafka within "
                            + cluster.network().timeouts().answer().toSeconds()
                            + " s; see its log, and restart it if it hangs");
        } else {
            findings.up("worker", server, address, overTls == null ? "" : "TLS");
            if (answer != null && !answer.getAccepted().getChecksIdentity()) {
                findings.warn(
                        worker
                                + " runs an earlier release, which does not report whether it can store rows, or in which database; upgrade it");
            }
        }
    }
}
