package io.paraload.deploy;

import io.paraload.cli.Command;
import io.paraload.cli.Refusal;
import io.paraload.cli.UserText;
import io.paraload.cli.cluster.BackEnd;
import io.paraload.cli.cluster.Cluster;
import io.paraload.coordinator.ReturnCode;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.sql.Script;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.table.Names;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "pdmod",
        sortOptions = false,
        description =
                "Adds back ends and RDAREAs to a running cluster. Returns 8 if a statement fails; the others still run.",
        footer = {
            "",
            "Example:",
            "  echo 'create rdarea RD9 for user used by PUBLIC server name BES3;' > more.txt",
            "  pdmod --add-server BES3 -a more.txt"
        })
final class ModifyCommand extends Command {
    private static final int MAX_CONTROL_MEBIBYTES = 16;

    @Option(
            names = "--add-server",
            paramLabel = "NAME",
            description =
                    "Set up the back end of that name in cluster.json, or, if there is none, make one on this machine.")
    private List<String> newServers = new ArrayList<>();

    @Option(names = "-a", paramLabel = "CONTROL-FILE", description = "Run its create rdarea statements.")
    private @Nullable Path controlFile;

    @Override
    protected ReturnCode run() throws Refusal, IOException, SQLException, InterruptedException {
        if (newServers.isEmpty() && controlFile == null) {
            throw new Refusal("give -a CONTROL-FILE or --add-server NAME; see pdmod --help");
        }
        Cluster cluster = cluster();
        String statements = "";
        if (controlFile != null) {
            try (InputStream in = Files.newInputStream(controlFile)) {
                statements = UserText.read(in, controlFile.toString(), cluster.encoding(), MAX_CONTROL_MEBIBYTES);
            }
        }
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            signIn(dictionary).requireToActAs(Account.ADMINISTRATOR, "change the cluster");
            for (String name : newServers) {
                new ClusterDirectory(cluster.directory()).exclusively(() -> addServer(Names.upperCase(name)));
            }
            Refusal.ifAny(createRdareas(statements, dictionary, cluster()));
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

    /** Returns a line on each statement that failed. */
    private List<String> createRdareas(String text, Dictionary dictionary, Cluster cluster) throws SQLException {
        List<String> servers = cluster.backEnds().stream().map(BackEnd::name).toList();
        List<String> mistakes = new ArrayList<>();
        Script script = new Script(text);
        for (Optional<Script.Entry> next = script.next(); next.isPresent(); next = script.next()) {
            try {
                Rdarea rdarea = next.get().parseRdarea(cluster.encoding(), servers);
                if (!dictionary.addRdarea(rdarea)) {
                    throw new SqlError(SqlError.Kind.ALREADY_DEFINED, "there is already an RDAREA " + rdarea.name());
                }
                out.println("Made the RDAREA " + rdarea.name() + " on " + rdarea.server() + ".");
            } catch (SqlError error) {
                int offset = error.offset() < 0 ? next.get().offset() : error.offset();
                long line = text.chars()
                                .limit(offset)
                                .filter(character -> character == '\n')
                                .count()
                        + 1;
                mistakes.add(controlFile + ", line " + line + ", column "
                        + (offset - text.lastIndexOf('\n', offset - 1)) + ": " + error.getMessage());
            }
        }
        return mistakes;
    }
}
