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
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.TableName;
import io.paraload.protocol.queue.KafkaTaskQueue;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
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
            "The control file names the input, and may ask for CSV's quoting rules:",
            "  source /data/sales.csv error=/data/sales.err errdata=/data/sales.bad",
            "  extdat",
            "",
            "Returns 0 if all rows are loaded, 4 if some are rejected, and 8 if it fails."
        })
public abstract sealed class LoadCommand extends Command {
    private static final int MAX_CONTROL_MEBIBYTES = 1;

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

    @Mixin
    private LoadOptions options = new LoadOptions();

    @Option(names = "--report", paramLabel = "FILE.json", description = "Write the outcome there, whatever it is.")
    private @Nullable Path reportFile;

    @Parameters(
            index = "0",
            paramLabel = "[OWNER.]TABLE",
            description = "Folded to upper case, unless in double quotes.")
    private String table;

    @Parameters(index = "1", paramLabel = "CONTROL-FILE", description = "Names the input; see below.")
    private Path controlFile;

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
    protected final ReturnCode run() throws Refusal, IOException {
        options.check(startIntervalMillis());
        Cluster cluster = cluster();
        LoadRequest request = request(cluster);
        cluster.requireKafka();
        Coordinator coordinator = new Coordinator(
                cluster.servers(), new KafkaTaskQueue(cluster.kafka()), cluster.network(), err::println);
        try (SignalGuard guard = new SignalGuard(coordinator::cancel, err)) {
            out.println("KFPL00702-I loading started, table=" + request.table());
            LoadResult result = coordinator.load(request);
            Outcome outcome = new Outcome(
                    request, result, options.copyReason(), Duration.ofNanos(System.nanoTime() - startNanos));
            Summary summary = new Summary(outcome, out, err);
            summary.print();
            ReturnCode code = result.returnCode().worse(writeReport(outcome));
            summary.printEnd(code);
            guard.exitWith(code);
            return code;
        }
    }

    private LoadRequest request(Cluster cluster) throws Refusal, IOException {
        String other = otherUser();
        if (other != null && other.contains("/")) {
            throw new Refusal(
                    "-u takes only a name, since others can see a command's arguments; the password is asked for");
        }
        String user = other == null ? user() : Names.fold(other);
        TableName name = TableName.parse(table, user)
                .orElseThrow(() -> new Refusal("'" + table + "' is not a name of the form [OWNER.]TABLE"));
        String text;
        try (InputStream in = Files.newInputStream(controlFile)) {
            text = UserText.read(in, "the control file " + controlFile, cluster.encoding(), MAX_CONTROL_MEBIBYTES);
        } catch (IOException failure) {
            throw new Refusal("cannot read the control file: " + FileErrors.describe(failure), failure);
        }
        ControlFile control = new ControlFileParser(
                        controlFile.toString(),
                        cluster.frontEnd(),
                        cluster.servers().backEnds())
                .parse(text);
        checkReport(control.source().files());
        checkErrorFiles(control.source().errors());
        return new LoadRequest(
                name,
                user,
                this instanceof Parallel,
                options.input(control, cluster.encoding()),
                control.source().errors(),
                options.storing(startIntervalMillis()),
                options.committing(),
                other == null ? password() : PasswordPrompt.ask(user));
    }

    /** A report that cannot be written is refused before the load, and an earlier load's is not left to mislead. */
    private void checkReport(List<Path> inputs) throws Refusal {
        Path file = reportFile;
        if (file == null) {
            return;
        }
        reportFile = null;
        List<Path> kept = new ArrayList<>(inputs);
        kept.add(controlFile);
        JsonReport.reserve(file, kept);
        reportFile = file;
    }

    /** The load itself guards its input, but knows nothing of these two. */
    private void checkErrorFiles(LoadRequest.Errors errors) throws Refusal, IOException {
        for (Path file : Stream.of(errors.informationFile(), errors.dataFile())
                .flatMap(Stream::ofNullable)
                .toList()) {
            for (Path kept : Stream.of(controlFile, reportFile)
                    .flatMap(Stream::ofNullable)
                    .toList()) {
                if (Files.isRegularFile(file) && Files.isSameFile(file, kept)) {
                    throw new Refusal("the error file " + file + " would overwrite the "
                            + (kept.equals(controlFile) ? "control file" : "report") + "; give it another name");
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
            if (reportFile != null) {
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
        return super.explain(mistake);
    }
}
