package io.paraload.cli.cluster;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.jr.ob.JSON;
import com.fasterxml.jackson.jr.ob.JSONComposer;
import com.fasterxml.jackson.jr.ob.comp.ObjectComposer;
import io.paraload.cli.Refusal;
import io.paraload.coordinator.FileErrors;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.Server;
import io.paraload.format.TextEncoding;
import io.paraload.protocol.queue.KafkaSettings;
import io.paraload.worker.WorkerSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** The JSON form of a {@link Cluster}. Its version is also that of the directory it is in. */
final class ClusterFile {
    private static final int VERSION = 1;
    private static final int MAX_PORT = 65_535;
    private static final int MAX_CONNECTIONS = 1024;

    private ClusterFile() {}

    static Cluster read(Path directory) throws Refusal {
        Path file = Cluster.fileIn(directory);
        Section root = parse(file);
        int version = root.number("version", 1, Integer.MAX_VALUE);
        if (version > VERSION) {
            throw new Refusal(file + " has version " + version + ", and this release reads up to " + VERSION
                    + "; use the newer release");
        }
        Optional<TextEncoding> encoding = TextEncoding.named(root.text("encoding"));
        root.check(encoding.isPresent(), "encoding", "must be UTF-8, Shift_JIS or EUC-JP");
        Section kafka = root.section("kafka");
        KafkaSettings settings = new KafkaSettings(
                kafka.text("bootstrapServers"),
                kafka.text("topicPrefix"),
                kafka.section("clientProperties").allTexts());
        Set<String> serverNames = new HashSet<>();
        Server frontEnd = readServer(root.section("frontEnd"), serverNames);
        List<BackEnd> backEnds = new ArrayList<>();
        for (Section section : root.sections("backEnds")) {
            Server server = readServer(section, serverNames);
            backEnds.add(new BackEnd(server, readWorker(section.section("worker"), server.name(), directory)));
        }
        serverNames.remove(frontEnd.name());
        List<Rdarea> rdareas = readRdareas(root, serverNames);
        Refusal.ifAny(
                root.mistakes().stream().map(mistake -> file + ": " + mistake).toList());
        return new Cluster(directory, encoding.orElseThrow(), settings, frontEnd, backEnds, rdareas);
    }

    private static Section parse(Path file) throws Refusal {
        try {
            return new Section(JSON.std.anyFrom(Files.readAllBytes(file)));
        } catch (NoSuchFileException missing) {
            throw new Refusal(
                    "there is no cluster in " + file.getParent() + "; make one with pdinit, or set PDDIR", missing);
        } catch (JsonProcessingException malformed) {
            // The parser's own message quotes the text, which may be a password.
            JsonLocation place = malformed.getLocation();
            String line = place == null ? "" : ", line " + place.getLineNr() + ", column " + place.getColumnNr();
            throw new Refusal(file + line + ": this is not valid JSON");
        } catch (IOException failure) {
            throw new Refusal("cannot read the cluster description: " + FileErrors.describe(failure), failure);
        }
    }

    private static Server readServer(Section section, Set<String> names) {
        String name = section.text("name");
        section.check(name.matches("[A-Z0-9_]{1,30}"), "name", "must be 1 to 30 capitals, digits or '_'");
        section.check(names.add(name), "name", "is that of another server");
        return new Server(
                name,
                section.text("host"),
                section.number("port", 1, MAX_PORT),
                section.text("database"),
                section.text("user"),
                section.text("password"));
    }

    private static WorkerSettings readWorker(Section section, String server, Path directory) {
        return new WorkerSettings(
                server,
                section.text("host"),
                section.number("port", 0, MAX_PORT),
                section.number("connections", 1, MAX_CONNECTIONS),
                directory.resolve(section.text("spoolDirectory")),
                section.has("dataDirectory") ? directory.resolve(section.text("dataDirectory")) : null);
    }

    private static List<Rdarea> readRdareas(Section root, Set<String> backEnds) {
        List<Rdarea> rdareas = new ArrayList<>();
        Set<String> names = new HashSet<>();
        for (Section section : root.sections("rdareas")) {
            Rdarea rdarea = new Rdarea(section.text("name"), section.text("server"));
            section.check(names.add(rdarea.name()), "name", "is that of another RDAREA");
            section.check(backEnds.contains(rdarea.server()), "server", "names no back end");
            rdareas.add(rdarea);
        }
        return rdareas;
    }

    static void write(Cluster cluster) throws IOException {
        ObjectComposer<JSONComposer<String>> root =
                JSON.std.with(JSON.Feature.PRETTY_PRINT_OUTPUT).composeString().startObject();
        root.put("version", VERSION).put("encoding", cluster.encoding().label());
        root.startObjectField("kafka")
                .put("bootstrapServers", cluster.kafka().bootstrapServers())
                .put("topicPrefix", cluster.kafka().topicPrefix())
                .putObject("clientProperties", new TreeMap<>(cluster.kafka().clientProperties()))
                .end();
        putServer(root.startObjectField("frontEnd"), cluster.frontEnd()).end();
        var backEnds = root.startArrayField("backEnds");
        for (BackEnd backEnd : cluster.backEnds()) {
            ObjectComposer<?> server = putServer(backEnds.startObject(), backEnd.server());
            putWorker(server.startObjectField("worker"), backEnd.worker(), cluster.directory());
            server.end();
        }
        var rdareas = backEnds.end().startArrayField("rdareas");
        for (Rdarea rdarea : cluster.rdareas()) {
            rdareas.startObject()
                    .put("name", rdarea.name())
                    .put("server", rdarea.server())
                    .end();
        }
        Path file = Files.createFile(
                Cluster.fileIn(cluster.directory()),
                PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        Files.writeString(file, rdareas.end().end().finish() + "\n", StandardOpenOption.WRITE, StandardOpenOption.SYNC);
    }

    private static ObjectComposer<?> putServer(ObjectComposer<?> out, Server server) throws IOException {
        return out.put("name", server.name())
                .put("host", server.host())
                .put("port", server.port())
                .put("database", server.database())
                .put("user", server.user())
                .put("password", server.password());
    }

    /** Paths are relative, so that a stopped cluster can be moved. */
    private static void putWorker(ObjectComposer<?> out, WorkerSettings worker, Path directory) throws IOException {
        out.put("host", worker.host())
                .put("port", worker.port())
                .put("connections", worker.connections())
                .put(
                        "spoolDirectory",
                        directory.relativize(worker.spoolDirectory()).toString());
        if (worker.dataDirectory() != null) {
            out.put(
                    "dataDirectory",
                    directory.relativize(worker.dataDirectory()).toString());
        }
        out.end();
    }
}
