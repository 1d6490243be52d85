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
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@CommandLine.Command(
        name = "benchmarks/run",
        sortOptions = false,
        mixinStandardHelpOptions = true,
        showDefaultValues = true,
        description = "Loads TPC-H lineitem with Paraload and its peers, and fails if their contents differ.",
        footer = "%nbenchmarks/run jmh [JMH options] runs the microbenchmarks instead.")
final class SideBySide implements Callable<Integer> {
    private enum Case {
        DIRECT,
        COPY,
        INDEXED,
        SJIS,
        DB,
        FORMATS,
        TEXT,
        APPEND,
        SLICE,
        RDAREAS,
        TENFOLD,
        SPLITTER
    }

    @Parameters(paramLabel = "CASE", description = "Any of ${COMPLETION-CANDIDATES}, in either case.")
    private List<Case> cases = List.of(Case.DIRECT, Case.COPY);

    @Option(names = "--all", description = "Run every case. TENFOLD needs 25 GB of disk.")
    private boolean all;

    @Option(names = "--scale", description = "TPC-H's scale factor; 1 is 754 MB.")
    private double scale = 1;

    @Option(names = "--rounds", description = "How often each contender runs. The median counts.")
    private int roundCount = 3;

    @Option(names = "--directory", description = "For the input files, which are kept, and the clusters.")
    private Path directory = Path.of(System.getProperty("java.io.tmpdir"), "paraload-benchmark");

    @Option(names = "--postgresql", paramLabel = "DIR", description = "As for pdinit.")
    private @Nullable Path postgresql;

    @Option(names = "--chart", paramLabel = "FILE.svg", description = "Draw the first five cases there.")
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
            if (scale <= 0 || roundCount < 1) {
                throw new IOException("--scale and --rounds must be above 0");
            }
            runCases(all ? List.of(Case.values()) : cases.stream().distinct().toList());
            return 0;
        } catch (IOException | SQLException failure) {
            System.err.println("benchmarks/run: " + failure.getMessage());
            return 1;
        }
    }

    private void runCases(List<Case> chosen) throws IOException, SQLException {
        Inputs inputs = new Inputs(Files.createDirectories(directory).toRealPath());
        System.out.println("Scale " + scale + ", " + Runtime.getRuntime().availableProcessors() + " cores, Java "
                + Runtime.version().feature() + ", median of " + roundCount + ".");
        Map<List<String>, List<Case>> byCluster = new LinkedHashMap<>();
        chosen.stream()
                .filter(each -> each != Case.SPLITTER)
                .forEach(each -> byCluster
                        .computeIfAbsent(clusterOptions(each), options -> new ArrayList<>())
                        .add(each));
        for (Map.Entry<List<String>, List<Case>> group : byCluster.entrySet()) {
            try (BenchCluster cluster =
                    new BenchCluster(Path.of(System.getProperty("paraload.bin")), inputs.directory())) {
                cluster.start(
                        group.getKey(),
                        group.getValue().contains(Case.DB) || group.getValue().contains(Case.TEXT));
                for (Case each : group.getValue()) {
                    run(each, new Cases(cluster, inputs, scale, roundCount, report));
                }
            }
        }
        if (chosen.contains(Case.SPLITTER)) {
            report.add("The splitter alone", new SplitterRace(inputs.plain(scale), roundCount).run());
        }
        if (chartFile != null) {
            Files.writeString(chartFile, Chart.of(charted));
        }
    }

    private List<String> clusterOptions(Case chosen) {
        List<String> options = new ArrayList<>(
                switch (chosen) {
                    case DIRECT, INDEXED, FORMATS, RDAREAS, TENFOLD, SPLITTER ->
                        List.of("--rdareas=" + Cases.MANY_RDAREAS);
                    case COPY, APPEND, SLICE -> List.of("--wal-level=replica");
                    case DB, TEXT -> List.of("--wal-level=replica", "--rdareas=" + Lineitem.RANGE_COUNT);
                    case SJIS -> List.of("--encoding=Shift_JIS");
                });
        if (postgresql != null) {
            options.add("--postgresql=" + postgresql);
        }
        return options;
    }

    private void run(Case chosen, Cases on) throws IOException, SQLException {
        int first = report.sections().size();
        switch (chosen) {
            case DIRECT -> on.direct();
            case COPY -> on.copy();
            case INDEXED -> on.indexed();
            case SJIS -> on.japanese();
            case DB -> on.database();
            case FORMATS -> on.formats();
            case TEXT -> on.text();
            case APPEND -> on.append();
            case SLICE -> on.slice();
            case RDAREAS -> on.rdareas();
            case TENFOLD -> on.tenfold();
            case SPLITTER -> throw new IllegalArgumentException("the splitter needs no cluster");
        }
        if (chosen.compareTo(Case.DB) <= 0) {
            charted.add(report.sections().get(first));
        }
    }
}
