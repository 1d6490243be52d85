package io.paraload.cli.load;

import static io.paraload.api.internal.LoadSettings.checkRange;

import io.paraload.api.Loader;
import io.paraload.api.internal.LoadSettings;
import io.paraload.cli.internal.control.ControlFileParser;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.internal.ReadOptions;
import io.paraload.protocol.message.ReadPlan;
import io.paraload.protocol.message.StorePath;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that shape a load. Short ones are HiRDB's, and long ones ours. */
final class LoadOptions {
    /** pdload's other options, which are refused by name. */
    static final Map<Character, String> UNSUPPORTED = Map.of(
            'f', "tape input",
            'u', "another user, whom pdparaload takes from PDUSER and only pdload from -u",
            'E', "memory databases");

    private static final int MAX_CHUNK_BYTES = 64 << 20;
    private static final long MAX_RANGE_BYTES = 1L << 40;

    @Option(names = "-d", description = "Replace the table's rows. Without it, rows are added.")
    private boolean replace;

    @Option(
            names = "-s",
            paramLabel = "C",
            description = "The separator: one character, or \\t. Default: a comma, or for --input what is detected.")
    private @Nullable String separator;

    @Option(names = "-r", paramLabel = "LINE", description = "Begin at this line; -r 2 skips a header.")
    private @Nullable Long firstLine;

    @Option(
            names = "-i",
            paramLabel = "c|s|n|x",
            description =
                    "c, the default, builds indexes after the rows, and fails on a duplicate key. s rejects only that row. n and x leave indexes to pdrorg.")
    private String indexMode = "c";

    @Option(
            names = "-l",
            paramLabel = "a|p|n",
            description =
                    "a allows the direct path only where its pages are logged; p, the default, and n allow it anywhere.")
    private String logMode = "p";

    @Option(
            names = "--path",
            paramLabel = "auto|copy|direct",
            description =
                    "How rows are stored. auto, the default, writes pages directly wherever that is safe on a cluster, and uses COPY with --db.")
    private String path = "auto";

    @Option(
            names = "--staging-tablespace",
            paramLabel = "NAME",
            description =
                    "With --db and --path direct, the tablespace through which pages are logged. Needed unless wal_level is minimal.")
    private @Nullable String stagingTablespace;

    @Option(
            names = "--commit",
            paramLabel = "all|each",
            description = "all, the default, commits every RDAREA or none. each commits those that succeed.")
    private String commit = "all";

    @Option(names = "--resume", description = "Load only the RDAREAs that the table's last load did not commit.")
    private boolean resume;

    @Option(
            names = "--lock-wait",
            paramLabel = "SECONDS",
            description = "How long to wait for queries that hold the table. Default: 180.")
    private @Nullable Integer lockWaitSeconds;

    @Option(
            names = "--read-on",
            paramLabel = "auto|workers|command",
            description =
                    "Who reads the input on a cluster. auto, the default, leaves that to the workers if they see the same input and it is 64 MiB or more.")
    private @Nullable String readOn;

    @Option(
            names = "--range-bytes",
            paramLabel = "N",
            description =
                    "How much of a file a worker is given to read at a time. Default: 512 KiB to 1 GiB, by what is left.")
    private @Nullable Long rangeBytes;

    @Option(
            names = "--compress-rows",
            paramLabel = "auto|on|off",
            description =
                    "Whether workers that read compress the rows that they send each other. auto, the default, does so while they have time to spare.")
    private @Nullable String compressRows;

    @Option(
            names = "--threads",
            paramLabel = "N",
            description = "Threads that split the input. Default: one for each core, up to 8.")
    private @Nullable Integer threadCount;

    @Option(
            names = "--chunk-bytes",
            paramLabel = "N",
            description = "How much a thread reads at a time. Default: 512 KiB to 8 MiB, by the number of RDAREAs.")
    private @Nullable Integer chunkBytes;

