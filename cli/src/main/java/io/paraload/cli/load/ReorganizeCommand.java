package io.paraload.cli.load;

import io.paraload.cli.Command;
import io.paraload.cli.Refusal;
import io.paraload.cli.UserText;
import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.internal.control.ReorganizeControl;
import io.paraload.cli.internal.control.ServerNames;
import io.paraload.cli.internal.output.Summary;
import io.paraload.coordinator.IndexBuilder;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.Recovery;
import io.paraload.coordinator.ReturnCode;
import io.paraload.coordinator.TableAccess;
import io.paraload.coordinator.TextRows;
import io.paraload.coordinator.UnloadFormat;
import io.paraload.coordinator.Unloader;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Indexes;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.TypeKind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@CommandLine.Command(
        name = "pdrorg",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Unloads a table, or builds its indexes.",
        footer = {
            "",
            "Examples:",
            "  echo 'unload /data/sales.dat' > unld.ctl",
            "  pdrorg -k unld -W extdat -t SALES unld.ctl",
            "  pdrorg -k ixmk -t SALES",
            "",
            "Returns 0, or 4 if the format could not hold some rows, or 8 if it fails."
        })
public final class ReorganizeCommand extends Command {
    private static final Duration LOCK_WAIT = Duration.ofMinutes(3);

    @Option(
            names = "-k",
            required = true,
            paramLabel = "unld|ixmk|ixrc",
            description = "Unload; build the indexes that a load left pending; or rebuild them all.")
    private String job = "";

    @Option(names = "-t", required = true, paramLabel = "[OWNER.]TABLE", description = "The table.")
    private String table = "";

    @Option(names = "-r", paramLabel = "RDAREA", description = "Only this RDAREA.")
    private @Nullable String rdarea;

    @Option(
            names = "-W",
            paramLabel = "FORMAT",
            description =
                    "dat or extdat, and then [,SEPARATOR][,cr|crlf][,sup]; fixtext[,PAD][,cr|crlf]; or bin. Without it, the file is for pdload -U.")
    private @Nullable String written;

    @Option(names = "-w", description = "With -W bin: include the table's definition.")
    private boolean transfers;

    @Option(names = "-g", description = "All rows go to one file, as they do whenever there is one unload statement.")
    private boolean gathers;

    @Option(
            names = "--structure",
            paramLabel = "FILE",
            description = "With -W fixtext: also write the -c file that pdload -a needs to read the rows.")
    private @Nullable Path structureFile;

    @Option(
            names = {"-l", "-i", "-n", "-m", "-X"},
            paramLabel = "VALUE",
            description = "No effect: they tune HiRDB's logs, buffers and messages.")
    List<String> tuning = new ArrayList<>();

    @Option(
            names = {"-o", "-j"},
            description = "No effect: there are no index files, and the binary formats always hold LOB values.")
    List<Boolean> switches = new ArrayList<>();

    @Parameters(arity = "0..1", paramLabel = "CONTROL-FILE", description = "Names the files, or the indexes.")
    private @Nullable Path controlFile;

    public ReorganizeCommand() {}

