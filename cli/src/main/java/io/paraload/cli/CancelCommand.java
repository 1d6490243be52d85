package io.paraload.cli;

import io.paraload.coordinator.Recovery;
import io.paraload.coordinator.ReturnCode;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.LoadRecord;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Parameters;

@CommandLine.Command(
        name = "pdcancel",
        description = "Rolls back a running load, on whichever host it runs. Returns 8 if it is too late for that.",
        footer = {"", "Example:", "  pdls -d load", "  pdcancel 42"})
final class CancelCommand extends Command {
    /** A coordinator looks at least every 3 seconds whether it is cancelled. */
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    private static final long POLL_MILLIS = 100;

    @Parameters(paramLabel = "LOAD", description = "Its number, from pdls -d load.")
    private int number;

    @Override
    protected ReturnCode run() throws Refusal, SQLException, InterruptedException {
        try (Dictionary dictionary = Dictionary.open(cluster().servers())) {
            Account account = signIn(dictionary);
            LoadRecord found = find(dictionary);
            account.requireToActAs(
                    found.start() == null
                            ? Account.ADMINISTRATOR
                            : found.runner().user(),
                    "cancel load " + number);
            dictionary
                    .loads()
                    .decideToAbort(found.id(), "", "the load was cancelled with pdcancel by " + account.name());
            LoadRecord decided = find(dictionary);
            if (decided.state().commits()) {
                throw new Refusal("load " + number + " can no longer be cancelled: its commit is decided");
            }
            List<String> unsettled = rollBack(dictionary);
            out.println("Load " + number + (found.state().hasEnded() ? " had already failed" : " is cancelled")
                    + ", and changed nothing in " + found.table() + ".");
            if (!unsettled.isEmpty()) {
                err.println("pdcancel: its partitions on " + String.join(", ", unsettled)
                        + " stay locked until that server is reachable; see pdls");
                return ReturnCode.WARNING;
            }
            return ReturnCode.NORMAL;
        }
    }

    /** The coordinator gets the first chance, so that it can tell its user why. */
    private List<String> rollBack(Dictionary dictionary) throws Refusal, SQLException, InterruptedException {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!find(dictionary).state().hasEnded()) {
            if (System.nanoTime() - deadline > 0) {
                dictionary.loads().evictCoordinator(number);
                return Recovery.settle(dictionary, find(dictionary));
            }
            Thread.sleep(POLL_MILLIS);
        }
        return List.of();
    }

    private LoadRecord find(Dictionary dictionary) throws Refusal, SQLException {
        return dictionary
                .history()
                .find(number)
                .orElseThrow(() -> new Refusal("there is no load " + number + "; pdls -d load lists them"));
    }
}
