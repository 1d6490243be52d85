package io.paraload.cli;

import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.internal.RawArguments;
import io.paraload.cli.internal.sql.Logins;
import io.paraload.cli.internal.sql.ResultPrinter;
import io.paraload.cli.internal.sql.ScriptRunner;
import io.paraload.coordinator.ReturnCode;
import io.paraload.dictionary.Server;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "pdsql",
        description = "Runs PostgreSQL's SQL, and that of HiRDB's job scripts, on the front end.",
        footer = {
            "",
            "Examples:",
            "  pdsql -c 'select count(*) from sales' --csv",
            "  echo 'PURGE TABLE \"SHOP\".\"SALES\"; EXIT;' | pdsql",
            "",
            "Returns 0, or 8 at the first statement that fails."
        })
final class SqlCommand extends Command {
    private static final int MAX_SCRIPT_MEBIBYTES = 64;

    @Option(
            names = "-c",
            paramLabel = "SQL",
            description = "One transaction; may be repeated. Without it, SQL is read from standard input.")
    private List<String> arguments = new ArrayList<>();

    @Option(names = "--csv", description = "Print bare rows as CSV, with no header. Null is an empty field.")
    private boolean csv;

    @Option(names = "--server", paramLabel = "NAME", description = "Run on this back end instead, as for VACUUM.")
    private @Nullable String backEnd;

    @Override
    protected ReturnCode run() throws Refusal, IOException, SQLException {
        Cluster cluster = cluster();
        List<String> scripts = arguments.isEmpty()
                ? List.of(UserText.read(System.in, "the input", cluster.encoding(), MAX_SCRIPT_MEBIBYTES))
                : RawArguments.decode("-c", arguments, cluster.encoding());
        Logins logins = new Logins(cluster, backEnd, err::println);
        try (ScriptRunner runner = new ScriptRunner(
                logins, logins.signIn(user(), password()), new ResultPrinter(out, csv), SqlCommand::describe)) {
            for (int i = 0; i < scripts.size(); i++) {
                if (!runner.run(scripts.size() == 1 ? "" : "-c " + (i + 1), scripts.get(i))) {
                    break;
                }
            }
            runner.warnOfOpenTransaction();
        }
        return ReturnCode.NORMAL;
    }

    private static String describe(SQLException failure) {
        return Server.describe(failure)
                + (ForeignServerChecks.isFailureToConnect(failure) ? "; pdls says what to do" : "");
    }
}