    void check(@Nullable Long startIntervalMillis, boolean ownDatabase, List<String> mistakes) {
        checkRange(mistakes, "-I", startIntervalMillis, 10, 600_000);
        checkRange(mistakes, "-r", firstLine, 2, ControlFileParser.MAX_UNSIGNED);
        checkRange(mistakes, "--chunk-bytes", chunkBytes, 1, MAX_CHUNK_BYTES);
        if (separator != null && separator.length() != 1 && !separator.equals("\\t")) {
            mistakes.add(LoadSettings.SEPARATOR_RULE);
        }
        if (!indexMode.matches("[csnx]")) {
            mistakes.add("-i takes c, s, n or x");
        }
        if (ownDatabase && defersIndexes()) {
            mistakes.add("-i " + indexMode + " is for a cluster, whose dictionary can build the indexes again");
        }
        if (rejectsDuplicates() && path.equals("direct")) {
            mistakes.add("--path direct is not safe here: -i s needs the server to check each row's key");
        }
        if (!logMode.matches("[apn]")) {
            mistakes.add("-l takes a, p or n");
        }
        if (!path.matches("auto|copy|direct")) {
            mistakes.add("--path takes auto, copy or direct");
        }
        checkRange(mistakes, "--range-bytes", rangeBytes, 1, MAX_RANGE_BYTES);
        if (readOn != null && !readOn.matches("auto|workers|command")) {
            mistakes.add("--read-on takes auto, workers or command");
        } else if (ownDatabase && ("workers".equals(readOn) || rangeBytes != null)) {
            mistakes.add(
                    "--read-on workers and --range-bytes are for a cluster; with --db, the command reads the input");
        }
        if (compressRows != null && !compressRows.matches("auto|on|off")) {
            mistakes.add("--compress-rows takes auto, on or off");
        } else if (compressRows != null && ownDatabase) {
            mistakes.add("--compress-rows is for a cluster; with --db, no rows pass between workers");
        }
        if (!commit.matches("all|each")) {
            mistakes.add("--commit takes all or each");
        }
        if (stagingTablespace != null && !ownDatabase) {
            mistakes.add(
                    "--staging-tablespace is for --db; cluster.json gives the stagingTablespace of a cluster's workers");
        } else if (stagingTablespace != null && !path.equals("direct")) {
            mistakes.add("--staging-tablespace needs --path direct");
        } else if (stagingTablespace != null && stagingTablespace.isBlank()) {
            mistakes.add("--staging-tablespace takes the name of a tablespace");
        }
    }

    void applyTo(Loader.Builder load, @Nullable Long startIntervalMillis) {
        load.replace(replace).allowEmpty(true).commitEach(commit.equals("each")).resume(resume);
        if (separator != null) {
            load.separator(separator.length() == 1 ? separator.charAt(0) : '\t');
        }
        if (lockWaitSeconds != null) {
            load.lockWait(Duration.ofSeconds(lockWaitSeconds));
        }
        if (threadCount != null) {
            load.threads(threadCount);
        }
        LoadSettings settings = load.settings();
        settings.firstLine = firstLine == null ? 1 : firstLine;
        settings.chunkBytes = chunkBytes == null ? 0 : chunkBytes;
        settings.startInterval = startIntervalMillis == null ? null : Duration.ofMillis(startIntervalMillis);
        settings.needsLog = logMode.equals("a");
        settings.stagingTablespace = stagingTablespace;
        settings.path = !copyReason().isEmpty()
                ? StorePath.STORE_PATH_COPY
                : path.equals("direct") ? StorePath.STORE_PATH_DIRECT : StorePath.STORE_PATH_AUTO;
    }

    /** For a cluster. */
    ReadOptions readOptions() {
        ReadOptions.Place place =
                readOn == null ? ReadOptions.Place.AUTO : ReadOptions.Place.valueOf(readOn.toUpperCase(Locale.ROOT));
        ReadPlan.Compression compression =
                switch (Objects.requireNonNullElse(compressRows, "auto")) {
                    case "on" -> ReadPlan.Compression.COMPRESSION_ON;
                    case "off" -> ReadPlan.Compression.COMPRESSION_OFF;
                    default -> ReadPlan.Compression.COMPRESSION_AUTO;
                };
        return new ReadOptions(place, readOn != null, Objects.requireNonNullElse(rangeBytes, 0L), compression);
    }

    boolean defersIndexes() {
        return indexMode.matches("[nx]");
    }

    boolean replaces() {
        return replace;
    }

    String logMode() {
        return logMode;
    }

    boolean rejectsDuplicates() {
        return indexMode.equals("s");
    }

    LoadRequest.Committing committing() {
        return new LoadRequest.Committing(commit.equals("each"), resume);
    }

    /** The option that rules out the direct path, or "". */
    String copyReason() {
        return path.equals("copy") ? "--path copy was given" : rejectsDuplicates() ? "-i s was given" : "";
    }
}
