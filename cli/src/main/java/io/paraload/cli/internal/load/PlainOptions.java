package io.paraload.cli.internal.load;

import io.paraload.api.Loader;
import io.paraload.api.internal.LoadSettings;
import io.paraload.cli.internal.CheckOptions;
import io.paraload.cli.internal.DialectOptions;
import io.paraload.cli.internal.RunOptions;
import io.paraload.coordinator.control.Directions;
import io.paraload.coordinator.internal.Wording;
import io.paraload.coordinator.internal.detect.TextOptions;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
    boolean replace;

    @Option(names = "--allow-empty", description = "Let --replace empty the table when the input has no rows.")
    private boolean allowEmpty;

    @Option(
            names = "--keep-readers",
            description =
                    "With --replace, let readers see the old rows until the commit, instead of waiting. It is slower.")
    private boolean keepReaders;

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

    @Mixin
    private RunOptions run = new RunOptions();

    /** The option that rules out the direct path, or "". */
    String copyReason() {
        return keepReaders ? "--keep-readers was given" : run.copyReason();
    }

    /** {@code ownDatabase} unless the table is on a cluster. */
    void applyTo(Loader.Builder load, boolean ownDatabase, List<String> mistakes) {
        load.replace(replace).allowEmpty(allowEmpty).keepReaders(keepReaders);
        run.check(ownDatabase, mistakes);
        run.applyTo(load, ownDatabase);
        dialect.applyTo(load, mistakes);
        checks.applyTo(load, false, false, mistakes);
        if (separator != null && separator.matches("(?s).|\\\\t")) {
            load.separator(separator.length() == 1 ? separator.charAt(0) : '\t');
        } else if (separator != null) {
            mistakes.add(LoadSettings.SEPARATOR_RULE);
        }
        LoadSettings settings = load.settings();
        settings.firstLine = firstLine;
        settings.otherHeader = byPosition ? TextOptions.OtherHeader.BY_POSITION : TextOptions.OtherHeader.REFUSED;
        settings.wording = Wording.PLAIN;
        settings.directions = Directions.ANY_ORDER;
        settings.check(mistakes);
        check(settings, mistakes);
    }

    private void check(LoadSettings settings, List<String> mistakes) {
        if (firstLine < 1) {
            mistakes.add("--first-line takes 1 or more");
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
