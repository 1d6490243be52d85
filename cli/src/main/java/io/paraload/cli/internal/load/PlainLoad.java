package io.paraload.cli.internal.load;

import io.paraload.api.Loader;
import io.paraload.api.internal.DatabaseLoad;
import io.paraload.api.internal.InputSurvey;
import io.paraload.api.internal.NewTable;
import io.paraload.cli.internal.SignalGuard;
import io.paraload.cli.internal.output.Outcome;
import io.paraload.cli.progress.ProgressBar;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.ReturnCode;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.infer.InferredTable;
import io.paraload.dictionary.catalog.Database;
import io.paraload.dictionary.catalog.ServerValues;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The steps of one {@code paraload load}, from the first connection to the summary. */
record PlainLoad(
        Loader.Builder builder,
        String table,
        PlainOptions options,
        PlainSummary summary,
        Ending ending,
        boolean showsBar,
        long startNanos) {

    /** Writes the reports. */
    interface Ending {
        /** {@code definition} is that of a table that the load has created, or "". */
        ReturnCode report(Outcome outcome, String definition);

        void reportDryRun(String table, String definition) throws IOException;
    }

    /** Nothing is read before the first connection has been made, so this can be tried again with a password. */
    ReturnCode run(Database database) throws LoadFailure, SQLException, IOException, InterruptedException {
        PlainConsole console = summary.console();
        Optional<NewTable> missing =
                options.create ? NewTable.ifMissing(database, table, console::tell) : Optional.empty();
        if (missing.isEmpty()) {
            if (!options.types.isEmpty()) {
                console.tell(Notice.remark("The table exists, so --type has no effect."));
            }
            try (DatabaseLoad load = connect(database, table);
                    SignalGuard guard = new SignalGuard(
                            load::cancel, "The same command with --resume finishes it.", summary.err())) {
                return end(guard, outcomeOf(load), "");
            }
        }
        try (NewTable created = missing.get();
                ServerValues values = new ServerValues(database.dataSource(), "")) {
            for (String type : options.types.values()) {
                created.checkType(type);
            }
            List<InferredTable.Column> columns =
                    new InputSurvey(builder.settings(), values, console::tell).columns(options.types);
            summary.printColumns(created.name(), columns);
            if (builder.settings().dryRun) {
                ending.reportDryRun(created.name(), created.definition(columns));
                return ReturnCode.NORMAL;
            }
            return createAndLoad(database, created, columns);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Cancelling cannot fail.
    private ReturnCode createAndLoad(Database database, NewTable created, List<InferredTable.Column> columns)
            throws SQLException {
        String definition = created.definition(columns);
        CompletableFuture<Boolean> signal = new CompletableFuture<>();
        try (SignalGuard guard = new SignalGuard(() -> signal.complete(true), "Load the input again.", summary.err())) {
            Outcome outcome;
            // The table is kept or dropped before the guard lets a signal end the process.
            try (created) {
                String staging = created.create(columns);
                summary.console().rename(staging, created.name());
                try (DatabaseLoad load = connect(database, staging)) {
                    signal.thenRun(load::cancel);
                    load.request().meter().recorder().nameTable(created.name());
                    outcome = outcomeOf(load);
                }
                if (outcome.result().failure() == null) {
                    created.keep();
                }
            }
            return end(guard, outcome, definition);
        }
    }

    private DatabaseLoad connect(Database database, String loaded) throws SQLException {
        return builder.database(database).table(loaded).build().connect(summary.console()::tell);
    }

    private Outcome outcomeOf(DatabaseLoad load) {
        LoadResult result;
        try (ProgressBar bar = showsBar ? ProgressBar.start(load.request().meter(), summary.err(), startNanos) : null) {
            summary.console().showBar(bar);
            result = load.run();
        }
        return new Outcome(load.request(), result, "", Duration.ofNanos(System.nanoTime() - startNanos));
    }

    private ReturnCode end(SignalGuard guard, Outcome outcome, String definition) {
        summary.print(outcome, !definition.isEmpty());
        ReturnCode code = outcome.result().returnCode();
        code = code.worse(ending.report(outcome, code == ReturnCode.ERROR ? "" : definition));
        guard.exitWith(code);
        return code;
    }
}
