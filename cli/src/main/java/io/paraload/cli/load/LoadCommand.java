package io.paraload.cli.load;

import io.paraload.api.Loader;
import io.paraload.api.internal.DatabaseLoad;
import io.paraload.api.internal.LoadSettings;
import io.paraload.cli.Command;
import io.paraload.cli.Refusal;
import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.internal.CheckOptions;
import io.paraload.cli.internal.Secrets;
import io.paraload.cli.internal.output.ReportFile;
import io.paraload.coordinator.Coordinator;
import io.paraload.coordinator.LoadMeter;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.ReturnCode;
import io.paraload.coordinator.internal.url.InputUrl;
import io.paraload.dictionary.Password;
import io.paraload.dictionary.catalog.Database;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.TableName;
import io.paraload.protocol.queue.KafkaTaskQueue;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.UnmatchedArgumentException;

/** pdparaload and pdload, which differ only in the tables they take, in {@code -I} and in their error files' names. */
@CommandLine.Command(
        sortOptions = false,
        abbreviateSynopsis = true,
        footer = {
            "",
            "Load a CSV file into an existing database:",
            "  ${COMMAND-NAME} --db postgresql://host/shop sales --input sales.csv.gz",
            "",
            "The control file names the input, and may ask for CSV's quoting rules:",
            "  source /data/sales.csv error=/data/sales.err errdata=/data/sales.bad",
            "  extdat",
            "",
            "Returns 0 if all rows are loaded, 4 if some are rejected, and 8 if it fails."
        })
public abstract sealed class LoadCommand extends Command {

    @CommandLine.Command(name = "pdparaload", description = "Loads all RDAREAs of a partitioned table at once.")
    public static final class Parallel extends LoadCommand {
        @Option(
                names = "-I",
                paramLabel = "MILLIS",
                description = "The minimum interval between the starts of two RDAREAs.")
        private @Nullable Long startIntervalMillis;

        public Parallel() {
            super();
        }

        @Override
        @Nullable
        Long startIntervalMillis() {
            return startIntervalMillis;
        }
    }

    @CommandLine.Command(name = "pdload", description = "Loads any table, with one set of error files.")
    public static final class Whole extends LoadCommand {
        @Option(
                names = "-u",
                paramLabel = "USER",
                description =
                        "Load as this user. The password is asked for on a terminal, and else is the first line of standard input.")
        private @Nullable String otherUser;

        public Whole() {
            super();
        }

        @Override
        @Nullable
        String otherUser() {
            return otherUser;
        }
    }

    private final long startNanos = System.nanoTime();
    private final LoadMeter meter = new LoadMeter();

    @Option(
            names = "--db",
            paramLabel = "URL",
            description = "Load a table of this database, with no cluster: postgresql://user@host:port/name.")
    private @Nullable String databaseUrl;

    @Mixin
    private FormatOptions format = new FormatOptions();

    @Mixin
    private CsvArguments csvArguments = new CsvArguments();

    @Mixin
    private CheckOptions checkOptions = new CheckOptions();

    @Mixin
    private LoadOptions options = new LoadOptions();

    @Mixin
    private ReportFile report = new ReportFile();

    @Option(names = "--no-progress", description = "Do not show the progress bar, even on a terminal.")
    private boolean noProgress;

