package io.paraload.cli;

import io.paraload.cli.cluster.Cluster;
import io.paraload.coordinator.Recovery;
import io.paraload.coordinator.ReturnCode;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.LoadRecord;
import io.paraload.dictionary.internal.AdoptedTables;
import java.sql.SQLException;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "pdls",
        sortOptions = false,
        description =
                "Checks each component of the cluster, and says how to fix any problem. Returns 0 if all is well, else 8.",
        footer = {"", "Example:", "  pdls -d load --last 100"})
final class StatusCommand extends Command {
    @Option(
            names = "-d",
            paramLabel = "svr|load|adopted",
            description =
                    "svr, the default, shows the components. load lists the loads, and adopted the tables that pdmod has adopted.")
    private String subject = "svr";

    @Option(names = "--last", paramLabel = "N", description = "How many finished loads -d load lists. Default: 20.")
    private @Nullable Integer endedCount;

    @Override
    protected ReturnCode run() throws Refusal, SQLException, InterruptedException {
        if (!subject.matches("svr|load|adopted")) {
            throw new Refusal("-d " + subject + " is not supported; -d takes svr, load or adopted");
        }
        if (endedCount != null && (endedCount < 0 || !subject.equals("load"))) {
            throw new Refusal("--last takes 0 or more, and goes with -d load");
        }
        if (subject.equals("load")) {
            listLoads(Objects.requireNonNullElse(endedCount, 20));
            return ReturnCode.NORMAL;
        }
        if (subject.equals("adopted")) {
            listAdopted();
            return ReturnCode.NORMAL;
        }
        Findings findings = new Findings();
        Cluster cluster = cluster();
        new ServerChecks(cluster, findings).run();
        new WorkerChecks(cluster, findings).run();
        findings.report(out, cluster);
        return ReturnCode.NORMAL;
    }

    private void listAdopted() throws Refusal, SQLException {
        TextTable table = new TextTable(List.of("TABLE", "SERVER"), Set.of());
        try (Dictionary dictionary = Dictionary.open(cluster().servers())) {
            signIn(dictionary);
            new AdoptedTables(dictionary.connection())
                    .all()
                    .forEach(adopted -> table.add(List.of(adopted.label(), adopted.server())));
        }
        table.flushTo(out);
    }

    private void listLoads(int count) throws Refusal, SQLException {
        TextTable table = new TextTable(
                List.of(
                        "LOAD",
                        "TABLE",
                        "STATE",
                        "STARTED",
                        "SECONDS",
                        "LOADED",
                        "REJECTED",
                        "USER",
                        "PROCESS",
                        "ERROR"),
                Set.of(0, 4, 5, 6));
        try (Dictionary dictionary = Dictionary.open(cluster().servers())) {
            signIn(dictionary);
            Recovery.settleOrphans(dictionary).forEach(err::println);
            dictionary.history().recent(count).forEach(load -> table.add(cellsOf(load)));
        }
        table.flushTo(out);
    }

    private static List<String> cellsOf(LoadRecord load) {
        boolean commits = load.state().commits();
        boolean partly =
                load.state() == LoadRecord.State.COMMITTED && !load.error().isEmpty();
        LoadRecord.Runner runner = load.runner();
        return List.of(
                Integer.toString(load.number()),
                load.table().toString(),
                partly ? "partial" : load.state().name().toLowerCase(Locale.ROOT),
                DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss")
                        .withZone(ZoneId.systemDefault())
                        .format(load.startedAt()),
                Long.toString(load.elapsed().toSeconds()),
                commits ? Long.toString(load.totals().rowsLoaded()) : "-",
                commits ? Long.toString(load.totals().rowsRejected()) : "-",
                runner.user().isEmpty() ? "-" : runner.user(),
                runner.processId() == 0 ? "-" : runner.processId() + "@" + runner.host(),
                load.error().replaceAll("\\p{Cntrl}", " "));
    }
}
