package io.paraload.cli.internal.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.api.Loader;
import io.paraload.api.internal.LoadSettings;
import io.paraload.cli.Command;
import io.paraload.cli.Refusal;
import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.internal.Download;
import io.paraload.cli.internal.FileOrUrl;
import io.paraload.cli.internal.Secrets;
import io.paraload.cli.internal.output.JsonReport;
import io.paraload.cli.internal.output.Outcome;
import io.paraload.cli.internal.output.ReportFile;
import io.paraload.cli.load.PasswordPrompt;
import io.paraload.cli.progress.Terminal;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadMeter;
import io.paraload.coordinator.ReturnCode;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.listing.InputListing;
import io.paraload.dictionary.catalog.Database;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import picocli.CommandLine.UnmatchedArgumentException;

/** {@code paraload load}, for people who have never heard of HiRDB. */
@CommandLine.Command(
        name = "paraload",
        sortOptions = false,
        customSynopsis = "paraload load INPUT... --table NAME [--db URL | --cluster] [OPTIONS]",
        description =
                "Loads CSV, JSON Lines, Parquet and other files into a PostgreSQL table, which it can also create.",
        footer = {
            "",
            "Examples:",
            "  paraload load sales.csv --table sales --create",
            "  paraload load exports/ --table sales --db postgresql://host/shop --replace",
            "",
            "Returns 0 if all rows are loaded, 4 if some are rejected, and 8 if it fails."
        })
public final class ParaloadCommand extends Command {
    private static final String SHORT_HELP = """
            Loads CSV, JSON Lines, Parquet and other files into a PostgreSQL table.
              paraload load sales.csv --table sales --create
              paraload load exports/ --table sales --db postgresql://host/shop --replace
              paraload load 'logs/*.parquet' --table logs --on-conflict skip

            Usage: paraload load INPUT... --table NAME [OPTIONS]
            An INPUT is a file, folder, glob, zip or tar, an http(s):// or s3:// URL, or -
            for standard input. Its format, compression and encoding are detected.
              --db URL | --cluster       Where to load. Default: the PG* variables, as psql
              --create                   Create the table if it is missing
              --type COLUMN=TYPE         With --create, choose a column's type
              --replace                  Replace the table's rows instead of appending
              --keep-readers             With --replace, queries see the old rows meanwhile
              --on-conflict skip|update  Skip or upsert rows whose key exists
              --header, --no-header      Say whether the first row names the columns
              --null TEXT                A word that means null, such as NA
              --set COLUMN=VALUE         Give a column the same value in every row
              --file-column COLUMN       Store the name of each row's file
              --rejects FILE             Where rejected rows go; see also --max-errors N
              --dry-run                  Store nothing; with --create, print the DDL
              --json                     Print the report as JSON, and nothing else
              --help-all, --version      Show every option, or the version
            Returns 0 if all rows are loaded, 4 if some are rejected, and 8 if it fails.
            """;

    private static final String CONNECTION_ADVICE =
            "give --db postgresql://user@host:port/name, or set the PG* variables";

    /** Other tools' words for our options. */
    private static final Map<String, String> MEANT = Map.of(
            "-d", "--db names the database, and --replace replaces the table's rows",
            "-t", "--table names the table",
            "--dbname", "--db names the database",
            "--truncate", "--replace replaces the table's rows",
            "--overwrite", "--replace replaces the table's rows",
            "--upsert", "--on-conflict update upserts",
            "--input", "the inputs follow load, with no option before them");

