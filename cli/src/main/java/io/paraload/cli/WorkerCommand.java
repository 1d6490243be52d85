package io.paraload.cli;

import io.paraload.api.internal.LoadSettings;
import io.paraload.cli.cluster.BackEnd;
import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.cluster.MetricsAddress;
import io.paraload.cli.internal.InputOptions;
import io.paraload.cli.monitor.LogRotation;
import io.paraload.cli.monitor.MetricsServer;
import io.paraload.coordinator.ReturnCode;
import io.paraload.coordinator.internal.url.InputUrl;
import io.paraload.protocol.internal.Address;
import io.paraload.protocol.queue.KafkaTaskQueue;
import io.paraload.protocol.queue.QueueException;
import io.paraload.reader.internal.Reader;
import io.paraload.reader.internal.ReaderSettings;
import io.paraload.reader.internal.StandaloneReader;
import io.paraload.worker.Worker;
import io.paraload.worker.WorkerSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@CommandLine.Command(
        name = "pdworker",
        description = "Runs one worker in the foreground, until it is sent SIGTERM or Ctrl-C. "
                + "It then finishes the tasks that it has. The workers of one back end share its tasks.",
        footer = {
            "",
            "Examples:",
            "  pdworker BES1",
            "  pdworker --reader --host etl2.example.com --input-url s3://exports/"
        })
public final class WorkerCommand extends Command {
    /** Begins the line that a worker prints once it has its share of the tasks. */
    public static final String READY = "pdworker: ready";

    @Parameters(arity = "0..1", paramLabel = "SERVER", description = "The back end to serve, unless --reader is given.")
    private @Nullable String server;

    @Option(
            names = "--reader",
            description = "Only read the input of loads, and store nothing. It needs no database on its host.")
    private boolean readsOnly;

    @Mixin
    private InputOptions inputs = new InputOptions();

    @Option(
            names = "--advertise",
            paramLabel = "HOST[:PORT]",
            description = "Tell others to connect there, instead of where the worker listens.")
    private @Nullable String advertised;

    @Option(
            names = "--host",
            paramLabel = "HOST",
            description = "Listen for rows on this host, instead of the one in cluster.json.")
    private @Nullable String host;

    @Option(names = "--port", paramLabel = "N", description = "Listen for rows on this port; 0 is any free port.")
    private @Nullable Integer port;

    @Option(
            names = "--metrics-port",
            paramLabel = "N",
            description =
                    "Serve /metrics and /health on this port, instead of metricsPort in cluster.json; 0 is any free port.")
    private @Nullable Integer metricsPort;

    @Option(names = "--no-metrics", description = "Serve neither /metrics nor /health.")
    private boolean noMetrics;

    @Option(
            names = "--rotate-logs",
            paramLabel = "DIR",
            description =
                    "Rotate each *.log file in DIR at 10 MiB, and keep three copies. Write to them with >>, not >.")
    private @Nullable Path logDirectory;

    WorkerCommand() {}

    @Override
    protected ReturnCode run() throws Refusal, IOException, QueueException, InterruptedException {
        Cluster cluster = cluster();
        List<String> mistakes = new ArrayList<>();
        checkOptions(mistakes);
        Refusal.ifAny(mistakes);
        if (logDirectory != null) {
            new LogRotation(logDirectory, LogRotation.MAX_BYTES).start();
        }
        return server == null ? read(cluster) : serve(cluster, cluster.backEnd(server));
    }

    private void checkOptions(List<String> mistakes) {
        if (readsOnly == (server != null)) {
            mistakes.add("give either the back end to serve, or --reader; see pdworker --help");
        }
        if (readsOnly && metricsPort != null) {
            mistakes.add("--metrics-port does not go with --reader, which serves no metrics");
        }
        LoadSettings.checkRange(mistakes, "--port", port, 0, Character.MAX_VALUE);
        LoadSettings.checkRange(mistakes, "--metrics-port", metricsPort, 0, Character.MAX_VALUE);
        if (advertised != null && !Address.isValid(advertised)) {
            mistakes.add("--advertise " + Address.RULE);
        }
        if (logDirectory != null && !Files.isDirectory(logDirectory)) {
            mistakes.add("--rotate-logs takes a directory, and " + logDirectory + " is not one");
        }
        inputs.check(mistakes);
    }

