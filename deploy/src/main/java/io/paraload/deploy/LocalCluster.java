package io.paraload.deploy;

import io.paraload.cli.Refusal;
import io.paraload.cli.cluster.BackEnd;
import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.internal.rdarea.SystemRdareaFile;
import io.paraload.coordinator.Recovery;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Installer;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Sql;
import io.paraload.protocol.queue.KafkaAdmin;
import io.paraload.protocol.queue.QueueException;
import java.io.IOException;
import java.nio.file.Files;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The parts of a cluster that its directory holds. Starting and stopping leave alone what is already so. */
final class LocalCluster {
    private final Cluster cluster;
    private final LocalKafka kafka;
    private final List<LocalServer> servers = new ArrayList<>();
    private final List<LocalWorker> workers = new ArrayList<>();

    LocalCluster(Cluster cluster) throws IOException {
        ClusterDirectory directory = new ClusterDirectory(cluster.directory());
        this.cluster = cluster;
        this.kafka = new LocalKafka(directory);
        List<Server> described = new ArrayList<>(List.of(cluster.frontEnd()));
        for (BackEnd backEnd : cluster.backEnds()) {
            described.add(backEnd.server());
            if (backEnd.worker().host().equals(Loopback.HOST)) {
                workers.add(new LocalWorker(directory, backEnd.name()));
            }
        }
        for (Server server : described) {
            servers.add(new LocalServer(directory, server));
        }
        servers.removeIf(server -> !server.exists());
    }

    int processCount() {
        return (kafka.exists() ? 1 : 0) + servers.size() + workers.size();
    }

    /** Returns how many processes it started. */
    int start(Consumer<String> notices) throws Refusal, IOException, InterruptedException, SQLException {
        if (kafka.hasLostFiles(cluster.kafka())) {
            renewKafka(notices);
        }
        int count = kafka.exists() && kafka.launch(cluster.kafka()) ? 1 : 0;
        for (LocalServer server : servers) {
            count += server.launch() ? 1 : 0;
        }
        for (LocalServer server : servers) {
            server.awaitReady();
        }
        Installer.install(cluster.servers(), cluster.encoding(), cluster.rdareas());
        createStagingTablespaces(notices);
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            SystemRdareaFile.install(cluster.directory(), dictionary);
            Recovery.settleOrphans(dictionary).forEach(notices);
        }
        if (kafka.exists()) {
            kafka.awaitReady(cluster.kafka());
        } else {
            cluster.requireKafka();
        }
        try (KafkaAdmin admin = KafkaAdmin.connect(cluster.kafka())) {
            for (BackEnd backEnd : cluster.backEnds()) {
                admin.createMissingTopics(backEnd.name());
            }
        } catch (QueueException failure) {
            throw new Refusal(String.valueOf(failure.getMessage()), failure);
        }
        for (LocalWorker worker : workers) {
            count += worker.launch() ? 1 : 0;
        }
        for (LocalWorker worker : workers) {
            worker.awaitReady();
        }
        return count;
    }

    private void createStagingTablespaces(Consumer<String> notices) throws IOException, SQLException {
        ClusterDirectory directory = new ClusterDirectory(cluster.directory());
        for (BackEnd backEnd : cluster.backEnds()) {
            if (LocalStaging.NAME.equals(backEnd.worker().stagingTablespace())
                    && Files.isDirectory(directory.serverData(backEnd.name()))) {
                new LocalStaging(directory, backEnd.name())
                        .createIfMissing(backEnd.server(), cluster.servers().silence())
                        .ifPresent(notices);
            }
        }
    }

    /** Rows, decisions and receipts are on the servers, so an empty broker serves as well as the old one. */
    private void renewKafka(Consumer<String> notices) throws Refusal, IOException, InterruptedException {
        // Their places in the old topics would make them pass over messages in the new.
        for (LocalWorker worker : workers) {
            worker.stop();
        }
        kafka.stop();
        kafka.renew(cluster.kafka());
        notices.accept("Kafka's data was gone, so it is formatted again. The tables and the records of loads are not"
                + " affected. Restart any pdworker that you started yourself.");
    }

    /** Returns how many processes it stopped. */
    int stop() throws Refusal, IOException, InterruptedException {
        int count = 0;
        for (LocalWorker worker : workers) {
            count += worker.stop() ? 1 : 0;
        }
        for (LocalServer server : servers) {
            count += server.stop() ? 1 : 0;
        }
        return count + (kafka.stop() ? 1 : 0);
    }

    /** Whether the cluster has no table yet, though a worker is there for its first RDAREA. */
    boolean isUnusedAndServed() throws SQLException, Refusal {
        try (Connection frontEnd = cluster.frontEnd().connect(cluster.servers().silence());
                KafkaAdmin admin = KafkaAdmin.connect(cluster.kafka())) {
            return Sql.query(frontEnd, "select from _paraload.tables limit 1", row -> true)
                            .isEmpty()
                    && !admin.workerAddresses(cluster.rdareas().get(0).server()).isEmpty();
        } catch (QueueException failure) {
            throw new Refusal(String.valueOf(failure.getMessage()), failure);
        }
    }
}
