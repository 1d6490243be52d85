package io.paraload.benchmarks;

import io.paraload.cli.WorkerCommand;
import io.paraload.cli.cluster.BackEnd;
import io.paraload.cli.cluster.Cluster;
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
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;

/**
 * A local cluster, spread over {@link Namespaces}: each back end and its worker on a host of their own, the command on
 * host 0, and Kafka and the front end on the bridge. Rows travel over TLS.
 */
final class SpreadCluster implements AutoCloseable {
    private static final Duration START_PATIENCE = Duration.ofMinutes(3);

    private final BenchCluster local;
    private final Namespaces hosts;
    private final List<Process> processes = new CopyOnWriteArrayList<>();
    private final List<Long> workerPids = new ArrayList<>();

    SpreadCluster(BenchCluster local, Namespaces hosts) {
        this.local = local;
        this.hosts = hosts;
    }

    /** Starts all but the workers. */
    void start(int hostCount, Path inputDirectory, String inputUrl) throws IOException {
        run(local.command(
                "pdinit",
                List.of(
                        "--servers=" + hostCount,
                        "--rdareas=" + hostCount,
                        "--input-directory=" + inputDirectory,
                        "--input-url=" + inputUrl)));
        Cluster made = local.description();
        ProcessBuilder certificates = new ProcessBuilder(
                local.commands().resolveSibling("deploy/make-certificates").toString(),
                local.scratch("hosts").toString());
        IntStream.rangeClosed(0, hostCount)
                .forEach(host -> certificates.command().add(host + "=" + Namespaces.address(host)));
        run(certificates);

        Path broker = local.scratch("kafka/server.properties");
        Files.writeString(broker, Files.readString(broker).replace("BROKER://127.0.0.1", "BROKER://" + Namespaces.HUB));
        Server frontEnd = listenOn(
                made.frontEnd(),
                Namespaces.HUB,
                local.scratch("servers/" + made.frontEnd().name()));
        List<BackEnd> backEnds = new ArrayList<>();
        for (BackEnd backEnd : made.backEnds()) {
            backEnds.add(startBackEnd(backEnd, backEnds.size() + 1));
        }
        KafkaSettings kafka = new KafkaSettings(
                made.kafka().bootstrapServers().replace("127.0.0.1", Namespaces.HUB),
                made.kafka().topicPrefix(),
                made.kafka().clientProperties());
        Files.delete(Cluster.fileIn(made.directory()));
        for (int host = 0; host <= hostCount; host++) {
            Path own = directoryOf(host);
            Network network = new Network(
                    Timeouts.DEFAULT,
                    new Tls(own.resolve("ca.pem"), own.resolve("certificate.pem"), own.resolve("key.pem")),
                    false);
            new Cluster(
                            host == 0 ? made.directory() : own,
                            made.encoding(),
                            kafka,
                            frontEnd,
                            backEnds,
                            made.rdareas(),
                            network,
                            made.keptLoads())
                    .write();
        }
        for (int host = 1; host <= hostCount; host++) {
            await(directoryOf(host).resolve("postgres.log"), "ready to accept connections");
        }
        run(local.command("pdstart", List.of()));
    }

    private Path directoryOf(int host) {
        return local.scratch("hosts/" + host);
    }

    private static Server listenOn(Server server, String address, Path data) throws IOException {
        Files.writeString(
                data.resolve("postgresql.auto.conf"),
                "listen_addresses = '" + address + "'\n",
                StandardOpenOption.APPEND);
        Files.writeString(
                data.resolve("pg_hba.conf"),
                "host all all " + Namespaces.NETWORK + " scram-sha-256\n",
                StandardOpenOption.APPEND);
        return new Server(server.name(), address, server.port(), server.database(), server.user(), server.password());
    }

    /** Its data moves out of the cluster's directory, so that pdstart leaves it to us. */
    private BackEnd startBackEnd(BackEnd backEnd, int host) throws IOException {
        Path data = Files.move(
                local.scratch("servers/" + backEnd.name()), directoryOf(host).resolve("data"));
        Server server = listenOn(backEnd.server(), Namespaces.address(host), data);
        String postgres = local.scratch("postgresql/bin/postgres").toString();
        launch(
                host,
                new ProcessBuilder(
                        "unshare", "-U", postgres, "-D", data.toString(), "-p", Integer.toString(server.port())),
                "postgres.log");
        WorkerSettings worker = backEnd.worker();
        return new BackEnd(
                server,
                new WorkerSettings(
                        worker.server(),
                        server.host(),
                        0,
                        worker.connections(),
                        worker.spoolDirectory(),
                        data,
                        worker.inputDirectories(),
                        null,
                        "",
                        worker.inputUrls()));
    }

    private Process launch(int host, ProcessBuilder program, String log) throws IOException {
        Process process = hosts.on(host, program)
                .redirectErrorStream(true)
                .redirectOutput(directoryOf(host).resolve(log).toFile())
                .start();
        processes.add(process);
        return process;
    }

    /** Every worker that runs reads, so a host that is not to count must have none. */
    void startWorkersUpTo(int lastHost) throws IOException {
        boolean first = workerPids.isEmpty();
        for (int host = workerPids.size() + 1; host <= lastHost; host++) {
            ProcessBuilder worker = local.command("pdworker", List.of("--no-metrics", "BES" + host));
            worker.environment().put("PDDIR", directoryOf(host).toString());
            workerPids.add(launch(host, worker, "worker.log").pid());
            await(directoryOf(host).resolve("worker.log"), WorkerCommand.READY);
        }
        if (first) {
            run(local.command("pdstart", List.of())); // Now that there is a worker, it makes the class archive.
        }
    }

    List<Long> workerPids() {
        return workerPids;
    }

    private static void await(Path log, String text) throws IOException {
        long deadline = System.nanoTime() + START_PATIENCE.toNanos();
        while (!Files.readString(log).contains(text)) {
            if (System.nanoTime() - deadline > 0) {
                throw new IOException("a host did not start:\n" + Files.readString(log));
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
        }
    }

    private static void run(ProcessBuilder program) throws IOException {
        Running.all(List.of(program));
    }

    /** The workers first, since a server waits for its clients. */
    @Override
    public void close() {
        for (int i = processes.size() - 1; i >= 0; i--) {
            processes.get(i).destroy();
        }
        processes.forEach(process -> process.onExit().join());
    }
}