    /** For the shell's completion. */
    static final class Actions implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return List.of("load").iterator();
        }
    }

    private final long startNanos = System.nanoTime();
    private final LoadMeter meter = new LoadMeter();
    /** It may show a progress bar once the options are known. */
    private PlainConsole console = new PlainConsole(err, false);

    @Spec
    private CommandSpec spec;

    @Parameters(
            index = "0",
            arity = "0..1",
            paramLabel = "load",
            completionCandidates = Actions.class,
            description = "The command; there is no other.")
    private String action = "";

    @Parameters(
            index = "1..*",
            paramLabel = "INPUT",
            converter = FileOrUrl.class,
            description =
                    "A file, a folder, a glob, a zip or tar archive, an http(s):// or s3:// URL, or - for standard input.")
    private List<Path> inputs = new ArrayList<>();

    @Option(names = "--table", paramLabel = "NAME", description = "The table, as SQL names it.")
    private String table = "";

    @Option(
            names = "--db",
            paramLabel = "URL",
            description = "The database: postgresql://user@host:port/name, or its name. Default: the PG* variables.")
    private String databaseUrl = "";

    @Option(names = "--cluster", description = "Load a table of the cluster that PDDIR names, as the user in PDUSER.")
    private boolean onCluster;

    @Mixin
    private PlainOptions options = new PlainOptions();

    @Mixin
    private ReportFile report = new ReportFile();

    @Option(names = "--json", description = "Print the JSON report on standard output, and nothing else there.")
    private boolean json;

    @Option(names = "--no-progress", description = "Do not show the progress bar, even on a terminal.")
    private boolean noProgress;

    @Option(names = "-h", description = "Show the usual options, as --help does.")
    private boolean shortHelp;

    @Option(names = "--help-all", description = "Show every option.")
    private boolean wholeHelp;

    /** All that the command reads, once that is known. */
    private List<Path> files = List.of();

    public ParaloadCommand() {}

    @Override
    protected void printHelp(CommandLine parser) {
        out.print(SHORT_HELP);
    }

    @Override
    protected ReturnCode run() throws Refusal, IOException, SQLException, InterruptedException {
        if (wholeHelp) {
            super.printHelp(parser());
            return ReturnCode.NORMAL;
        }
        if (shortHelp && !table.isEmpty() && !wordAfter("-h").matches("(?s)(-.*)?")) {
            // As for psql, most likely. A scheduler would take the help for a load that has succeeded.
            throw new Refusal("-h shows the help, and takes no host; " + CONNECTION_ADVICE);
        }
        if (shortHelp || action.equals("help")) {
            out.print(SHORT_HELP);
            return ReturnCode.NORMAL;
        }
        if (action.isEmpty() && !json) {
            err.print(SHORT_HELP);
            err.flush();
            return ReturnCode.ERROR;
        }
        console = new PlainConsole(err, !noProgress && Terminal.isWatched());
        Loader.Builder builder = readOptions();
        PlainLoad load = new PlainLoad(
                builder, table, options, new PlainSummary(console, json ? err : out, err), new Reports(), startNanos);
        LoadSettings settings = builder.settings();
        try (InputListing listing = settings.listFiles(console::tell)) {
            files = listing.files();
            report.reserve(Stream.concat(files.stream(), Stream.ofNullable(settings.rejectsFile))
                    .toList());
            return onCluster ? load.run(clusterLogin()) : loadDatabase(load);
        } catch (LoadFailure failure) {
            throw new Refusal(String.valueOf(failure.getMessage()), failure);
        }
    }

    /** All of them, even if the parser has stopped at a mistake. */
    private List<String> arguments() {
        return spec.commandLine().getParseResult().originalArgs();
    }

    private String wordAfter(String option) {
        int index = arguments().indexOf(option) + 1;
        return index > 0 && index < arguments().size() ? arguments().get(index) : "";
    }

    private static ClusterLogin clusterLogin() throws Refusal {
        Download.requireFull();
        if (Files.notExists(Cluster.fileIn(clusterDirectory()))) {
            throw new Refusal("there is no cluster in " + clusterDirectory()
                    + "; set PDDIR to a cluster's directory, or give --db in place of --cluster to load a database");
        }
        return new ClusterLogin(cluster(), user(), password());
    }

    private ReturnCode loadDatabase(PlainLoad load)
            throws Refusal, LoadFailure, IOException, SQLException, InterruptedException {
        Database database;
        try {
            database = Database.of(databaseUrl, System.getenv(), text -> console.tell(Notice.warning(text)));
        } catch (IllegalArgumentException mistake) {
            throw new Refusal(String.valueOf(mistake.getMessage()), mistake);
        }
        try {
            return load.run(database);
        } catch (Database.PasswordNeeded needed) {
            return load.run(database.withPassword(
                    PasswordPrompt.askOnTerminal(database.user()).orElseThrow(() -> needed)));
        }
    }

    private Loader.Builder readOptions() throws Refusal {
        if (!action.equals("load")) {
            throw new Refusal("the command is: paraload load INPUT... --table NAME; see paraload --help");
        }
        List<String> mistakes = new ArrayList<>();
        if (inputs.isEmpty()) {
            mistakes.add("give an input: a file, a folder, a glob, a URL, or - for standard input");
        } else if (inputs.stream().anyMatch(input -> input.toString().matches("(?s)(jdbc:)?postgres(ql)?:/.*"))) {
            mistakes.add("a database's URL follows --db");
        }
        if (table.isBlank()) {
            mistakes.add("give the table with --table NAME");
        }
        Loader.Builder builder = Loader.builder();
        LoadSettings settings = builder.settings();
        settings.files = inputs;
        settings.meter = meter;
        settings.readsFolderNames = true;
        if (onCluster && !databaseUrl.isEmpty()) {
            mistakes.add("give --db or --cluster, and not both");
        }
        options.applyTo(builder, !onCluster, mistakes);
        Refusal.ifAny(mistakes);

        return builder;
    }

    private final class Reports implements PlainLoad.Ending {
        @Override
        public ReturnCode report(Outcome outcome, String definition) {
            Map<String, Object> fields = JsonReport.of(outcome);
            fields.put("createTable", definition);

            try {
                printJson(fields);
                report.write(outcome, fields);
                return ReturnCode.NORMAL;
            } catch (IOException failure) {
                console.complain(ReportFile.unwritable(failure));
                return ReturnCode.WARNING;
            }
        }

        @Override
        public void reportDryRun(String name, String definition) throws IOException {
            Map<String, Object> fields = JsonReport.withoutLoad(ReturnCode.NORMAL);
            fields.putAll(Map.of("table", name, "dryRun", true, "createTable", definition));
            if (!json) {
                out.println(definition);
            }
            printJson(fields);
            report.writeWithoutLoad(fields, "This was a dry run of --create, so no row was loaded.", files);
        }
    }

    /** In UTF-8, whatever the locale. */
    private void printJson(Map<String, Object> fields) throws IOException {
        if (json) {
            System.out.write(JsonReport.text(fields).getBytes(UTF_8));
            System.out.flush();
        }
    }

    @Override
    protected void refuse(String causes) {
        console.complain(causes);

        try {
            printJson(JsonReport.ofRefusal(causes));
            report.writeRefusal(causes, files.isEmpty() ? inputs : files);
        } catch (IOException failure) {
            console.complain(ReportFile.unwritable(failure));
        }
    }

    @Override
    protected String explain(ParameterException mistake) {
        json = arguments().contains("--json");
        if (mistake instanceof UnmatchedArgumentException unmatched && unmatched.isUnknownOption()) {
            String typed = unmatched.getUnmatched().get(0).replaceFirst("(?s)=.*", "");
            String meant = typed.matches("-[HpUW]|--(host|port|user|username|password)")
                    ? CONNECTION_ADVICE
                    : MEANT.get(typed);
            if (meant != null) {
                return "there is no option '" + typed + "'; " + meant;
            }
        }
        return Secrets.hiddenIn(super.explain(mistake));
    }
}
