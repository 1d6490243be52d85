package io.paraload.cli.cluster;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.jr.ob.JSON;
import com.fasterxml.jackson.jr.ob.JSONComposer;
import com.fasterxml.jackson.jr.ob.comp.ObjectComposer;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.Server;
import io.paraload.protocol.Network;
import io.paraload.protocol.Timeouts;
import io.paraload.protocol.queue.KafkaSettings;
import io.paraload.protocol.stream.Tls;
import io.paraload.worker.WorkerSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.TreeMap;

/** Writes a {@link Cluster} in the form that {@link ClusterFile} reads. */
final class ClusterFileWriter {
    private ClusterFileWriter() {}

    static void write(Cluster cluster, Path file) throws IOException {
        ObjectComposer<JSONComposer<String>> root =
                JSON.std.with(JSON.Feature.PRETTY_PRINT_OUTPUT).composeString().startObject();
        Path directory = cluster.directory();
        root.put("version", cluster.network().plainOffLoopback() ? 1 : ClusterFile.VERSION)
                .put("encoding", cluster.encoding().label());
        putKafka(root.startObjectField("kafka"), cluster.kafka());
        putNetwork(root, cluster.network(), directory);
        if (cluster.keptLoads() != Cluster.DEFAULT_KEPT_LOADS) {
            root.put("keptLoads", cluster.keptLoads());
        }
        putServer(root.startObjectField("frontEnd"), cluster.frontEnd(), directory)
                .end();
        var backEnds = root.startArrayField("backEnds");
        for (BackEnd backEnd : cluster.backEnds()) {
            ObjectComposer<?> server = putServer(backEnds.startObject(), backEnd.server(), directory);
            putWorker(server.startObjectField("worker"), backEnd.worker(), backEnd.metrics(), directory);
            server.end();
        }
        var rdareas = backEnds.end().startArrayField("rdareas");
        for (Rdarea rdarea : cluster.rdareas()) {
            rdareas.startObject()
                    .put("name", rdarea.name())
                    .put("server", rdarea.server())
                    .end();
        }
        Files.createFile(file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        Files.writeString(file, rdareas.end().end().finish() + "\n", StandardOpenOption.WRITE, StandardOpenOption.SYNC);
    }

    private static void putKafka(ObjectComposer<?> out, KafkaSettings kafka) throws IOException {
        out.put("bootstrapServers", kafka.bootstrapServers()).put("topicPrefix", kafka.topicPrefix());
        if (kafka.replicationFactor() > 0) {
            out.put("replicationFactor", kafka.replicationFactor());
        }
        out.putObject("clientProperties", new TreeMap<>(kafka.clientProperties()))
                .end();
    }

    private static void putNetwork(ObjectComposer<?> root, Network network, Path directory) throws IOException {
        Tls tls = network.tls();
        if (tls != null) {
            root.startObjectField("tls")
                    .put("caFile", spell(tls.caFile(), directory))
                    .put("certificateFile", spell(tls.certificateFile(), directory))
                    .put("keyFile", spell(tls.keyFile(), directory))
                    .end();
        }
        Timeouts timeouts = network.timeouts();
        if (!timeouts.equals(Timeouts.DEFAULT)) {
            root.startObjectField("timeouts")
                    .put("silenceSeconds", timeouts.silence().toSeconds())
                    .put("answerSeconds", timeouts.answer().toSeconds())
                    .put("drainSeconds", timeouts.drain().toSeconds())
                    .end();
        }
    }

    private static ObjectComposer<?> putServer(ObjectComposer<?> out, Server server, Path directory)
            throws IOException {
        out.put("name", server.name())
                .put("host", server.host())
                .put("port", server.port())
                .put("database", server.database())
                .put("user", server.user())
                .put("password", server.password());
        if (server.sslMode() != null) {
            out.put("sslMode", server.sslMode());
        }
        if (server.sslRootCertificate() != null) {
            out.put("sslRootCertificate", spell(server.sslRootCertificate(), directory));
        }
        return out;
    }

    private static void putWorker(ObjectComposer<?> out, WorkerSettings worker, MetricsAddress metrics, Path directory)
            throws IOException {
        out.put("host", worker.host())
                .put("port", worker.port())
                .put("connections", worker.connections())
                .put("spoolDirectory", spell(worker.spoolDirectory(), directory));
        if (!worker.inputDirectories().isEmpty()) {
            out.put(
                    "inputDirectories",
                    worker.inputDirectories().stream().map(Path::toString).collect(joining(":")));
        }
        if (!worker.inputUrls().isEmpty()) {
            out.putObject("inputUrls", worker.inputUrls());
        }
        if (!worker.advertised().isEmpty()) {
            out.put("advertisedAddress", worker.advertised());
        }
        if (worker.dataDirectory() != null) {
            out.put("dataDirectory", spell(worker.dataDirectory(), directory));
        }
        if (worker.stagingTablespace() != null) {
            out.put("stagingTablespace", worker.stagingTablespace());
        }
        if (!metrics.host().equals(MetricsAddress.DEFAULT.host())) {
            out.put("metricsHost", metrics.host());
        }
        if (metrics.port() != MetricsAddress.DEFAULT.port()) {
            out.put("metricsPort", metrics.port());
        }
        out.end();
    }

    /** Paths in the directory are relative, so that a stopped cluster can be moved. */
    private static String spell(Path path, Path directory) {
        return (path.startsWith(directory) ? directory.relativize(path) : path).toString();
    }
}
