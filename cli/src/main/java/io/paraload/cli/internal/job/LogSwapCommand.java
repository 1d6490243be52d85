package io.paraload.cli.internal.job;

import io.paraload.cli.Command;
import io.paraload.cli.Refusal;
import io.paraload.cli.internal.rdarea.KnownRdareas;
import io.paraload.coordinator.ReturnCode;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.Servers;
import io.paraload.dictionary.Sql;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "pdlogswap",
        sortOptions = false,
        description = "Has servers go on to their next write-ahead log file, so that the last one can be archived.",
        footer = {"", "Example:", "  pdlogswap -d sys -s BES1 -w"})
public final class LogSwapCommand extends Command {
    private static final int MIN_WAIT_SECONDS = 10;
    private static final int MAX_WAIT_SECONDS = 32_768;
    private static final String DENIED = "42501";

    @Option(
            names = "-d",
            required = true,
            paramLabel = "sys",
            description = "The system log, which here is the write-ahead log.")
    private String kind = "";

    @Option(names = "-s", paramLabel = "SERVER", description = "The front end or a back end. Default: all of them.")
    private @Nullable String serverName;

    @Option(names = "-w", description = "Also make a checkpoint, and wait for it.")
    private boolean checkpoints;

    @Option(
            names = "-t",
            paramLabel = "SECONDS",
            description = "With -w: how long to wait for each server. Default: 180.")
    private int waitSeconds = 180;

    public LogSwapCommand() {}

    @Override
    protected ReturnCode run() throws Refusal, SQLException {
        if (!kind.equals("sys")) {
            throw new Refusal("-d takes sys, not " + kind);
        }
        if (waitSeconds < MIN_WAIT_SECONDS || waitSeconds > MAX_WAIT_SECONDS) {
            throw new Refusal(
                    "-t takes " + MIN_WAIT_SECONDS + " to " + MAX_WAIT_SECONDS + " seconds, not " + waitSeconds);
        }
        Servers all = cluster().servers();
        List<Server> servers;
        try (Dictionary dictionary = Dictionary.open(all)) {
            signIn(dictionary).requireToActAs(Account.ADMINISTRATOR, "swap a log");
            servers = serverName == null
                    ? Stream.concat(Stream.of(all.frontEnd()), all.backEnds().stream())
                            .toList()
                    : List.of(new KnownRdareas(dictionary, err::println).server(serverName));
        }
        List<String> failures = new ArrayList<>();
        for (Server server : servers) {
            try (Connection connection = server.connect(Duration.ofSeconds(waitSeconds))) {
                out.println(server.name() + " has ended the log file " + swap(connection)
                        + (checkpoints ? ", and made a checkpoint." : "."));
            } catch (SQLException failure) {
                failures.add("cannot swap the log of " + server.name() + ": " + server.explain(failure)
                        + (DENIED.equals(failure.getSQLState())
                                ? "; grant its login EXECUTE on pg_switch_wal(), and for -w pg_checkpoint"
                                : ""));
            }
        }
        Refusal.ifAny(failures);
        return ReturnCode.NORMAL;
    }

    private String swap(Connection connection) throws SQLException {
        // The commit writes a record, without which a file that has just been begun would stay.
        Sql.execute(connection, "select pg_current_xact_id()");
        String ended = Sql.first(connection, "select pg_walfile_name(pg_switch_wal() - 1)")
                .orElseThrow();
        if (checkpoints) {
            Sql.execute(connection, "checkpoint");
        }
        return ended;
    }
}
