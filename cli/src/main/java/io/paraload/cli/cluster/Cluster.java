package io.paraload.cli.cluster;

import static java.util.stream.Collectors.joining;

import io.paraload.cli.Ports;
import io.paraload.cli.Refusal;
import io.paraload.cli.internal.Download;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Servers;
import io.paraload.format.TextEncoding;
import io.paraload.protocol.Network;
import io.paraload.protocol.queue.KafkaSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;

/**
 * What {@code cluster.json} in a cluster's directory says.
 *
 * @param rdareas those that pdstart adds to the dictionary, which also has those that pdmod made
 * @param keptLoads how many loads' records are kept
 */
public record Cluster(
        Path directory,
        TextEncoding encoding,
        KafkaSettings kafka,
        Server frontEnd,
        List<BackEnd> backEnds,
        List<Rdarea> rdareas,
        Network network,
        int keptLoads) {
    public static final int DEFAULT_KEPT_LOADS = 10_000;

    public Cluster(
            Path directory,
            TextEncoding encoding,
            KafkaSettings kafka,
            Server frontEnd,
            List<BackEnd> backEnds,
            List<Rdarea> rdareas) {
        this(directory, encoding, kafka, frontEnd, backEnds, rdareas, Network.VERSION_1, DEFAULT_KEPT_LOADS);
    }

    public static Path fileIn(Path directory) {
        return directory.resolve("cluster.json");
    }

    public static Cluster read(Path directory) throws Refusal {
        Download.requireFull();
        return ClusterFile.read(directory);
    }

    /** Creates the file, which only its owner can read. */
    public void write() throws IOException {
        ClusterFileWriter.write(this, fileIn(directory));
    }

    /** Replaces the file, in one step, by one with a further back end. */
    public Cluster add(BackEnd backEnd) throws IOException {
        List<BackEnd> all = Stream.concat(backEnds.stream(), Stream.of(backEnd)).toList();
        Cluster grown = new Cluster(directory, encoding, kafka, frontEnd, all, rdareas, network, keptLoads);
        Path draft = directory.resolve("cluster.json.new");
        Files.deleteIfExists(draft);
        ClusterFileWriter.write(grown, draft);
        Files.move(draft, fileIn(directory), StandardCopyOption.ATOMIC_MOVE);
        return grown;
    }

    public Servers servers() {
        return new Servers(
                frontEnd,
                backEnds.stream().map(BackEnd::server).toList(),
                network.timeouts().silence());
    }

    public BackEnd backEnd(String name) throws Refusal {
        return backEnds.stream()
                .filter(backEnd -> backEnd.name().equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(() -> new Refusal("there is no back end " + name + "; the cluster has "
                        + backEnds.stream().map(BackEnd::name).collect(joining(", "))));
    }

    /** Kafka's client would keep trying a closed port until its time is up. */
    public void requireKafka() throws Refusal {
        if (!Ports.isAnyListening(kafka.bootstrapServers())) {
            throw new Refusal("cannot connect to Kafka at " + kafka.bootstrapServers()
                    + ": nothing listens there; if the cluster is stopped, run pdstart");
        }
    }
}
