package io.paraload.cli.internal.job;

import io.paraload.cli.Refusal;
import io.paraload.cli.TimeLimit;
import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.load.PasswordPrompt;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.ReturnCode;
import io.paraload.coordinator.TableAccess;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Password;
import io.paraload.dictionary.Sql;
import io.paraload.dictionary.internal.ddl.Statistics;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "pdgetcst",
        sortOptions = false,
        description =
                "Collects the planner's statistics of tables, with ANALYZE on the back ends and on the front end.",
        footer = {"", "Examples:", "  pdgetcst -t SALES", "  pdgetcst -a SHOP -t ALL -c lvl1 -l statistics.list"})
public final class StatisticsCommand extends JobCommand {
    @Option(names = "-t", required = true, paramLabel = "TABLE|ALL", description = "The table, or all of the owner's.")
    private String tableName = "";

    @Option(names = "-a", paramLabel = "OWNER", description = "The table's owner. Default: the user.")
    private @Nullable String owner;

    @Option(
            names = "-c",
            paramLabel = "lvl1|lvl2",
            description = "No effect: both levels collect everything, from a sample of the rows.")
    private @Nullable String level;

    @Option(names = "-d", description = "Delete the statistics instead.")
    private boolean deletes;

    @Option(names = "-l", paramLabel = "FILE", description = "Write the results to this file too.")
    private @Nullable Path resultFile;

    @Option(
            names = "-u",
            paramLabel = "USER",
            description = "Run as this user, and without -p ask for the password. Default: PDUSER.")
    private @Nullable String namedUser;

    @Option(
            names = "-p",
            paramLabel = "PASSWORD",
            description = "The password. Other users of this machine can see it, so prefer PDUSER.")
    private @Nullable String namedPassword;

    @Option(names = "-q", paramLabel = "0", description = "No effect: only the original generation exists.")
    private int generation;

    @Mixin
    private final TimeLimit timeLimit = new TimeLimit();

    public StatisticsCommand() {}

    @Override
    String objectionTo(char option) {
        return "sev".indexOf(option) >= 0 ? "statistics come from the rows, and have no parameter file" : "";
    }

    @Override
    protected ReturnCode run() throws Refusal, IOException, SQLException {
        if (level != null && (deletes || !level.matches("(?i)lvl[12]"))) {
            throw new Refusal("-c takes lvl1 or lvl2, and does not go with -d");
        }
        if (generation != 0) {
            throw new Refusal("-q " + generation + " is not supported: there are no replica RDAREAs");
        }
        timeLimit.start(this::refuse);
        Cluster cluster = cluster();
        listTo(resultFile);
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            Account account = enter(dictionary);
            for (TableName name : tables(dictionary, account)) {
                treat(dictionary, new TableAccess(dictionary).share(name));
            }
        } catch (LoadFailure failure) {
            throw new Refusal(String.valueOf(failure.getMessage()), failure);
        }
        return finish();
    }

    private Account enter(Dictionary dictionary) throws Refusal, IOException, SQLException {
        String name = namedUser == null ? user() : Names.fold(namedUser);
        Password given = namedPassword != null
                ? new Password(namedPassword)
                : namedUser == null ? password() : PasswordPrompt.ask(name);
        return dictionary.users().signIn(name, given);
    }

    private List<TableName> tables(Dictionary dictionary, Account account) throws Refusal, SQLException {
        TableName name = TableName.parse(tableName, owner == null ? account.name() : Names.fold(owner))
                .orElseThrow(() -> new Refusal("-t takes a table's name or ALL, not " + tableName));
        account.requireToActAs(name.owner(), "change the statistics of " + name);
        if (!tableName.equalsIgnoreCase("ALL")) {
            return List.of(name);
        }
        List<TableName> all = Sql.query(
                dictionary.connection(),
                "select owner, name from _paraload.tables where owner = ? order by name",
                Sql::name,
                name.owner());
        if (all.isEmpty()) {
            warn(name.owner() + " has no table; -a names another owner");
        }
        return all;
    }

    private void treat(Dictionary dictionary, StoredTable table) throws Refusal, SQLException {
        TableName name = table.definition().name();
        Refusal.ifAny(dictionary.rdareaStates().obstacle(table.definition().rdareas(), false).stream()
                .toList());
        Statistics statistics = new Statistics(dictionary, table);
        if (deletes) {
            statistics
                    .delete()
                    .forEach(server ->
                            warn(server + " keeps its statistics of " + name + ", since its login is not a superuser"));
            say("Deleted the statistics of " + name + ".");
        } else {
            say("Collected the statistics of " + name + ", which has about " + rows(statistics.collect()) + ".");
        }
    }
}
