package io.paraload.cli.load;

import io.paraload.cli.Refusal;
import io.paraload.cli.cluster.Cluster;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.control.UnloadFile;
import io.paraload.coordinator.internal.url.UrlPath;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Definer;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.sql.Script;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.TableName;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;

/** What {@code -w all} does before the load: it defines the table, its indexes and its comments as the unload file has them. */
final class TableTransfer {
    private TableTransfer() {}

    static void define(Cluster cluster, LoadRequest request, boolean omitsRdareas)
            throws Refusal, IOException, SQLException {
        Path file = request.input().files().get(0);
        if (file instanceof UrlPath
                || !Files.isRegularFile(file)
                || request.checks().dryRun()) {
            throw new Refusal("-w all needs a regular file, and does not go with --dry-run");
        }
        UnloadFile head;
        try {
            head = UnloadFile.headOf(file);
        } catch (IOException failure) {
            throw new Refusal("cannot read " + file + ": " + failure.getMessage(), failure);
        }
        if (head.kind() != UnloadFile.Kind.TRANSFER
                || !head.table().equals(request.table().toString())) {
            throw new Refusal(file + " is an unload file of " + head.table() + ", for "
                    + head.kind().options() + "; -w all needs one of " + request.table() + ", from pdrorg -W bin -w");
        }
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            if (dictionary.findTable(request.table()).isPresent()) {
                throw new Refusal(
                        "-w all defines " + request.table() + ", which already exists; -w data loads only its rows");
            }
            Account account = dictionary.users().signIn(request.user(), request.password());
            account.requireToActAs(request.table().owner(), "define " + request.table());
            // As its owner, for whom its names were written.
            Definer definer = new Definer(dictionary, request.table().owner());
            for (String definition : head.definitions()) {
                Script.Entry entry = Script.stored(omitsRdareas ? withoutRdarea(definition) : definition);
                definer.run(entry, statement -> belongsTo(request.table(), statement));
            }
        } catch (SqlError error) {
            throw new Refusal(
                    "cannot define " + request.table() + " as " + file + " has it: " + error.getMessage(), error);
        }
    }

    /** The placement has a line of its own, except in a file of a release that kept statements as they were typed. */
    private static String withoutRdarea(String definition) {
        String spelled = definition.replaceFirst("(?md)^IN \"(?:[^\"]++|\"\")++\"$", "");
        return spelled.equals(definition)
                ? definition.replaceFirst("(?i)\\)\\s*IN\\s+(\"[^\"]+\"|\\w+)", ")")
                : spelled;
    }

    /** The file is the user's, and must not get to run any other statement. */
    private static boolean belongsTo(TableName table, Statement statement) {
        return (statement instanceof Statement.CreateTable create
                        && create.table().name().equals(table))
                || (statement instanceof Statement.Comment comment
                        && comment.table().equals(table))
                || (statement instanceof Statement.CreateIndex index
                        && index.table().equals(table)
                        && index.index().owner().equals(table.owner()));
    }
}
