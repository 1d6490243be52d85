package io.paraload.deploy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.paraload.cli.Ports;
import io.paraload.cli.Refusal;
import io.paraload.cli.cluster.Cluster;
import io.paraload.protocol.queue.KafkaSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.common.Uuid;

/** One Kafka process that is both broker and KRaft controller, with a password on each of its two ports. */
final class LocalKafka {
    private static final Duration START_PATIENCE = Duration.ofMinutes(2);
    private static final Duration STOP_PATIENCE = Duration.ofSeconds(30);
    private static final String SETTINGS_FILE = "server.properties";
    private static final String DATA = "data";
    private static final Pattern GENERATED_LOGIN = Pattern.compile(login("([0-9a-f]{48})") + ";");

    private static final String SETTINGS = """
            process.roles=broker,controller
            node.id=1
            listeners=BROKER://%1$s,CONTROLLER://%2$s
            controller.quorum.voters=1@%2$s
            controller.listener.names=CONTROLLER
            inter.broker.listener.name=BROKER
            listener.security.protocol.map=BROKER:SASL_PLAINTEXT,CONTROLLER:SASL_PLAINTEXT
            sasl.enabled.mechanisms=PLAIN
            sasl.mechanism.inter.broker.protocol=PLAIN
            sasl.mechanism.controller.protocol=PLAIN
            listener.name.broker.plain.sasl.jaas.config=%3$s
            listener.name.controller.plain.sasl.jaas.config=%3$s
            log.dirs=data
            auto.create.topics.enable=false
            offsets.topic.replication.factor=1
            offsets.topic.num.partitions=1
            group.initial.rebalance.delay.ms=0
            # The messages are few and small.
            num.network.threads=1
            num.io.threads=2
            log.cleaner.dedupe.buffer.size=8388608
            log.index.size.max.bytes=1048576
            # After a crash, the broker waits this long for its old registration to lapse.
            broker.session.timeout.ms=6000
            """;

    private final ClusterDirectory directory;
    private final Path home;
    private final Daemon daemon;

    LocalKafka(ClusterDirectory directory) throws IOException {
        this.directory = directory;
        this.home = directory.kafka();
        this.daemon = new Daemon(directory, "kafka");
    }

    /** Writes the broker's settings, and returns those of its clients. */
    KafkaSettings configure(Loopback ports) throws Refusal, IOException {
        String broker = Loopback.HOST + ":" + ports.freePort();
        String password = Secrets.password();
        writeSettings(broker, password, ports);
        return clientSettings(broker, password);
    }

    private static String login(String password) {
        return "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"paraload\"" + " password=\""
                + password + "\"";
    }

    private void writeSettings(String broker, String password, Loopback ports) throws Refusal, IOException {
        String controller = Loopback.HOST + ":" + ports.freePort();
        ClusterDirectory.createPrivate(home);
        ClusterDirectory.writePrivate(
                home.resolve(SETTINGS_FILE),
                SETTINGS.formatted(broker, controller, login(password) + " user_paraload=\"" + password + "\";"));
    }

    private static KafkaSettings clientSettings(String broker, String password) {
        return new KafkaSettings(
                broker,
                "paraload",
                Map.of(
                        "security.protocol",
                        "SASL_PLAINTEXT",
                        "sasl.mechanism",
                        "PLAIN",
                        "sasl.jaas.config",
                        login(password) + ";"));
    }

    void format() throws Refusal, IOException, InterruptedException {
        Programs.run(
                "create Kafka's storage",
                java(
                        "kafka.tools.StorageTool",
                        "format",
                        "--cluster-id=" + Uuid.randomUuid(),
                        "--config",
                        SETTINGS_FILE));
    }

    /** Whether the broker is this directory's, and cannot start with what is left of it. */
    boolean hasLostFiles(KafkaSettings clients) throws IOException {
        if (!exists()) {
            return Files.exists(directory.postgresql())
                    && generatedPassword(clients).isPresent()
                    && (daemon.isRunning() || !Ports.isAnyListening(clients.bootstrapServers()));
        }
        // Directories of the user's own choice may only be unmounted.
        return Files.readAllLines(home.resolve(SETTINGS_FILE), ISO_8859_1).contains("log.dirs=" + DATA)
                && Stream.of("meta.properties", "__cluster_metadata-0")
                        .map(home.resolve(DATA)::resolve)
                        .anyMatch(Files::notExists);
    }

    /** Empty unless the clients' settings are as {@link #configure} made them. */
    private static Optional<String> generatedPassword(KafkaSettings clients) {
        Matcher login = GENERATED_LOGIN.matcher(clients.clientProperties().getOrDefault("sasl.jaas.config", ""));
        return login.matches() && clients.bootstrapServers().matches(Pattern.quote(Loopback.HOST) + ":\\d+")
                ? Optional.of(login.group(1))
                : Optional.empty();
    }

    /** Makes a stopped broker's files again, empty, with the address and the password that its clients know. */
    void renew(KafkaSettings clients) throws Refusal, IOException, InterruptedException {
        if (!exists()) {
            writeSettings(clients.bootstrapServers(), generatedPassword(clients).orElseThrow(), new Loopback());
        }
        if (Files.isDirectory(home.resolve(DATA))) {
            ClusterMaker.empty(home.resolve(DATA)); // What is left belongs to the old cluster id.
        }
        format();
    }

    /** False for a broker that someone else runs. */
    boolean exists() {
        return Files.exists(home.resolve(SETTINGS_FILE));
    }

    /** Returns whether it had to be started. */
    boolean launch(KafkaSettings settings) throws Refusal, IOException {
        if (daemon.isRunning()) {
            return false;
        }
        Loopback.requireUnused(
                settings.bootstrapServers(),
                "Kafka",
                Cluster.fileIn(directory.root()) + " and " + home.resolve(SETTINGS_FILE));
        daemon.start(java("-D" + daemon.marker(), "kafka.Kafka", SETTINGS_FILE));
        return true;
    }

    void awaitReady(KafkaSettings settings) throws Refusal, IOException, InterruptedException {
        daemon.awaitReady(() -> Ports.isAnyListening(settings.bootstrapServers()), START_PATIENCE);
    }

    /** Returns whether it was running. */
    boolean stop() throws Refusal, IOException, InterruptedException {
        return daemon.terminate(STOP_PATIENCE);
    }

    /** The broker has little to do, so the optimizing compiler would only take time from the loads. */
    private ProcessBuilder java(String... arguments) {
        List<String> command = new ArrayList<>(List.of(
                Installation.java(),
                "-Xmx512m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                Installation.jar().toString()));
        command.addAll(List.of(arguments));
        return new ProcessBuilder(command).directory(home.toFile());
    }
}
