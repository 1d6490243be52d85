package io.paraload.cli.load;

import io.paraload.cli.Command;
import io.paraload.cli.Refusal;
import io.paraload.cli.UserText;
import io.paraload.cli.cluster.Cluster;
import io.paraload.coordinator.Coordinator;
import io.paraload.coordinator.FileErrors;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.ReturnCode;
import io.paraload.coordinator.control.Directions;
import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.dictionary.Password;
import io.paraload.dictionary.catalog.Database;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.TextEncoding;
import io.paraload.protocol.queue.KafkaTaskQueue;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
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
            "A CSV file into a database that is there already:",
            "  ${COMMAND-NAME} --db postgresql://host/shop sales --input sales.csv.gz",
            "",
            "The control file names the input, and may ask for CSV's quoting rules:",
            "  source /data/sales.csv error=/data/sales.err errdata=/data/sales.bad",
            "  extdat",
            "",
            "Returns 0 if all rows are loaded, 4 if some are rejected, and 8 if it fails."
        })
public abstract sealed class LoadCommand extends Command {
    private static final int MAX_CONTROL_MEBIBYTES = 1;
    private static final int MAX_CONNECTIONS = 256;

    @CommandLine.Command(name = "pdparaload", description = "Loads all RDAREAs of a partitioned table at once.")
    public static final class Parallel extends LoadCommand {
        @Option(names = "-I", paramLabel = "MILLIS", description = "The least time between two RDAREAs' starts.")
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
        @Option(names = "-u", paramLabel = "USER", description = "Load as this user, whose password is asked for.")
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

    @Option(
            names = "--db",
            paramLabel = "URL",
            description = "Load a table of this database, with no cluster: postgresql://user@host:port/name.")
    private @Nullable String databaseUrl;

    @Option(
            names = "--connections",
            paramLabel = "N",
            description = "With --db, the most that write to a server. Default: up to 16.")
    private @Nullable Integer connections;

    @Mixin
    private FormatOptions format = new FormatOptions();

    @Mixin
    private CsvArguments csvArguments = new CsvArguments();

    @Mixin
    private CheckOptions checkOptions = new CheckOptions();

    @Mixin
    private LoadOptions options = new LoadOptions();

    @Option(names = "--report", paramLabel = "FILE.json", description = "Write the outcome there, whatever it is.")
    private @Nullable Path reportFile;

    @Parameters(
            index = "0",
            arity = "0..1",
            paramLabel = "[OWNER.]TABLE",
            description = "Folded to upper case, or with --db to lower case, unless in double quotes.")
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
        CsvOptions csv = csvArguments.read(options.separator(), mistakes);
        format.check(this instanceof Parallel, csv != null, options.logMode(), mistakes);
        LoadRequest.Checks checks = checkOptions.read(options, csv != null, mistakes);
        Refusal.ifAny(mistakes);
        PrintWriter messages = format.messagesTo(out);
        if (databaseUrl != null) {
            Database database = DatabaseLoad.locate(databaseUrl, err::println);
            LoadRequest request =
                    request(new TableName("", written), database.user(), Password.NONE, csvSource(), csv, checks);
            try (DatabaseLoad load =
                    new DatabaseLoad(database, Objects.requireNonNullElse(connections, 0), messages::println)) {
                return carryOut(request, load.coordinator()::load, load.coordinator()::cancel, messages, null);
            }
        }
        Cluster cluster = cluster();
        String other = otherUser();
        String user = other == null ? user() : Names.fold(other);
        TableName name = TableName.parse(written, user)
                .orElseThrow(() -> new Refusal("'" + written + "' is not a name of the form [OWNER.]TABLE"));
        Source source = controlFile == null ? csvSource() : controlSource(controlFile, cluster, name, user, checks);
        LoadRequest request =
                request(name, user, other == null ? password() : PasswordPrompt.ask(user), source, csv, checks);
        cluster.requireKafka();
        if (format.definesTable()) {
            TableTransfer.define(cluster, request, format.omitsRdareas());
        }
        Coordinator coordinator = new Coordinator(
                cluster.servers(),
                new KafkaTaskQueue(cluster.kafka()),
                cluster.network(),
                notice -> (notice.matches("(?s)KFPL\\d+-I .*") ? messages : err).println(notice));
        return carryOut(request, coordinator::load, coordinator::cancel, messages, source.redoFiles());
    }

