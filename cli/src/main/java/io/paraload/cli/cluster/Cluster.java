package io.paraload.cli.cluster;

import static java.util.stream.Collectors.joining;

import io.paraload.cli.Ports;
import io.paraload.cli.Refusal;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Servers;
import io.paraload.format.TextEncoding;
import io.paraload.protocol.queue.KafkaSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** What {@code cluster.json} in a cluster's directory says. */
public record Cluster(
        Path directory,
        TextEncoding encoding,
        KafkaSettings kafka,
        Server frontEnd,
        List<BackEnd> backEnds,
        List<Rdarea> rdareas) {

    public static Path fileIn(Path directory) {
        return directory.resolve("cluster.json");
    }

    public static Cluster read(Path directory) throws Refusal {
        return ClusterFile.read(directory);
    }

    /** Creates the file, which only its owner can read. */
    public void write() throws IOException {
        ClusterFile.write(this);
    }

    public Servers servers() {
        return new Servers(frontEnd, backEnds.stream().map(BackEnd::server).toList());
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
