package io.paraload.cli.internal;

import static io.paraload.api.internal.LoadSettings.checkRange;

import io.paraload.api.Loader;
import io.paraload.api.internal.LoadSettings;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.internal.ReadOptions;
import io.paraload.protocol.message.ReadPlan;
import io.paraload.protocol.message.StorePath;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how a load reads, stores and commits, which every load command has. */
public final class RunOptions {
    private static final int MAX_CHUNK_BYTES = 64 << 20;
    private static final long MAX_RANGE_BYTES = 1L << 40;

    @Option(
            names = "--connections",
            paramLabel = "N",
            description = "With --db, the maximum number of loading connections per server. Default: up to 16.")
    private @Nullable Integer connections;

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
            description = "all, the default, commits every partition or none. each commits those that succeed.")
    private String commit = "all";

    @Option(names = "--resume", description = "Load only what the table's last load did not commit.")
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
            description = "How much a thread reads at a time. Default: 512 KiB to 8 MiB, by the number of partitions.")
    private @Nullable Integer chunkBytes;

    public RunOptions() {}

    /** {@code ownDatabase} unless the table is on a cluster. */
    public void check(boolean ownDatabase, List<String> mistakes) {
        checkRange(mistakes, "--chunk-bytes", chunkBytes, 1, MAX_CHUNK_BYTES);
        if (connections != null && !ownDatabase) {
            mistakes.add("--connections is for --db; cluster.json gives those of a cluster's workers");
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

    public void applyTo(Loader.Builder load, boolean ownDatabase) {
        load.commitEach(commit.equals("each")).resume(resume);
        Optional.ofNullable(connections).ifPresent(load::connections);
        Optional.ofNullable(threadCount).ifPresent(load::threads);
        Optional.ofNullable(lockWaitSeconds).map(Duration::ofSeconds).ifPresent(load::lockWait);
        LoadSettings settings = load.settings();
        settings.chunkBytes = chunkBytes == null ? 0 : chunkBytes;
        settings.stagingTablespace = stagingTablespace;
        settings.path = path();
        settings.readOptions = ownDatabase ? ReadOptions.COMMAND : readOptions();
    }

    public LoadRequest.Committing committing() {
        return new LoadRequest.Committing(commit.equals("each"), resume);
    }

    public StorePath path() {
        return switch (path) {
            case "copy" -> StorePath.STORE_PATH_COPY;
            case "direct" -> StorePath.STORE_PATH_DIRECT;
            default -> StorePath.STORE_PATH_AUTO;
        };
    }

    /** The option that rules out the direct path, or "". */
    public String copyReason() {
        return path.equals("copy") ? "--path copy was given" : "";
    }

    /** A word that {@link #check} refuses counts as auto. */
    private ReadOptions readOptions() {
        ReadOptions.Place place =
                switch (Objects.requireNonNullElse(readOn, "auto")) {
                    case "workers" -> ReadOptions.Place.WORKERS;
                    case "command" -> ReadOptions.Place.COMMAND;
                    default -> ReadOptions.Place.AUTO;
                };
        ReadPlan.Compression compression =
                switch (Objects.requireNonNullElse(compressRows, "auto")) {
                    case "on" -> ReadPlan.Compression.COMPRESSION_ON;
                    case "off" -> ReadPlan.Compression.COMPRESSION_OFF;
                    default -> ReadPlan.Compression.COMPRESSION_AUTO;
                };
        return new ReadOptions(place, readOn != null, Objects.requireNonNullElse(rangeBytes, 0L), compression);
    }
}
