package io.paraload.cli.load;

import static io.paraload.api.internal.LoadSettings.checkRange;

import io.paraload.api.Loader;
import io.paraload.api.internal.LoadSettings;
import io.paraload.cli.internal.RunOptions;
import io.paraload.cli.internal.control.ControlFileParser;
import io.paraload.coordinator.LoadRequest;
import io.paraload.protocol.message.StorePath;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that shape a load. Short ones are HiRDB's, and long ones ours. */
final class LoadOptions {
    /** pdload's other options, which are refused by name. */
    static final Map<Character, String> UNSUPPORTED = Map.of(
            'f', "tape input",
            'u', "another user, whom pdparaload takes from PDUSER and only pdload from -u",
            'E', "memory databases");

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

    @Mixin
    private RunOptions run = new RunOptions();

    void check(@Nullable Long startIntervalMillis, boolean ownDatabase, List<String> mistakes) {
        checkRange(mistakes, "-I", startIntervalMillis, 10, 600_000);
        checkRange(mistakes, "-r", firstLine, 2, ControlFileParser.MAX_UNSIGNED);

        if (separator != null && separator.length() != 1 && !separator.equals("\\t")) {
            mistakes.add(LoadSettings.SEPARATOR_RULE);
        }
        if (!indexMode.matches("[csnx]")) {
            mistakes.add("-i takes c, s, n or x");
        }
        if (ownDatabase && defersIndexes()) {
            mistakes.add("-i " + indexMode + " is for a cluster, whose dictionary can build the indexes again");
        }
        if (rejectsDuplicates() && run.path() == StorePath.STORE_PATH_DIRECT) {
            mistakes.add("--path direct is not safe here: -i s needs the server to check each row's key");
        }
        if (!logMode.matches("[apn]")) {
            mistakes.add("-l takes a, p or n");
        }
        run.check(ownDatabase, mistakes);
    }

    void applyTo(Loader.Builder load, @Nullable Long startIntervalMillis, boolean ownDatabase) {
        load.replace(replace).allowEmpty(true);
        run.applyTo(load, ownDatabase);
        if (separator != null) {
            load.separator(separator.length() == 1 ? separator.charAt(0) : '\t');
        }
        LoadSettings settings = load.settings();
        settings.firstLine = firstLine == null ? 1 : firstLine;

        settings.startInterval = startIntervalMillis == null ? null : Duration.ofMillis(startIntervalMillis);
        settings.needsLog = logMode.equals("a");
        if (rejectsDuplicates()) {
            settings.path = StorePath.STORE_PATH_COPY;
        }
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
        return run.committing();
    }

    /** The option that rules out the direct path, or "". */
    String copyReason() {
        return run.copyReason().isEmpty() && rejectsDuplicates() ? "-i s was given" : run.copyReason();
    }
}
