package io.paraload.cli.internal.load;

import io.paraload.api.Loader;
import io.paraload.api.internal.LoadSettings;
import io.paraload.cli.internal.CheckOptions;
import io.paraload.cli.internal.DialectOptions;
import io.paraload.coordinator.internal.detect.TextOptions;
import io.paraload.protocol.message.StorePath;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of {@code paraload load} that say what is loaded, and how. */
final class PlainOptions {
    @Option(names = "--create", description = "Create the table if it is missing, with types that fit every value.")
    boolean create;

    @Option(
            names = "--type",
            paramLabel = "COLUMN=TYPE",
            description = "With --create, a column's type in place of the inferred one; may be repeated.")
    Map<String, String> types = new LinkedHashMap<>();

    @Option(
            names = "--replace",
            description = "Replace the table's rows instead of appending. If the load fails, they stay.")
    private boolean replace;

    @Option(names = "--allow-empty", description = "Let --replace empty the table when the input has no rows.")
    private boolean allowEmpty;

    @Option(
            names = "--by-position",
            description = "Load the fields in the table's order, under a header that has other names.")
    private boolean byPosition;

    @Option(
            names = {"-s", "--delimiter"},
            paramLabel = "C",
            description = "The character between fields; \\t is a tab.")
    private @Nullable String separator;

    @Option(
            names = {"-r", "--first-line"},
            paramLabel = "N",
            description = "Skip the lines before this one.")
    private long firstLine = 1;

    @Mixin
    private DialectOptions dialect = new DialectOptions();

    @Mixin
    private CheckOptions checks = new CheckOptions();

    @Option(
            names = "--commit",
            paramLabel = "all|each",
            description = "With each, the partitions that succeed are committed when others fail. Default: all.")
    private String commit = "all";

    @Option(names = "--resume", description = "Load only what the table's last load did not commit.")
    private boolean resume;

    @Option(
            names = "--path",
            paramLabel = "auto|copy|direct",
            description = "direct writes the table's pages itself, on the database's host. Default: COPY.")
    private String path = "auto";

    @Option(
            names = "--staging-tablespace",
            paramLabel = "NAME",
            description = "With --path direct, the tablespace through which pages get into the WAL.")
    private @Nullable String stagingTablespace;

    @Option(
            names = "--connections",
            paramLabel = "N",
            description = "The most connections that write. Default: up to 16.")
    private @Nullable Integer connections;

    @Option(
            names = "--threads",
            paramLabel = "N",
            description = "Threads that read. Default: one for each core, up to 8.")
    private @Nullable Integer threadCount;

    @Option(
            names = "--lock-wait",
            paramLabel = "SECONDS",
            description = "How long to wait for queries that hold the table. Default: 180.")
    private @Nullable Integer lockWaitSeconds;

    void applyTo(Loader.Builder load, List<String> mistakes) {
        load.replace(replace)
                .allowEmpty(allowEmpty)
                .commitEach(commit.equals("each"))
                .resume(resume);
        dialect.applyTo(load, mistakes);
        checks.applyTo(load, false, false, mistakes);
        Optional.ofNullable(connections).ifPresent(load::connections);
        Optional.ofNullable(threadCount).ifPresent(load::threads);
        Optional.ofNullable(lockWaitSeconds).map(Duration::ofSeconds).ifPresent(load::lockWait);
        if (separator != null && separator.matches("(?s).|\\\\t")) {
            load.separator(separator.length() == 1 ? separator.charAt(0) : '\t');
        } else if (separator != null) {
            mistakes.add(LoadSettings.SEPARATOR_RULE);
        }
        LoadSettings settings = load.settings();
        settings.firstLine = firstLine;
        settings.otherHeader = byPosition ? TextOptions.OtherHeader.BY_POSITION : TextOptions.OtherHeader.REFUSED;
        settings.stagingTablespace = stagingTablespace;
        settings.path = path.equals("direct") ? StorePath.STORE_PATH_DIRECT : StorePath.STORE_PATH_COPY;
        settings.check(mistakes);
        check(settings, mistakes);
    }

    private void check(LoadSettings settings, List<String> mistakes) {
        if (firstLine < 1) {
            mistakes.add("--first-line takes 1 or more");
        }
        if (!commit.matches("all|each")) {
            mistakes.add("--commit takes all or each");
        }
        if (!path.matches("auto|copy|direct")) {
            mistakes.add("--path takes auto, copy or direct");
        }
        if (stagingTablespace != null && (!path.equals("direct") || stagingTablespace.isBlank())) {
            mistakes.add("--staging-tablespace takes the name of a tablespace, and needs --path direct");
        }
        if (!types.isEmpty() && !create) {
            mistakes.add("--type needs --create");
        }
        if (allowEmpty && !replace) {
            mistakes.add("--allow-empty needs --replace");
        }
        if (create && !settings.columns.isEmpty()) {
            mistakes.add(
                    "--columns maps fields to the columns of a table that exists, so it cannot be used with --create");
        }
    }
}
