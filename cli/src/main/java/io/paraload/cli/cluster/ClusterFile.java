package io.paraload.cli.cluster;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.jr.ob.JSON;
import io.paraload.cli.Ports;
import io.paraload.cli.Refusal;
import io.paraload.coordinator.FileErrors;
import io.paraload.coordinator.internal.url.InputUrl;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.Server;
import io.paraload.format.TextEncoding;
import io.paraload.protocol.Network;
import io.paraload.protocol.Timeouts;
import io.paraload.protocol.internal.Address;
import io.paraload.protocol.internal.ClientProperties;
import io.paraload.protocol.queue.KafkaSettings;
import io.paraload.protocol.stream.Tls;
import io.paraload.worker.WorkerSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the JSON form of a {@link Cluster}. Its version is also that of the directory it is in. */
final class ClusterFile {
    /** Version 2 differs from 1 only in that the row stream needs TLS off loopback. */
    static final int VERSION = 2;

    private static final int MAX_PORT = 65_535;
    private static final int MAX_CONNECTIONS = 1024;

    private static final int MAX_REPLICAS = 100;
    private static final int MIN_KEPT_LOADS = 10;

    /** Several heartbeats. */
    private static final int MIN_WAIT_SECONDS = 5;

    private static final int MAX_WAIT_SECONDS = 86_400;
    private static final List<String> SSL_MODES =
            List.of("disable", "allow", "prefer", "require", "verify-ca", "verify-full");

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
        KafkaSettings settings = readKafka(root.section("kafka"));
        Network network =
                new Network(readTimeouts(root.optionalSection("timeouts")), readTls(root, directory), version == 1);
        int keptLoads = root.number("keptLoads", MIN_KEPT_LOADS, Integer.MAX_VALUE, Cluster.DEFAULT_KEPT_LOADS);
        Set<String> serverNames = new HashSet<>();
        Server frontEnd = readServer(root.section("frontEnd"), serverNames, directory);
        List<BackEnd> backEnds = new ArrayList<>();
        for (Section section : root.sections("backEnds")) {
            Server server = readServer(section, serverNames, directory);
            Section worker = section.section("worker");
            backEnds.add(
                    new BackEnd(server, readWorker(worker, server.name(), directory, network), readMetrics(worker)));
        }
        serverNames.remove(frontEnd.name());
        List<Rdarea> rdareas = readRdareas(root, serverNames);
        Refusal.ifAny(
                root.mistakes().stream().map(mistake -> file + ": " + mistake).toList());
        return new Cluster(
                directory, encoding.orElseThrow(), settings, frontEnd, backEnds, rdareas, network, keptLoads);
    }

    private static KafkaSettings readKafka(Section kafka) {
        String brokers = kafka.text("bootstrapServers");
        String prefix = kafka.text("topicPrefix");
        kafka.check(
                Arrays.stream(brokers.split(",", -1))
                        .allMatch(broker -> broker.strip().matches("\\S+:\\d+")),
                "bootstrapServers",
                "must be host:port, or several with commas");
        kafka.check(prefix.matches("[\\w.-]{0,200}"), "topicPrefix", "may have only letters, digits, '.', '_' and '-'");
        Section client = kafka.optionalSection("clientProperties");
        Map<String, String> properties = client.allTexts();
        properties.forEach((name, value) ->
                ClientProperties.objectionTo(name, value).ifPresent(objection -> client.check(false, name, objection)));
        return new KafkaSettings(brokers, prefix, properties, kafka.number("replicationFactor", 1, MAX_REPLICAS, 0));
    }

    private static Timeouts readTimeouts(Section section) {
        return new Timeouts(
                section.seconds("silenceSeconds", MIN_WAIT_SECONDS, MAX_WAIT_SECONDS, Timeouts.DEFAULT.silence()),
                section.seconds("answerSeconds", MIN_WAIT_SECONDS, MAX_WAIT_SECONDS, Timeouts.DEFAULT.answer()),
                section.seconds("drainSeconds", 0, MAX_WAIT_SECONDS, Timeouts.DEFAULT.drain()));
    }

    private static @Nullable Tls readTls(Section root, Path directory) {
        if (!root.has("tls")) {
            return null;
        }
        Section tls = root.section("tls");
        return new Tls(
                directory.resolve(tls.text("caFile")),
                directory.resolve(tls.text("certificateFile")),
                directory.resolve(tls.text("keyFile")));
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

    private static Server readServer(Section section, Set<String> names, Path directory) {
        String name = section.text("name");
        section.check(name.matches("[A-Z0-9_]{1,30}"), "name", "must be 1 to 30 capitals, digits or '_'");
        section.check(names.add(name), "name", "is already used by another server");
        String sslMode = section.has("sslMode") ? section.text("sslMode") : null;
        section.check(
                sslMode == null || SSL_MODES.contains(sslMode),
                "sslMode",
                "must be one of " + String.join(", ", SSL_MODES));
        return new Server(
                name,
                section.text("host"),
                section.number("port", 1, MAX_PORT),
                section.text("database"),
                section.text("user"),
                section.text("password"),
                sslMode,
                section.has("sslRootCertificate") ? directory.resolve(section.text("sslRootCertificate")) : null);
    }

    private static WorkerSettings readWorker(Section section, String server, Path directory, Network network) {
        String host = section.text("host");
        boolean plain = network.tls() == null && !network.plainOffLoopback();
        section.check(
                !plain || Ports.isLoopback(host), "host", "is not a loopback address, so the file needs a tls section");
        String advertised = section.has("advertisedAddress") ? section.text("advertisedAddress") : "";
        section.check(advertised.isEmpty() || Address.isValid(advertised), "advertisedAddress", Address.RULE);
        List<String> inputUrls = section.texts("inputUrls");
        section.check(inputUrls.stream().allMatch(InputUrl::isPrefix), "inputUrls", InputUrl.PREFIX_RULE);
        return new WorkerSettings(
                server,
                host,
                section.number("port", 0, MAX_PORT),
                section.number("connections", 1, MAX_CONNECTIONS),
                directory.resolve(section.text("spoolDirectory")),
                section.has("dataDirectory") ? directory.resolve(section.text("dataDirectory")) : null,
                section.has("inputDirectories")
                        ? Stream.of(section.text("inputDirectories").split(":", -1))
                                .filter(name -> !name.isEmpty())
                                .map(directory::resolve)
                                .toList()
                        : List.of(),
                section.has("stagingTablespace") ? section.text("stagingTablespace") : null,
                advertised,
                inputUrls);
    }

    private static MetricsAddress readMetrics(Section worker) {
        String host = worker.has("metricsHost") ? worker.text("metricsHost") : MetricsAddress.DEFAULT.host();
        worker.check(!host.isBlank(), "metricsHost", "must name a host or an address");
        return new MetricsAddress(host, worker.number("metricsPort", 0, MAX_PORT, MetricsAddress.DEFAULT.port()));
    }

    private static List<Rdarea> readRdareas(Section root, Set<String> backEnds) {
        List<Rdarea> rdareas = new ArrayList<>();
        Set<String> names = new HashSet<>();
        for (Section section : root.sections("rdareas")) {
            Rdarea rdarea = new Rdarea(section.text("name"), section.text("server"));
            section.check(names.add(rdarea.name()), "name", "is already used by another RDAREA");
            section.check(backEnds.contains(rdarea.server()), "server", "names no back end");
            rdareas.add(rdarea);
        }
        return rdareas;
    }
}