    @Override
    protected ReturnCode run() throws Refusal, IOException, SQLException {
        if (!job.matches("unld|ixmk|ixrc")) {
            throw new Refusal(
                    job.matches("rorg|reld|ixor")
                            ? "-k " + job + " is not supported; unload, and load the file with pdload -d -U"
                            : "-k takes unld, ixmk or ixrc");
        }
        Cluster cluster = cluster();
        TableName name = TableName.parse(table, user())
                .orElseThrow(() -> new Refusal("'" + table + "' is not a name of the form [OWNER.]TABLE"));
        ReorganizeControl control = new ReorganizeControl(
                String.valueOf(controlFile),
                controlFile == null ? "" : UserText.read(controlFile, "the control file", cluster.encoding(), 1),
                ServerNames.of(cluster));
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            Account account = signIn(dictionary);
            TableAccess access = new TableAccess(dictionary);
            StoredTable stored = access.share(name);
            dictionary.users().require(account, name, job.equals("unld") ? List.of("SELECT") : List.of("INSERT"));
            List<String> rdareas = access.lock(stored, rdarea == null ? null : Names.fold(rdarea), !job.equals("unld"));
            Recovery.settleOrphans(dictionary).forEach(err::println);
            ReturnCode code = job.equals("unld")
                    ? unload(dictionary, stored, rdareas, control)
                    : build(dictionary, stored, rdareas, control);
            out.println("KFPL00719-I pdrorg ended, return code=" + code.value());
            return code;
        } catch (LoadFailure failure) {
            throw new Refusal(String.valueOf(failure.getMessage()), failure);
        }
    }

    private ReturnCode build(Dictionary dictionary, StoredTable stored, List<String> rdareas, ReorganizeControl control)
            throws SQLException, IOException, Refusal {
        List<Indexes.Index> all = dictionary.indexes().of(stored);
        for (String name : control.indexes) {
            if (!name.equals("*") && all.stream().noneMatch(index -> name.equals(index.name()))) {
                throw new Refusal(stored.definition().name() + " has no index " + name);
            }
        }
        boolean every = control.indexes.isEmpty() || control.indexes.contains("*");
        List<Indexes.Index> chosen = all.stream()
                .filter(index -> every || control.indexes.contains(index.name()))
                .toList();
        boolean builds = job.equals("ixrc") || dictionary.indexes().arePending(stored);
        out.println("KFPL00715-I " + (builds ? "building " : "nothing is pending; checking ") + chosen.size()
                + (chosen.size() == 1 ? " index" : " indexes") + " of "
                + stored.definition().name());
        int count = new IndexBuilder(dictionary, stored, LOCK_WAIT).build(chosen, rdareas, job.equals("ixrc"));
        out.println("KFPL00716-I " + count + " indexes of partitions are in place");
        return ReturnCode.NORMAL;
    }

    private ReturnCode unload(
            Dictionary dictionary, StoredTable stored, List<String> rdareas, ReorganizeControl control)
            throws SQLException, IOException, Refusal {
        List<ColumnDefinition> columns = stored.definition().columns();
        UnloadFormat format =
                new UnloadOptions(written, transfers, structureFile).format(control.others.array.form(), columns);
        Map<Path, List<Rdarea>> files = files(
                control,
                dictionary.rdareas().stream()
                        .filter(place -> rdareas.contains(place.name()))
                        .toList());
        if (structureFile != null && format instanceof UnloadFormat.Fixed fixed) {
            Files.writeString(structureFile, TextRows.structureOf(fixed, columns, dictionary.encoding()));
        }
        if (!(format instanceof UnloadFormat.Binary)
                && columns.stream().anyMatch(column -> column.type().kind() == TypeKind.BLOB)) {
            err.println("KFPL90105-W as in HiRDB, BLOB values are written as nulls in this format; -W bin keeps them");
        }
        Unloader.Outcome outcome = new Unloader(dictionary, stored, format).unload(files, LOCK_WAIT);
        out.println("KFPL00712-I " + Summary.rows(outcome.rowCount()) + " unloaded from "
                + stored.definition().name());
        out.println("KFPL22222-I the longest row has " + outcome.longestRowBytes() + " bytes");
        if (outcome.unfitCount() > 0) {
            err.println("KFPL90106-W the file lacks " + Summary.rows(outcome.unfitCount())
                    + " that its format cannot hold. In the first, " + outcome.firstUnfit());
        }
        return outcome.unfitCount() > 0 ? ReturnCode.WARNING : ReturnCode.NORMAL;
    }

    /** A statement's first file takes all of its rows, and any further one is left without rows. */
    private Map<Path, List<Rdarea>> files(ReorganizeControl control, List<Rdarea> rdareas) throws Refusal, IOException {
        boolean one = control.unloads.size() == 1;
        if (control.unloads.isEmpty()
                || (!one
                        && (gathers
                                || !rdareas.stream().allMatch(place -> control.unloads.containsKey(place.server()))))) {
            throw new Refusal(
                    "the control file needs one unload statement, as in 'unload /data/sales.dat', or without -g one for each server that holds the table");
        }
        Map<Path, List<Rdarea>> files = new LinkedHashMap<>();
        for (Map.Entry<String, List<Path>> statement : control.unloads.entrySet()) {
            for (Path file : statement.getValue()) {
                List<Rdarea> own = rdareas.stream()
                        .filter(place -> file.equals(statement.getValue().get(0))
                                && (one || place.server().equals(statement.getKey())))
                        .toList();
                if (files.put(file.toAbsolutePath().normalize(), own) != null
                        || (structureFile != null
                                && structureFile
                                        .toAbsolutePath()
                                        .normalize()
                                        .equals(file.toAbsolutePath().normalize()))
                        || CommandFiles.isOneOf(
                                file,
                                Stream.of(controlFile, structureFile)
                                        .flatMap(Stream::ofNullable)
                                        .toList())) {
                    throw new Refusal(file + " is named twice; give each file a name of its own");
                }
            }
        }
        return files;
    }
}