    /** Unless it is told what it may read, that is what any worker in its cluster.json may. */
    private ReturnCode read(Cluster cluster) throws Refusal, IOException, QueueException, InterruptedException {
        List<WorkerSettings> models = inputs.isEmpty()
                ? cluster.backEnds().stream().map(BackEnd::worker).toList()
                : List.of();
        ReaderSettings settings = readerSettings(
                cluster,
                "",
                inputs.directoriesWith(models.stream()
                        .flatMap(model -> model.inputDirectories().stream())
                        .toList()),
                inputs.urlsWith(models.stream()
                        .flatMap(model -> model.inputUrls().stream())
                        .toList()));
        if (settings.inputDirectories().isEmpty() && settings.inputUrls().isEmpty()) {
            throw new Refusal(
                    "a reader needs something that it may read; give --input-directory DIR or --input-url PREFIX");
        }
        cluster.requireKafka();
        Address bound = new Address(Objects.requireNonNullElse(host, "127.0.0.1"), Objects.requireNonNullElse(port, 0));
        StandaloneReader reader = StandaloneReader.start(
                settings, bound, Objects.requireNonNullElse(advertised, ""), new KafkaTaskQueue(cluster.kafka()));
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            reader.close();
            out.println("pdworker: stopped");
        }));
        out.println(READY + " for reading at " + reader.address());
        Thread.currentThread().join(); // Ends only with the process.
        return ReturnCode.NORMAL;
    }

    private static ReaderSettings readerSettings(
            Cluster cluster, String server, List<Path> directories, List<String> urls) {
        return new ReaderSettings(
                server,
                directories,
                urls.stream().map(InputUrl::parse).toList(),
                cluster.network(),
                cluster.frontEnd().dataSource());
    }

    private ReturnCode serve(Cluster cluster, BackEnd backEnd)
            throws Refusal, IOException, QueueException, InterruptedException {
        WorkerSettings settings = settings(backEnd.worker());
        if (cluster.network().tls() == null
                && cluster.network().plainOffLoopback()
                && !Ports.isLoopback(settings.host())) {
            err.println("pdworker: rows cross the network unencrypted; add tls to cluster.json");
        }
        cluster.requireKafka();
        WorkerChecks.warningsOn(cluster).forEach(warning -> err.println("pdworker: " + warning));
        Caretaker caretaker = new Caretaker(cluster, backEnd.server());
        Worker worker = Worker.start(
                settings,
                cluster.network(),
                caretaker.dataSource(),
                cluster.servers().frontEnd().dataSource(),
                new KafkaTaskQueue(cluster.kafka()),
                caretaker::veto);
        ReaderSettings reading =
                readerSettings(cluster, backEnd.name(), settings.inputDirectories(), settings.inputUrls());
        worker.readWith((address, stores) -> new Reader(reading, address, stores));
        MetricsServer metrics = noMetrics ? null : serveMetrics(cluster, backEnd, worker);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(worker, metrics)));
        caretaker.makeRound(); // Which also upgrades the dictionary, if that is due.
        out.println(READY + " for " + backEnd.name() + " at " + worker.address());
        if (!worker.takesTasks()) {
            err.println("pdworker: it takes no tasks until it can store them; see pdls");
        }
        caretaker.run();
        return ReturnCode.NORMAL;
    }

    private WorkerSettings settings(WorkerSettings described) {
        return new WorkerSettings(
                described.server(),
                Objects.requireNonNullElse(host, described.host()),
                Objects.requireNonNullElse(port, described.port()),
                described.connections(),
                described.spoolDirectory(),
                described.dataDirectory(),
                inputs.directoriesWith(described.inputDirectories()),
                described.stagingTablespace(),
                Objects.requireNonNullElse(advertised, host == null && port == null ? described.advertised() : ""),
                inputs.urlsWith(described.inputUrls()));
    }

    /** Loads matter more than their metrics, so a worker that cannot serve those still works. */
    private @Nullable MetricsServer serveMetrics(Cluster cluster, BackEnd backEnd, Worker worker) {
        MetricsAddress address = new MetricsAddress(
                backEnd.metrics().host(),
                Objects.requireNonNullElse(metricsPort, backEnd.metrics().port()));
        try {
            MetricsServer metrics = MetricsServer.start(
                    address, backEnd.name(), worker, cluster.kafka().bootstrapServers());
            boolean moved = address.port() != 0 && address.port() != metrics.port();
            out.println("pdworker: /metrics and /health are served on " + metrics.url()
                    + (moved ? ", since port " + address.port() + " is taken" : ""));
            return metrics;
        } catch (IOException failure) {
            err.println("pdworker: cannot serve metrics on " + address.host() + ": " + failure.getMessage()
                    + "; see metricsHost in cluster.json");
            return null;
        }
    }

    private void stop(Worker worker, @Nullable MetricsServer metrics) {
        if (metrics != null) {
            metrics.noteStopping();
        }
        out.println("pdworker: taking no more tasks, and finishing those that are running");
        boolean drained = worker.drain();
        worker.close();
        out.println(
                drained
                        ? "pdworker: stopped"
                        : "pdworker: stopped at drainSeconds; its unfinished tasks go to other workers");
    }
}