    private void checkArguments(String written, List<String> mistakes) {
        boolean csv = !csvArguments.files().isEmpty();
        if (written.contains("://")) {
            mistakes.add("a database's URL follows --db");
        } else if (written.isEmpty() || (!csv && controlFile == null && databaseUrl == null)) {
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
        if (connections != null && databaseUrl == null) {
            mistakes.add("--connections is for --db; cluster.json gives those of a cluster's workers");
        }
        LoadOptions.checkRange(mistakes, "--connections", connections, 1, MAX_CONNECTIONS);
    }

    private ReturnCode carryOut(
            LoadRequest request,
            Function<LoadRequest, LoadResult> load,
            Runnable cancel,
            PrintWriter messages,
            @Nullable RedoFiles redoFiles) {
        String afterwards = databaseUrl == null
                ? "The workers will settle it, and pdls -d load says how."
                : "The same command with --resume finishes it.";
        try (SignalGuard guard = new SignalGuard(cancel, afterwards, err)) {
            messages.println("KFPL00702-I loading started, table=" + request.table());
            LoadResult result = load.apply(request);
            Outcome outcome = new Outcome(
                    request,
                    result,
                    databaseUrl == null ? options.copyReason() : "",
                    Duration.ofNanos(System.nanoTime() - startNanos));
            Summary summary = new Summary(outcome, messages, err);
            summary.print();
            if (redoFiles != null) {
                redoFiles.update(result).forEach(messages::println);
            }
            ReturnCode code = result.returnCode().worse(writeReport(outcome));
            summary.printEnd(code);
            guard.exitWith(code);
            return code;
        }
    }

    private record Source(
            InputSpec input,
            LoadRequest.Errors errors,
            Directions directions,
            @Nullable RedoFiles redoFiles) {}

    private Source csvSource() {
        return new Source(
                options.input(csvArguments.files()),
                new LoadRequest.Errors(null, null, 0),
                DirectionsMaker.forCsv(format, options),
                null);
    }

    private Source controlSource(Path file, Cluster cluster, TableName name, String user, LoadRequest.Checks checks)
            throws Refusal {
        TextEncoding encoding = cluster.encoding();
        String text = UserText.read(file, "the control file", encoding, MAX_CONTROL_MEBIBYTES);
        List<String> mistakes = new ArrayList<>();
        ControlFile control;
        try {
            control = new ControlFileParser(file.toString(), ServerNames.of(cluster), this instanceof Parallel)
                    .parse(text);
        } catch (Refusal refusal) {
            mistakes.add(String.valueOf(refusal.getMessage()));
            DirectionsMaker.entries(format, DirectionsMaker.fieldText(format, encoding), encoding, "", user, mistakes);
            throw new Refusal(String.join("\n", mistakes), refusal);
        }
        Directions directions = new DirectionsMaker(format, options, control, encoding, mistakes).make(user, checks);
        Refusal.ifAny(mistakes);
        LoadRequest.Errors errors = control.source().errors();
        // As in HiRDB, neither -e nor an unload file saves a row.
        boolean saves = !format.stops && format.unloadKind() == null;
        return new Source(
                options.input(control, encoding),
                saves ? errors : new LoadRequest.Errors(errors.informationFile(), null, 0),
                directions,
                this instanceof Parallel ? new RedoFiles(name, control.source(), text) : null);
    }

    private LoadRequest request(
            TableName name,
            String user,
            Password password,
            Source source,
            @Nullable CsvOptions csv,
            LoadRequest.Checks checks)
            throws Refusal, IOException {
        checkReport(source.input().files());
        checkErrorFiles(
                Stream.of(source.errors().informationFile(), source.errors().dataFile(), checks.rejectsFile())
                        .flatMap(Stream::ofNullable)
                        .toList());
        return new LoadRequest(
                name,
                user,
                this instanceof Parallel,
                source.input(),
                source.errors(),
                options.storing(startIntervalMillis()),
                options.committing(),
                password,
                csv,
                checks,
                source.directions());
    }

    /** A report that cannot be written is refused before the load, and an earlier load's is not left to mislead. */
    private void checkReport(List<Path> inputs) throws Refusal {
        Path file = reportFile;
        if (file == null) {
            return;
        }
        reportFile = null;
        JsonReport.reserve(
                file,
                Stream.concat(inputs.stream(), Stream.ofNullable(controlFile)).toList());
        reportFile = file;
    }

    /** The load itself guards its input, but knows nothing of these two. */
    private void checkErrorFiles(List<Path> files) throws Refusal, IOException {
        for (Path file : files) {
            for (Path kept : Stream.of(controlFile, format.structureFile, format.nullFile, reportFile)
                    .flatMap(Stream::ofNullable)
                    .toList()) {
                if (Files.isRegularFile(file) && Files.isSameFile(file, kept)) {
                    throw new Refusal("the error file " + file + " would overwrite the "
                            + (kept.equals(reportFile) ? "report" : "control file") + "; give it another name");
                }
            }
        }
    }

    private ReturnCode writeReport(Outcome outcome) {
        try {
            if (reportFile != null) {
                JsonReport.write(reportFile, outcome);
            }
            return ReturnCode.NORMAL;
        } catch (IOException failure) {
            super.refuse("cannot write the report: " + FileErrors.describe(failure));
            return ReturnCode.WARNING;
        }
    }

    @Override
    protected final void refuse(String causes) {
        super.refuse(causes);
        try {
            if (reportFile != null
                    && !JsonReport.isOneOf(
                            reportFile,
                            Stream.concat(csvArguments.files().stream(), Stream.ofNullable(controlFile))
                                    .toList())) {
                JsonReport.writeRefusal(reportFile, causes);
            }
        } catch (IOException failure) {
            super.refuse("cannot write the report: " + FileErrors.describe(failure));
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
        return super.explain(mistake)
                .replaceAll("(://[^:@/\\s]*:)\\S*@", "$1...@")
                .replaceAll("(password\\s*=)\\s*('[^']*'|[^\\s&']+)", "$1...");
    }
}
