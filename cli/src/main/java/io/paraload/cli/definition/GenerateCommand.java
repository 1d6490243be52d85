package io.paraload.cli.definition;

import io.paraload.cli.Refusal;
import io.paraload.cli.TimeLimit;
import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.internal.DistinctFiles;
import io.paraload.coordinator.ReturnCode;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.ExportedObject;
import io.paraload.dictionary.Exporter;
import io.paraload.dictionary.PlainDdl;
import io.paraload.dictionary.table.TableName;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "pddefrev",
        sortOptions = false,
        description =
                "Writes the SQL that defines tables, views, triggers or procedures, in the control file's order. Returns 0, or 8 if it fails.",
        footer = {
            "",
            "Examples:",
            "  echo '-t SHOP.SALES' > tables.ctl; pddefrev -f tables.ctl -o shop.sql",
            "  pddefrev -f tables.ctl -o plain.sql --postgresql"
        })
public final class GenerateCommand extends DefinitionCommand {
    @Option(
            names = "-f",
            required = true,
            paramLabel = "CONTROL-FILE",
            description = "Its lines name tables and views (-t), triggers (-g) or procedures (-p).")
    private Path controlFile = Path.of("");

    @Option(
            names = "-o",
            required = true,
            paramLabel = "SQL-FILE",
            description = "The output file. An existing file is overwritten.")
    private Path sqlFile = Path.of("");

    @Option(names = "-w", paramLabel = "DIR", description = "No effect: there is no work file.")
    @Nullable
    Path workDirectory;

    @Mixin
    private final TimeLimit timeLimit = new TimeLimit();

    @Option(
            names = "--postgresql",
            description = "Write plain PostgreSQL DDL, for a database to load with --db. Referenced tables come first.")
    private boolean plain;

    public GenerateCommand() {}

    @Override
    protected ReturnCode run() throws Refusal, IOException, SQLException {
        timeLimit.start(this::refuse);
        Cluster cluster = cluster();
        DistinctFiles.require(controlFile, sqlFile);
        ExportControl control = ExportControl.read(controlFile, cluster.encoding());
        if (plain && control.type() != ExportedObject.Type.TABLE) {
            throw new Refusal(
                    "--postgresql is for tables and views; the bodies of triggers and procedures are not translated");
        }
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            Account account = signIn(dictionary);
            if (!dictionary.locks().tryExport(true)) {
                throw new Refusal("pdexp or another pddefrev is running; try again when it has ended");
            }
            List<Exporter.Found> found = control.find(dictionary, account);
            if (plain) {
                writePlain(new PlainDdl(dictionary, objectsOf(Exporter.neededFirst(found))), found);
            } else {
                found.forEach(object -> warnOfOrder(control, object));
                generate(objectsOf(found), sqlFile, cluster.encoding());
            }
        }
        return ReturnCode.NORMAL;
    }

    private static List<ExportedObject> objectsOf(List<Exporter.Found> found) {
        return found.stream().map(Exporter.Found::object).toList();
    }

    private void warnOfOrder(ExportControl control, Exporter.Found found) {
        TableName name = found.object().name();
        control.listedLater(found)
                .ifPresent(later -> err.println("pddefrev: " + control.at(name) + name + " refers to " + later
                        + ", which comes after it; pddef needs that one first"));
    }

    private void writePlain(PlainDdl ddl, List<Exporter.Found> found) throws IOException {
        ddl.warnings().forEach(warning -> err.println("pddefrev: " + warning));
        write(sqlFile, ddl.script().getBytes(StandardCharsets.UTF_8));
        out.println("Wrote PostgreSQL's DDL for " + count(found) + " to " + sqlFile + ".");
    }
}
