package io.paraload.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@CommandLine.Command(
        name = "benchmarks/run",
        sortOptions = false,
        mixinStandardHelpOptions = true,
        showDefaultValues = true,
        description = "Loads the same files with Paraload and its peers, and fails if their contents differ.",
        footer = {
            "",
            "--no-build, as the first argument, uses the last build.",
            "benchmarks/run jmh [JMH options] runs the microbenchmarks instead."
        })
final class SideBySide implements Callable<Integer> {
    @Parameters(paramLabel = "CASE", description = "Any of ${COMPLETION-CANDIDATES}, in either case.")
    private List<Case> cases = List.of(Case.DIRECT, Case.PARTITIONED);

    @Option(
            names = "--all",
            description = "Run every case. tenfold and growth need 25 GB of disk each, and scale and growth need root.")
    private boolean all;

    @Option(names = "--shapes", description = "Run the cases from partitioned to two-direct.")
    private boolean shapes;

    @Option(
            names = "--only",
            paramLabel = "REGEX",
            description =
                    "Run only the contenders whose names contain a match, in either case, such as 'direct|^psql'.")
    private String only = "";

    @Option(
            names = "--baseline",
            paramLabel = "DIR",
            description = "Another distribution of Paraload, whose --db then runs beside ours through COPY.")
    private @Nullable Path baseline;

    @Option(names = "--scale", description = "TPC-H's scale factor; 1 is 754 MB.")
    private double scale = 1;

    @Option(names = "--rounds", description = "How often each contender runs. The median counts.")
    private int roundCount = 3;

    @Option(
            names = "--link-mbits",
            paramLabel = "N",
            description = "The cap on each host's link in the case scale, in Mbit/s.")
    private int linkMegabits = 14;

    @Option(names = "--directory", description = "For the input files, which are kept, and the clusters.")
    private Path directory = Path.of(System.getProperty("java.io.tmpdir"), "paraload-benchmark");

    @Option(names = "--postgresql", paramLabel = "DIR", description = "As for pdinit.")
    private @Nullable Path postgresql;

    @Option(
            names = "--chart",
            paramLabel = "FILE.svg",
            description = "Draw the cases up to db there, except small; or without any of those, the case scale.")
    private @Nullable Path chartFile;

    private final Report report = new Report();
    private final List<Report.Section> charted = new ArrayList<>();

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new SideBySide())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .execute(arguments));
    }

    @Override
    public Integer call() {
        try {
            if (scale <= 0 || roundCount < 1 || linkMegabits < 1) {
                throw new IOException("--scale, --rounds and --link-mbits must be above 0");
            }
            if (baseline != null && !Files.isExecutable(baseline.resolve("bin/pdparaload"))) {
                throw new IOException("--baseline takes a directory that holds bin/pdparaload");
            }
            runCases(
                    chosenCases(),
                    Pattern.compile(only, Pattern.CASE_INSENSITIVE).asPredicate());
            if (report.failureCount() > 0) {
                throw new IOException("contenders that failed: " + report.failureCount());
            }
            return 0;
        } catch (IOException | SQLException | PatternSyntaxException failure) {
            System.err.println("benchmarks/run: " + failure.getMessage());
            return 1;
        }
    }

    private List<Case> chosenCases() {
        Stream<Case> named =
                all || shapes ? Stream.of(Case.values()).filter(each -> all || each.isShape()) : cases.stream();
        return named.map(each -> each == Case.COPY ? Case.PARTITIONED : each)
                .distinct()
                .toList();
    }

    private void runCases(List<Case> chosen, Predicate<String> contenders) throws IOException, SQLException {
        Inputs inputs = new Inputs(Files.createDirectories(directory).toRealPath());
        System.out.println("Scale " + scale + ", " + Runtime.getRuntime().availableProcessors() + " cores, Java "
                + Runtime.version().feature() + ", median of " + roundCount + ".");
        Map<Setup, List<Case>> bySetup = new LinkedHashMap<>();
        for (Case each : chosen) {
            if (each.setup != null) {
                bySetup.computeIfAbsent(each.setup, setup -> new ArrayList<>()).add(each);
            }
        }
        Path commands = Path.of(System.getProperty("paraload.bin"));
        Path otherCommands = baseline == null ? null : baseline.toAbsolutePath().resolve("bin");
        for (Map.Entry<Setup, List<Case>> group : bySetup.entrySet()) {
            try (BenchCluster cluster = new BenchCluster(commands, group.getKey(), inputs.directory())) {
                cluster.start(postgresql);
                ClassCaches.fill(
                        cluster, inputs, otherCommands == null ? List.of(commands) : List.of(commands, otherCommands));
                Race race = new Race(cluster, roundCount, contenders, report);
                for (Case each : group.getValue()) {
                    run(
                            each,
                            new Shapes(cluster, inputs, scale, race, otherCommands),
                            new Cases(cluster, inputs, scale, race));
                }
            }
        }
        ScaleOut scaleOut = new ScaleOut(commands, inputs, scale, linkMegabits, roundCount, report);
        if (chosen.contains(Case.SCALE)) {
            Report.Section byHosts = scaleOut.byHosts();
            if (charted.isEmpty()) {
                charted.add(byHosts);
            }
        }
        if (chosen.contains(Case.GROWTH)) {
            scaleOut.bySize();
        }
        if (chosen.contains(Case.SPLITTER)) {
            report.add("The splitter alone", new SplitterRace(inputs.plain(scale), roundCount).run());
        }
        if (chartFile != null) {
            Files.writeString(chartFile, Chart.of(charted));
        }
    }

    private void run(Case chosen, Shapes shape, Cases other) throws IOException, SQLException {
        int first = report.sections().size();
        switch (chosen) {
            case PARTITIONED, COPY, DIRECT, TWO_PARTITIONED, TWO_DIRECT -> shape.partitioned();
            case PLAIN, DIRECT_PLAIN -> shape.plain();
            case KEYED -> shape.keyed();
            case EVENTS -> shape.madeUp(MadeUp.EVENTS, "Events");
            case WIDE -> shape.madeUp(MadeUp.WIDE, "Wide");
            case GZIP -> shape.compressed(Packing.GZIP);
            case ZSTD -> shape.compressed(Packing.ZSTD);
            case APPEND, TWO_APPEND -> shape.append();
            case SMALL -> shape.small();
            case INDEXED -> other.indexed();
            case SJIS -> other.japanese();
            case DB -> other.database();
            case FORMATS -> other.formats();
            case TEXT -> other.text();
            case PARQUET -> other.load().parquet();
            case CREATE -> other.load().create(Exports.Format.CSV);
            case CREATE_PARQUET -> other.load().create(Exports.Format.PARQUET);
            case FILES -> other.load().files(Exports.Format.CSV);
            case FILES_PARQUET -> other.load().files(Exports.Format.PARQUET);
            case SLICE -> other.slice();
            case RDAREAS -> other.rdareas();
            case TENFOLD -> other.tenfold();
            case READERS -> shape.readers();
            case SCALE, GROWTH, SPLITTER -> throw new IllegalArgumentException(chosen + " needs no local cluster");
        }
        if (chosen.isCharted()) {
            charted.add(report.sections().get(first));
        }
    }
}
