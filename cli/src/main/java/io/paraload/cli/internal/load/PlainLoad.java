package io.paraload.cli.internal.load;

import io.paraload.api.Loader;
import io.paraload.api.internal.DatabaseLoad;
import io.paraload.api.internal.InputSurvey;
import io.paraload.api.internal.NewTable;
import io.paraload.cli.Refusal;
import io.paraload.cli.internal.SignalGuard;
import io.paraload.cli.internal.output.Outcome;
import io.paraload.coordinator.Coordinator;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.ReturnCode;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.infer.InferredTable;
import io.paraload.coordinator.internal.listing.InputListing;
import io.paraload.dictionary.catalog.Database;
import io.paraload.dictionary.catalog.ServerValues;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The steps of one {@code paraload load}, from the first connection to the summary. */
record PlainLoad(
        Loader.Builder builder,
        String table,
        PlainOptions options,
        PlainSummary summary,
        Ending ending,

        long startNanos) {

    /** Writes the reports. */
    interface Ending {
        /** {@code definition} is that of a table that the load has created, or "". */
        ReturnCode report(Outcome outcome, String definition);

        void reportDryRun(String table, String definition) throws IOException;
    }

    /** Nothing is read before the first connection has been made, so this can be tried again with a password. */
    @SuppressWarnings("try") // The listing only holds the copy of an archive.
    ReturnCode run(Database database) throws LoadFailure, SQLException, IOException, InterruptedException {
        PlainConsole console = summary.console();
        Optional<NewTable> missing =
                options.create ? NewTable.ifMissing(database, table, console::tell) : Optional.empty();
        if (missing.isEmpty()) {
            noteThatTableExists();
            try (DatabaseLoad load = connect(database, table);
                    SignalGuard guard =
                            new SignalGuard(load::cancel, SignalGuard.IF_STUCK_ON_DATABASE, summary.err())) {
                return end(guard, outcomeOf(load.request(), load::run), "");
            }
        }
        try (NewTable created = missing.get();
                InputListing piped = builder.settings().listPipe(console::tell);
                ServerValues values = new ServerValues(database.dataSource(), "");
                InputSurvey survey = new InputSurvey(builder.settings(), values, console::tell)) {
            for (String type : options.types.values()) {
                created.checkType(type);
            }
            List<InferredTable.Column> columns = survey.columns(options.types);
            summary.printColumns(created.name(), columns);
            if (builder.settings().dryRun) {
                ending.reportDryRun(created.name(), created.definition(columns));
                return ReturnCode.NORMAL;
            }
            return createAndLoad(database, created, columns);
        }
    }

    ReturnCode run(ClusterLogin cluster) throws Refusal, LoadFailure, SQLException {
        LoadRequest request = cluster.request(builder.settings(), table);
        Coordinator coordinator = cluster.coordinator(summary.console()::tell);
        if (options.create && !cluster.hasTable(request)) {
            throw new Refusal(
                    "there is no table " + request.table() + " on the cluster, and --create cannot choose how its rows"
                            + " are spread over the servers; define it with pddef, or create it on one server with --db and adopt it"
                            + " with pdmod --adopt");
        }
        noteThatTableExists();
        try (SignalGuard guard = new SignalGuard(coordinator::cancel, SignalGuard.IF_STUCK_ON_CLUSTER, summary.err())) {
            return end(guard, outcomeOf(request, () -> coordinator.load(request)), "");
        }
    }

    private void noteThatTableExists() {
        if (options.create) {
            summary.console()
                    .tell(Notice.remark("The table exists, so "
                            + (options.types.isEmpty() ? "it is loaded as it is." : "--type has no effect.")));
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Cancelling cannot fail.
    private ReturnCode createAndLoad(Database database, NewTable created, List<InferredTable.Column> columns)
            throws SQLException, LoadFailure {
        String definition = created.definition(columns);
        CompletableFuture<Boolean> signal = new CompletableFuture<>();
        try (SignalGuard guard = new SignalGuard(() -> signal.complete(true), "Load the input again.", summary.err())) {
            Outcome outcome;
            // The table is kept or dropped before the guard lets a signal end the process.
            try (created) {
                String staging = created.create(columns);
                created.chooseWriters(builder.settings());
                try (DatabaseLoad load = connect(database, staging)) {
                    signal.thenRun(load::cancel);
                    load.request().meter().recorder().nameTable(created.name());
                    outcome = outcomeOf(load.request(), load::run);
                }
                if (outcome.result().failure() == null && !created.keep(!options.replace)) {
                    definition = "";
                }
            }
            return end(guard, outcome, definition);
        }
    }

    private DatabaseLoad connect(Database database, String loaded) throws SQLException {
        return builder.database(database).table(loaded).build().connect(summary.console()::tell);
    }

    private Outcome outcomeOf(LoadRequest request, Supplier<LoadResult> load) {
        summary.console().progress().show(request.meter(), startNanos);
        try {
            return new Outcome(
                    request, load.get(), options.copyReason(), Duration.ofNanos(System.nanoTime() - startNanos));
        } finally {
            summary.console().progress().hide();
        }
    }

    private ReturnCode end(SignalGuard guard, Outcome outcome, String definition) {
        summary.print(outcome, !definition.isEmpty());
        ReturnCode code = outcome.result().returnCode();
        code = code.worse(ending.report(outcome, code == ReturnCode.ERROR ? "" : definition));
        guard.exitWith(code);
        return code;
    }
}
