package io.paraload.cli.definition;

import io.paraload.cli.Refusal;
import io.paraload.cli.TimeLimit;
import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.internal.DistinctFiles;
import io.paraload.cli.load.PasswordPrompt;
import io.paraload.coordinator.Recovery;
import io.paraload.coordinator.ReturnCode;
import io.paraload.coordinator.internal.HostName;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Definer;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.ExportFile;
import io.paraload.dictionary.ExportedObject;
import io.paraload.dictionary.Exporter;
import io.paraload.dictionary.sql.SqlError;
import io.paraload.dictionary.table.Names;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "pdexp",
        sortOptions = false,
        description =
                "Exports definitions to a file, imports them, or writes their SQL. Use pdrorg and pdload for the rows.",
        footer = {
            "",
            "Examples:",
            "  echo '-t SHOP.SALES' > tables.ctl; pdexp -e shop.exp -f tables.ctl",
            "  pdexp -i shop.exp",
            "  pdexp -i shop.exp -o shop.sql"
        })
public final class ExportCommand extends DefinitionCommand {
    private static final Pattern HOST_AND_PATH = Pattern.compile("(?s)([\\w.-]+):(/.*)");

    @Option(
            names = "-e",
            paramLabel = "[HOST:]FILE",
            description = "Export to this file. The host can only be this one.")
    private @Nullable String exportTo;

    @Option(names = "-i", paramLabel = "[HOST:]FILE", description = "Import from this file, or with -o only read it.")
    private @Nullable String importFrom;

    @Option(
            names = "-f",
            paramLabel = "CONTROL-FILE",
            description =
                    "Its lines name tables and views (-t), triggers (-g) or procedures (-p). With -i, the default is all.")
    private @Nullable Path controlFile;

    @Option(names = "-l", description = "Export in the control file's order, and not referenced tables first.")
    private boolean listedOrder;

    @Option(
            names = "-o",
            paramLabel = "SQL-FILE",
            description = "With -i: write the SQL to this file, and import nothing.")
    private @Nullable Path sqlFile;

    @Option(names = "-b", description = "With -i and -o: import too.")
    private boolean both;

    @Option(
            names = "-u",
            paramLabel = "USER",
            description = "Run as this user, and ask for the password. Default: PDUSER.")
    private @Nullable String namedUser;

    @Mixin
    private final TimeLimit timeLimit = new TimeLimit();

    public ExportCommand() {}

    @Override
    protected ReturnCode run() throws Refusal, IOException, SQLException {
        String named = exportTo != null ? exportTo : importFrom;
        if (named == null || (exportTo != null && importFrom != null)) {
            throw new Refusal("give either -e FILE or -i FILE; see pdexp --help");
        }
        timeLimit.start(this::refuse);
        Cluster cluster = cluster();
        Path file = localFile(named, cluster);
        DistinctFiles.require(file, controlFile, sqlFile);
        ExportControl control = controlFile == null ? null : ExportControl.read(controlFile, cluster.encoding());
        // With nothing to export, -e names the file whose SQL is wanted.
        if (exportTo == null || (control == null && sqlFile != null && !both)) {
            importOrGenerate(cluster, file, control);
        } else if (control == null) {
            throw new Refusal("-e needs -f CONTROL-FILE, with lines such as -t SHOP.SALES");
        } else {
            export(cluster, file, control);
        }
        return ReturnCode.NORMAL;
    }

    private static Path localFile(String named, Cluster cluster) throws Refusal, IOException {
        Matcher parts = HOST_AND_PATH.matcher(named);
        if (!parts.matches()) {
            return Path.of(named);
        }
        String host = parts.group(1);
        if (!host.matches("localhost|127\\.0\\.0\\.1")
                && !host.equalsIgnoreCase(cluster.frontEnd().name())
                && !isOwnName(host)) {
            throw new Refusal(
                    "a file on " + host + " cannot be reached from here; run pdexp there, or leave the host out");
        }
        return Path.of(parts.group(2));
    }

    private static boolean isOwnName(String host) throws IOException {
        String own = HostName.local();
        return own.equalsIgnoreCase(host) || own.split("\\.", 2)[0].equalsIgnoreCase(host);
    }

    private Account enter(Dictionary dictionary) throws Refusal, IOException, SQLException {
        Account account = namedUser == null
                ? signIn(dictionary)
                : dictionary.users().signIn(Names.fold(namedUser), PasswordPrompt.ask(Names.fold(namedUser)));
        if (!dictionary.locks().tryExport(false)) {
            throw new Refusal("pddefrev is running; try again when it has ended");
        }
        return account;
    }

    private void export(Cluster cluster, Path file, ExportControl control) throws Refusal, IOException, SQLException {
        if (sqlFile != null) {
            err.println("pdexp: -o writes nothing with -e; use it with -i, or use pddefrev");
        }
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            List<Exporter.Found> found = control.find(dictionary, enter(dictionary));
            List<ExportedObject> objects = (listedOrder ? found : Exporter.neededFirst(found))
                    .stream().map(Exporter.Found::object).toList();
            write(file, new ExportFile(cluster.encoding(), objects).toBytes());
            out.println("Exported " + count(objects) + " to " + file + ".");
        }
    }

    private void importOrGenerate(Cluster cluster, Path file, @Nullable ExportControl control)
            throws Refusal, IOException, SQLException {
        ExportFile exported = read(file);
        List<ExportedObject> objects = control == null ? exported.objects() : control.choose(exported.objects());
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            Account account = enter(dictionary);
            if (sqlFile != null) {
                generate(objects, sqlFile, cluster.encoding());
            }
            if (sqlFile == null || both) {
                if (exported.encoding() != cluster.encoding()) {
                    err.println("pdexp: the lengths of strings counted bytes of "
                            + exported.encoding().label() + ", and here count those of "
                            + cluster.encoding().label() + "; a value that used to fit may be truncated");
                }
                Recovery.settleOrphans(dictionary).forEach(err::println);
                define(new Definer(dictionary, account), objects);
            }
        }
    }

    private static ExportFile read(Path file) throws Refusal, IOException {
        InputStream in = Files.newInputStream(file);
        try (in) {
            return ExportFile.read(in);
        } catch (IOException unusable) {
            throw new Refusal(file + " " + unusable.getMessage() + ". Nothing was imported", unusable);
        }
    }

    /** As in HiRDB, the first that fails ends the import. */
    private void define(Definer definer, List<ExportedObject> objects) throws Refusal, SQLException {
        for (int done = 0; done < objects.size(); done++) {
            ExportedObject object = objects.get(done);
            try {
                definer.define(object).forEach(note -> err.println("pdexp: " + note));
            } catch (SqlError error) {
                throw new Refusal(
                        ScriptPlaces.messageId(error) + " cannot import " + object.name() + ": " + error.getMessage()
                                + "\n" + done + " of " + count(objects)
                                + " were imported before it, and stay; -f chooses among the rest",
                        error);
            }
        }
        out.println("Imported " + count(objects) + ".");
    }
}
