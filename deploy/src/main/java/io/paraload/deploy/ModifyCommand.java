package io.paraload.deploy;

import io.paraload.cli.Command;
import io.paraload.cli.Refusal;
import io.paraload.cli.TimeLimit;
import io.paraload.cli.cluster.BackEnd;
import io.paraload.cli.cluster.Cluster;
import io.paraload.coordinator.ReturnCode;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.RdareaStates;
import io.paraload.dictionary.sql.RdareaStatement;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.table.Names;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "pdmod",
        sortOptions = false,
        description =
                "Adds back ends to a running cluster, and adds and removes RDAREAs. Returns 8 if a statement fails; the others still run.",
        footer = {
            "",
            "Example:",
            "  echo 'create rdarea RD9 for user used by PUBLIC server name BES3;' > more.txt",
            "  pdmod --add-server BES3 -a more.txt"
        })
final class ModifyCommand extends Command {

    @Option(
            names = "--add-server",
            paramLabel = "NAME",
            description =
                    "Set up the back end of that name in cluster.json, or, if there is none, make one on this machine.")
    private List<String> newServers = new ArrayList<>();

    @Option(
            names = "-a",
            paramLabel = "CONTROL-FILE",
            description = "Run the create rdarea and remove rdarea statements in this file.")
    private @Nullable Path controlFile;

    @Mixin
    private final TimeLimit timeLimit = new TimeLimit();

    @Override
    protected ReturnCode run() throws Refusal, IOException, SQLException, InterruptedException {
        if (newServers.isEmpty() && controlFile == null) {
            throw new Refusal("give -a CONTROL-FILE or --add-server NAME; see pdmod --help");
        }
        timeLimit.start(this::refuse);
        Cluster cluster = cluster();
        RdareaScript script = controlFile == null ? null : RdareaScript.read(controlFile, cluster.encoding());
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            signIn(dictionary).requireToActAs(Account.ADMINISTRATOR, "change the cluster");
            for (String name : newServers) {
                new ClusterDirectory(cluster.directory()).exclusively(() -> addServer(Names.upperCase(name)));
            }
            if (script != null) {
                script.run(
                        cluster().backEnds().stream().map(BackEnd::name).toList(),
                        statement -> out.println(run(statement, dictionary.rdareaStates())));
            }
        }
        return ReturnCode.NORMAL;
    }

    private void addServer(String name) throws Refusal, IOException, SQLException, InterruptedException {
        Cluster cluster = cluster();
        if (cluster.backEnds().stream().noneMatch(backEnd -> backEnd.name().equals(name))) {
            cluster = new ServerMaker(cluster).add(name);
        }
        new LocalCluster(cluster).start(err::println);
        boolean local = cluster.backEnd(name).worker().host().equals(Loopback.HOST);
        out.println("The back end " + name + " is set up" + (local ? "." : "; run pdworker " + name + " on its host."));
    }

    /** Returns what was done. */
    private static String run(RdareaStatement statement, RdareaStates rdareas) throws SQLException, SqlError {
        if (statement instanceof RdareaStatement.Create create) {
            Rdarea rdarea = create.rdarea();
            if (!rdareas.add(rdarea, create.users())) {
                throw new SqlError(SqlError.Kind.ALREADY_DEFINED, "there is already an RDAREA " + rdarea.name());
            }
            return "Made the RDAREA " + rdarea.name() + " on " + rdarea.server() + ".";
        }
        if (statement instanceof RdareaStatement.Remove remove) {
            rdareas.remove(remove.name());
            return "Removed the RDAREA " + remove.name() + ".";
        }
        return "Nothing to do: " + ((RdareaStatement.Needless) statement).reason() + ".";
    }
}
