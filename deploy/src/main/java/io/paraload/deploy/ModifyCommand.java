package io.paraload.deploy;

import io.paraload.cli.Command;
import io.paraload.cli.Refusal;
import io.paraload.cli.TimeLimit;
import io.paraload.cli.cluster.BackEnd;
import io.paraload.cli.cluster.Cluster;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.ReturnCode;
import io.paraload.coordinator.internal.database.Adopter;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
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
                "Adds back ends to a running cluster, adds, empties and removes RDAREAs, and adopts existing tables. Returns 8 if a statement fails; the others still run.",
        footer = {
            "",
            "Examples:",
            "  echo 'create rdarea RD9 for user used by PUBLIC server name BES3;' > more.txt",
            "  pdmod --add-server BES3 -a more.txt",
            "  pdmod --adopt BES1:public.events"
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
            description = "Run the create rdarea, initialize rdarea and remove rdarea statements in this file.")
    private @Nullable Path controlFile;

    @Option(
            names = "--adopt",
            paramLabel = "[SERVER:]SCHEMA.TABLE",
            description =
                    "Let the cluster load a table that it did not make: one on that back end, or one on the front end whose partitions lie on back ends.")
    private List<String> adopted = new ArrayList<>();

    @Option(
            names = "--release",
            paramLabel = "[SERVER:]SCHEMA.TABLE",
            description = "Forget an adopted table, and leave it as it is.")
    private List<String> released = new ArrayList<>();

    @Mixin
    private final TimeLimit timeLimit = new TimeLimit();

    @Override
    protected ReturnCode run() throws Refusal, IOException, SQLException, InterruptedException {
        if (newServers.isEmpty() && controlFile == null && adopted.isEmpty() && released.isEmpty()) {
            throw new Refusal(
                    "give -a CONTROL-FILE or --add-server NAME, or a table to --adopt or --release; see pdmod --help");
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
                new RdareaChanges(dictionary, out::println)
                        .run(
                                script,
                                cluster().backEnds().stream().map(BackEnd::name).toList());
            }
        }
        changeAdoptions();
        return ReturnCode.NORMAL;
    }

    private void changeAdoptions() throws Refusal, SQLException {
        // Anew, since the cluster may have gained a back end.
        try (Dictionary dictionary = Dictionary.open(cluster().servers())) {
            Adopter adopter = new Adopter(dictionary);
            for (String table : released) {
                out.println(adopter.release(table));
            }
            for (String table : adopted) {
                out.println(adopter.adopt(table));
            }
        } catch (LoadFailure refusal) {
            throw new Refusal(String.valueOf(refusal.getMessage()), refusal);
        }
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
}
