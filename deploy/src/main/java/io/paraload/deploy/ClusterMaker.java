package io.paraload.deploy;

import io.paraload.cli.Refusal;
import io.paraload.cli.cluster.BackEnd;
import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.cluster.MetricsAddress;
import io.paraload.cli.internal.rdarea.SystemRdareaFile;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.sql.RdareaStatement;
import io.paraload.format.TextEncoding;
import io.paraload.protocol.Network;
import io.paraload.protocol.Timeouts;
import io.paraload.worker.WorkerSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fills an empty directory with a cluster, and empties it again if that fails. */
final class ClusterMaker {
    /** Two workers with this many, and their spares, fit in a server's 100. */
    private static final int WORKER_CONNECTIONS = 32;

    static final String FRONT_END = "FES1";

    record Shape(
            List<String> servers,
            List<Rdarea> rdareas,
            List<RdareaStatement.CreateSystem> systemRdareas,
            TextEncoding encoding,
            String walLevel,
            @Nullable Path postgresql,
            List<Path> inputDirectories,
            List<String> inputUrls) {}

    private final ClusterDirectory directory;
    private final Shape shape;
    private final Loopback ports = new Loopback();

    ClusterMaker(ClusterDirectory directory, Shape shape) {
        this.directory = directory;
        this.shape = shape;
    }

    void make() throws Refusal, IOException, SQLException, InterruptedException {
        Files.createDirectories(directory.root());
        directory.exclusively(() -> {
            if (Files.exists(Cluster.fileIn(directory.root()))) {
                throw new Refusal("another pdinit has just made a cluster in " + directory.root());
            }
            boolean made = false;
            try {
                Files.setPosixFilePermissions(directory.root(), PosixFilePermissions.fromString("rwx------"));
                fill();
                made = true;
            } finally {
                if (!made) {
                    empty(directory.root());
                }
            }
        });
    }

    private void fill() throws Refusal, IOException, SQLException, InterruptedException {
        PostgresPrograms programs = new PostgresPrograms(directory.postgresql());
        if (shape.postgresql() == null) {
            programs.unpackBundled();
        } else {
            programs.linkTo(shape.postgresql());
        }
        programs.check();
        LocalKafka kafka = new LocalKafka(directory);
        Cluster cluster = new Cluster(
                directory.root(),
                shape.encoding(),
                kafka.configure(ports),
                server(FRONT_END, ports),
                backEnds(),
                shape.rdareas(),
                new Network(Timeouts.DEFAULT, null, false),
                Cluster.DEFAULT_KEPT_LOADS);
        kafka.format();
        new LocalServer(directory, cluster.frontEnd()).create(LocalServer.FRONT_END_SETTINGS);
        for (BackEnd backEnd : cluster.backEnds()) {
            new LocalServer(directory, backEnd.server()).create(LocalServer.backEndSettings(shape.walLevel()));
        }
        SystemRdareaFile.write(directory.root(), shape.systemRdareas());
        cluster.write(); // Last, since this file is what says that there is a cluster.
    }

    private static Server server(String name, Loopback ports) throws Refusal {
        return new Server(name, Loopback.HOST, ports.freePort(), "postgres", "paraload", Secrets.password());
    }

    private List<BackEnd> backEnds() throws Refusal {
        List<BackEnd> backEnds = new ArrayList<>();
        for (String name : shape.servers()) {
            backEnds.add(
                    backEnd(name, directory, ports, shape.walLevel(), shape.inputDirectories(), shape.inputUrls()));
        }
        return backEnds;
    }

    static BackEnd backEnd(
            String name,
            ClusterDirectory directory,
            Loopback ports,
            String walLevel,
            List<Path> inputDirectories,
            List<String> inputUrls)
            throws Refusal {
        WorkerSettings worker = new WorkerSettings(
                name,
                Loopback.HOST,
                0,
                WORKER_CONNECTIONS,
                directory.spool(name),
                directory.serverData(name),
                inputDirectories,
                walLevel.equals("minimal") ? null : LocalStaging.NAME,
                "",
                inputUrls);
        return new BackEnd(server(name, ports), worker, new MetricsAddress(Loopback.HOST, ports.freePort()));
    }

    /** A link to an installed PostgreSQL is removed, not followed. */
    static void empty(Path directory) throws IOException {
        Path root = directory.toRealPath();
        try (Stream<Path> tree = Files.walk(root)) {
            for (Path path : tree.skip(1).sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(path);
            }
        }
    }
}
