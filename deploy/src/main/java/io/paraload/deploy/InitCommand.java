package io.paraload.deploy;

import io.paraload.cli.Command;
import io.paraload.cli.Refusal;
import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.internal.InputOptions;
import io.paraload.coordinator.ReturnCode;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.sql.RdareaStatement;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.format.TextEncoding;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "pdinit",
        sortOptions = false,
        description = "Makes a local cluster in PDDIR, or in ~/.paraload: a front end, back ends and a Kafka broker.",
        footer = {"", "Examples:", "  pdinit --servers 2 --rdareas 8", "  pdinit -d rdareas.txt --encoding Shift_JIS"})
final class InitCommand extends Command {
    static final int MAX_SERVERS = 16;
    private static final int MAX_RDAREAS = 1024;

    @Option(names = "--servers", paramLabel = "N", description = "Back ends, named BES1 and so on. Default: 2.")
    private @Nullable Integer serverCount;

    @Option(
            names = "--rdareas",
            paramLabel = "M",
            description = "RDAREAs, named RD1 and so on, assigned to the back ends round-robin. Default: 8.")
    private @Nullable Integer rdareaCount;

    @Option(
            names = "-d",
            paramLabel = "CONTROL-FILE",
            description =
                    "Instead of --servers and --rdareas: take the back ends and RDAREAs from the create rdarea statements in this file.")
    private @Nullable Path controlFile;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description =
                    "The encoding of input files: UTF-8, the default, Shift_JIS or EUC-JP. Text is stored as UTF-8.")
    private String encodingName = "UTF-8";

    @Option(
            names = "--wal-level",
            paramLabel = "minimal|replica",
            description =
                    "minimal, the default, is faster. replica logs every load, and allows standbys and archiving.")
    private String walLevel = "minimal";

    @Option(
            names = "--postgresql",
            paramLabel = "DIR",
            description = "Use the PostgreSQL whose programs are in DIR/bin, in place of the one included.")
    private @Nullable Path postgresql;

    @Mixin
    private InputOptions inputs = new InputOptions();

    private final Map<String, RdareaStatement.CreateSystem> systemRdareas = new LinkedHashMap<>();

    @Override
    protected ReturnCode run() throws Refusal, IOException, SQLException, InterruptedException {
        ClusterMaker.Shape shape = shape();
        Path root = clusterDirectory();
        requireVacant(root);
        new ClusterMaker(new ClusterDirectory(root), shape).make();
        out.println("Made a cluster in " + root + ": "
                + (controlFile == null
                        ? range(shape.servers()) + ", "
                                + range(shape.rdareas().stream()
                                        .map(Rdarea::name)
                                        .toList())
                        : shape.rdareas().size() + " of its RDAREAs on " + String.join(" and ", shape.servers()))
                + ", input in " + shape.encoding().label() + ". pdstart starts it.");
        return ReturnCode.NORMAL;
    }

    private ClusterMaker.Shape shape() throws Refusal, SQLException {
        List<String> mistakes = new ArrayList<>();
        Optional<TextEncoding> encoding = TextEncoding.named(encodingName);
        if (controlFile != null && (serverCount != null || rdareaCount != null)) {
            mistakes.add("-d names the back ends and RDAREAs, so it does not go with --servers or --rdareas");
        }
        if (serverCount != null && (serverCount < 1 || serverCount > MAX_SERVERS)) {
            mistakes.add("--servers takes 1 to " + MAX_SERVERS + ", not " + serverCount);
        }
        if (rdareaCount != null && (rdareaCount < 1 || rdareaCount > MAX_RDAREAS)) {
            mistakes.add("--rdareas takes 1 to " + MAX_RDAREAS + ", not " + rdareaCount);
        }
        if (encoding.isEmpty()) {
            mistakes.add("--encoding takes UTF-8, Shift_JIS or EUC-JP, not " + encodingName);
        }
        if (!walLevel.matches("minimal|replica")) {
            mistakes.add("--wal-level takes minimal or replica, not " + walLevel);
        }
        inputs.check(mistakes);
        Refusal.ifAny(mistakes);
        if (controlFile != null) {
            List<Rdarea> rdareas = read(controlFile, encoding.orElseThrow());
            return shapeOf(serversOf(rdareas), rdareas, encoding.orElseThrow());
        }
        List<String> servers = IntStream.rangeClosed(1, Objects.requireNonNullElse(serverCount, 2))
                .mapToObj(number -> "BES" + number)
                .toList();
        List<Rdarea> rdareas = IntStream.range(0, Objects.requireNonNullElse(rdareaCount, 8))
                .mapToObj(index -> new Rdarea("RD" + (index + 1), servers.get(index % servers.size())))
                .toList();
        return shapeOf(servers, rdareas, encoding.orElseThrow());
    }

    private ClusterMaker.Shape shapeOf(List<String> servers, List<Rdarea> rdareas, TextEncoding encoding) {
        return new ClusterMaker.Shape(
                servers,
                rdareas,
                List.copyOf(systemRdareas.values()),
                encoding,
                walLevel,
                postgresql,
                inputs.directoriesWith(List.of()),
                inputs.urlsWith(List.of()));
    }

    private List<Rdarea> read(Path file, TextEncoding encoding) throws Refusal, SQLException {
        Map<String, Rdarea> rdareas = new LinkedHashMap<>();
        RdareaScript script;
        try {
            script = RdareaScript.read(file, encoding);
        } catch (Refusal unreadable) {
            throw unreadable.getCause() != null
                    ? unreadable
                    : new Refusal(
                            unreadable.getMessage()
                                    + "\nif your data is in Shift JIS or EUC-JP, say so now, with --encoding",
                            unreadable);
        }
        script.run(List.of(), statement -> {
            if (statement instanceof RdareaStatement.Needless needless) {
                out.println("Skipped: " + needless.reason() + ".");
            } else if (statement instanceof RdareaStatement.CreateSystem system) {
                requireUnused(system.rdarea().name(), rdareas);
                systemRdareas.put(system.rdarea().name(), system);
                out.println("Skipped: " + system.rdarea().name()
                        + " would hold the dictionary, which is stored on the front end. Commands accept its name.");
            } else if (statement instanceof RdareaStatement.Create create) {
                requireUnused(create.rdarea().name(), rdareas);
                rdareas.put(create.rdarea().name(), create.rdarea());
                if (!create.users().isEmpty()) {
                    err.println(
                            "pdinit: " + create.rdarea().name()
                                    + " is for all users; to restrict it, use pddef to run GRANT RDAREA for its users and REVOKE RDAREA for PUBLIC");
                }
            } else {
                throw new SqlError(SqlError.Kind.UNSUPPORTED, "remove rdarea and initialize rdarea are for pdmod");
            }
        });
        List<Rdarea> all = List.copyOf(rdareas.values());
        if (all.isEmpty()
                || all.size() > MAX_RDAREAS
                || serversOf(all).size() > MAX_SERVERS
                || serversOf(all).contains(ClusterMaker.FRONT_END)) {
            throw new Refusal(file + " must make 1 to " + MAX_RDAREAS + " RDAREAs for users, on at most " + MAX_SERVERS
                    + " servers, none of them named " + ClusterMaker.FRONT_END);
        }
        return all;
    }

    private void requireUnused(String name, Map<String, Rdarea> rdareas) throws SqlError {
        if (rdareas.containsKey(name) || systemRdareas.containsKey(name)) {
            throw new SqlError(SqlError.Kind.ALREADY_DEFINED, "there is already an RDAREA " + name);
        }
    }

    private static List<String> serversOf(List<Rdarea> rdareas) {
        return rdareas.stream().map(Rdarea::server).distinct().toList();
    }

    private static void requireVacant(Path root) throws Refusal, IOException {
        if (Files.exists(Cluster.fileIn(root))) {
            throw new Refusal("there is already a cluster in " + root
                    + "; pdstart starts it, and pdls checks it. To make another, set PDDIR to a new directory");
        }
        if (Files.exists(root) && !Files.isDirectory(root)) {
            throw new Refusal(root + " is not a directory; set PDDIR to a new or empty one");
        }
        try (Stream<Path> entries = Files.exists(root) ? Files.list(root) : Stream.empty()) {
            if (entries.findAny().isPresent()) {
                throw new Refusal(root + " is not empty; set PDDIR to a new or empty directory");
            }
        }
    }

    private static String range(List<String> names) {
        return names.get(0) + (names.size() > 1 ? " to " + names.get(names.size() - 1) : "");
    }
}
