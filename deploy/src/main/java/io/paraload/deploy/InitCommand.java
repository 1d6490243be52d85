package io.paraload.deploy;

import io.paraload.cli.Command;
import io.paraload.cli.Refusal;
import io.paraload.cli.cluster.Cluster;
import io.paraload.coordinator.ReturnCode;
import io.paraload.format.TextEncoding;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "pdinit",
        sortOptions = false,
        description = "Makes a local cluster in PDDIR, or in ~/.paraload: a front end, back ends and a Kafka broker.",
        footer = {"", "Example:", "  pdinit --servers 2 --rdareas 8 --encoding Shift_JIS"})
final class InitCommand extends Command {
    static final int MAX_SERVERS = 16;
    private static final int MAX_RDAREAS = 1024;

    @Option(names = "--servers", paramLabel = "N", description = "Back ends, named BES1 and so on. Default: 2.")
    private int serverCount = 2;

    @Option(
            names = "--rdareas",
            paramLabel = "M",
            description = "RDAREAs, named RD1 and so on, dealt out to the back ends in turn. Default: 8.")
    private int rdareaCount = 8;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description = "That of input files: UTF-8, the default, Shift_JIS or EUC-JP. Text is stored as UTF-8.")
    private String encodingName = "UTF-8";

    @Option(
            names = "--wal-level",
            paramLabel = "minimal|replica",
            description = "minimal, the default, allows the direct path; replica allows standbys and archiving.")
    private String walLevel = "minimal";

    @Option(
            names = "--postgresql",
            paramLabel = "DIR",
            description = "Use the PostgreSQL whose programs are in DIR/bin, in place of the one included.")
    private @Nullable Path postgresql;

    @Option(names = "-d", hidden = true)
    private @Nullable String statements;

    @Override
    protected ReturnCode run() throws Refusal, IOException, SQLException, InterruptedException {
        ClusterMaker.Shape shape = shape();
        Path root = clusterDirectory();
        requireVacant(root);
        new ClusterMaker(new ClusterDirectory(root), shape).make();
        out.println("Made a cluster in " + root + ": " + range("BES", serverCount) + ", " + range("RD", rdareaCount)
                + ", input in " + shape.encoding().label() + ". pdstart starts it.");
        return ReturnCode.NORMAL;
    }

    private ClusterMaker.Shape shape() throws Refusal {
        List<String> mistakes = new ArrayList<>();
        Optional<TextEncoding> encoding = TextEncoding.named(encodingName);
        if (statements != null) {
            mistakes.add(
                    "the option -d (a file of create rdarea statements) is not supported; use --rdareas, or pdmod -a once the cluster is up");
        }
        if (serverCount < 1 || serverCount > MAX_SERVERS) {
            mistakes.add("--servers takes 1 to " + MAX_SERVERS + ", not " + serverCount);
        }
        if (rdareaCount < 1 || rdareaCount > MAX_RDAREAS) {
            mistakes.add("--rdareas takes 1 to " + MAX_RDAREAS + ", not " + rdareaCount);
        }
        if (encoding.isEmpty()) {
            mistakes.add("--encoding takes UTF-8, Shift_JIS or EUC-JP, not " + encodingName);
        }
        if (!walLevel.matches("minimal|replica")) {
            mistakes.add("--wal-level takes minimal or replica, not " + walLevel);
        }
        Refusal.ifAny(mistakes);
        return new ClusterMaker.Shape(serverCount, rdareaCount, encoding.orElseThrow(), walLevel, postgresql);
    }

    private static void requireVacant(Path root) throws Refusal, IOException {
        if (Files.exists(Cluster.fileIn(root))) {
            throw new Refusal("there is already a cluster in " + root
                    + "; set PDDIR to another directory, or run pdstop and delete this one with all its data");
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

    private static String range(String prefix, int count) {
        return prefix + "1" + (count > 1 ? " to " + prefix + count : "");
    }
}