    @Parameters(
            index = "0",
            arity = "0..1",
            paramLabel = "[OWNER.]TABLE",
            description =
                    "The table to load. Its name is folded to upper case, or with --db to lower case, unless in double quotes.")
    private @Nullable String table;

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "CONTROL-FILE",
            description = "Names the input, if --input does not; see below.")
    private @Nullable Path controlFile;

    private LoadCommand() {}

    @Nullable
    Long startIntervalMillis() {
        return null;
    }

    @Nullable
    String otherUser() {
        return null;
    }

    @Override
    protected final ReturnCode run() throws Refusal, IOException, SQLException {
        String written = table != null ? table : csvArguments.giveUpLastWord().orElse("");
        List<String> mistakes = new ArrayList<>();
        checkArguments(written, mistakes);
        options.check(startIntervalMillis(), databaseUrl != null, mistakes);
        Loader.Builder load = readOptions(mistakes);
        Refusal.ifAny(mistakes);
        if (controlFile == null) {
            load.settings().directions = DirectionsMaker.forCsv(format, options);
        }
        return databaseUrl != null
                ? loadDatabase(databaseUrl, load.table(written), newConsole("DB"))
                : loadCluster(written, load.settings());
    }

    private LoadConsole newConsole(String server) {
        return new LoadConsole(format, server, !noProgress, out, err);
    }

    private Loader.Builder readOptions(List<String> mistakes) {
        boolean hasInput = !csvArguments.files().isEmpty();
        Loader.Builder load = Loader.builder();
        load.settings().perRdarea = this instanceof Parallel;
        load.settings().meter = meter;
        options.applyTo(load, startIntervalMillis(), databaseUrl != null);
        csvArguments.applyTo(load, mistakes);
        format.check(this instanceof Parallel, hasInput, options.logMode(), mistakes);
        checkOptions.applyTo(load, options.rejectsDuplicates(), !hasInput, mistakes);
        load.settings().check(mistakes);
        return load;
    }

    private ReturnCode loadDatabase(String url, Loader.Builder builder, LoadConsole console)
            throws Refusal, IOException, SQLException {
        Database database;
        try {
            database = Database.of(url, System.getenv(), err::println);
        } catch (IllegalArgumentException mistake) {
            throw new Refusal(String.valueOf(mistake.getMessage()), mistake);
        }
        LoadSource source = new LoadSource.Maker(format, options, builder.settings()).ofCsv();
        guardFiles(source, builder.settings());
        builder.settings().watchedInput = source.input();
        try (DatabaseLoad load = connect(builder.database(database), database.user(), console)) {
            return new LoadRun(console, report, "", startNanos, super::refuse)
                    .carryOut(load.request(), load::run, load::cancel, null);
        }
    }

    /** Asks for the password if the server wants one that nobody has given. */
    private static DatabaseLoad connect(Loader.Builder builder, String user, LoadConsole console)
            throws Refusal, IOException, SQLException {
        try {
            return builder.build().connect(console::tell);
        } catch (Database.PasswordNeeded needed) {
            return builder.password(PasswordPrompt.askOnTerminal(user).orElseThrow(() -> needed))
                    .build()
                    .connect(console::tell);
        }
    }

    private ReturnCode loadCluster(String written, LoadSettings settings) throws Refusal, IOException, SQLException {
        Cluster cluster = cluster();
        String other = otherUser();
        String user = other == null ? user() : Names.fold(other);
        TableName name = TableName.parse(written, user)
                .orElseThrow(() -> new Refusal("'" + written + "' is not a name of the form [OWNER.]TABLE"));
        LoadSource.Maker sources = new LoadSource.Maker(format, options, settings);
        LoadSource source =
                controlFile == null ? sources.ofCsv() : sources.ofControlFile(controlFile, cluster, name, user);
        Password password = other == null ? password() : PasswordPrompt.ask(user);
        guardFiles(source, settings);

        LoadRequest request =
                settings.request(name, user, password, source.input(), source.errors(), source.directions());
        cluster.requireKafka();
        if (format.definesTable()) {
            TableTransfer.define(cluster, request, format.omitsRdareas());
        }
        LoadConsole console = newConsole(cluster.frontEnd().name());
        Coordinator coordinator = new Coordinator(
                console::sort, cluster.servers(), new KafkaTaskQueue(cluster.kafka()), cluster.network());
        return new LoadRun(console, report, options.copyReason(), startNanos, super::refuse)
                .carryOut(request, () -> coordinator.load(request), coordinator::cancel, source.redoFiles());
    }

    private void guardFiles(LoadSource source, LoadSettings settings) throws Refusal, IOException {
        new CommandFiles(controlFile, format, report).guard(source, settings.rejectsFile);
    }

    private void checkArguments(String written, List<String> mistakes) {
        boolean csv = !csvArguments.files().isEmpty();
        if (written.contains("://")) {
            mistakes.add(
                    InputUrl.isOne(written)
                            ? "give a table, and the input's URL after --input"
                            : "a database's URL follows --db");
        } else if (controlFile != null && controlFile.toString().matches("(?is)(https?|s3):/.*")) {
            mistakes.add("an input's URL follows --input");
            controlFile = null;
        } else if (written.isBlank() || (!csv && controlFile == null && databaseUrl == null)) {
            mistakes.add("give a table, and a control file or --input FILE; see --help");
        } else if (csv && controlFile != null) {
            mistakes.add("give a control file or --input, and not both");
        } else if (databaseUrl != null && !csv) {
            mistakes.add("--db takes its file from --input FILE, and not from a control file");
        }
        String other = otherUser();
        if (other != null && databaseUrl != null) {
            mistakes.add("-u is for a cluster; with --db, the URL or PGUSER names the user");
        } else if (other != null && other.contains("/")) {
            mistakes.add("-u takes only a name, since others can see a command's arguments; the password is asked for");
        }
    }

    @Override
    protected final void refuse(String causes) {
        super.refuse(causes);
        try {
            report.writeRefusal(causes, new CommandFiles(controlFile, format, report).readWith(csvArguments.files()));
        } catch (IOException failure) {
            super.refuse(ReportFile.unwritable(failure));
        }
    }

    @Override
    protected final String explain(ParameterException mistake) {
        List<String> unknown =
                mistake instanceof UnmatchedArgumentException unmatched ? unmatched.getUnmatched() : List.of();
        for (String argument : unknown) {
            String meaning = argument.matches("-\\w.*") ? LoadOptions.UNSUPPORTED.get(argument.charAt(1)) : null;
            if (meaning != null) {
                return "the option " + argument.substring(0, 2) + " (" + meaning + ") is not supported";
            }
        }
        // It may quote a misplaced URL.
        return Secrets.hiddenIn(super.explain(mistake));
    }
}
