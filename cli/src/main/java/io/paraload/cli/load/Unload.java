package io.paraload.cli.load;

import io.paraload.cli.Refusal;
import io.paraload.cli.internal.control.ReorganizeControl;
import io.paraload.cli.internal.output.Summary;
import io.paraload.coordinator.ReturnCode;
import io.paraload.coordinator.TextRows;
import io.paraload.coordinator.UnloadFormat;
import io.paraload.coordinator.Unloader;
import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Indexes;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.StoredTable;
import io.paraload.format.TypeKind;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes the files of {@code pdrorg -k unld} and {@code -k rorg}, and says what they hold. */
record Unload(ReorganizeOptions options, ReorganizeControl control, PrintWriter out, PrintWriter err) {
    ReturnCode run(
            Dictionary dictionary,
            StoredTable stored,
            List<Rdarea> rdareas,
            Indexes.@Nullable Index order,
            Duration lockWait)
            throws SQLException, IOException, Refusal {
        List<ColumnDefinition> columns = stored.definition().columns();
        UnloadFormat format = options.unloadOptions().format(control.others.array.form(), columns);
        Map<Path, List<Rdarea>> files = files(rdareas);
        Path structureFile = options.structureFile;
        if (structureFile != null && format instanceof UnloadFormat.Fixed fixed) {
            Files.writeString(structureFile, TextRows.structureOf(fixed, columns, dictionary.encoding()));
        }
        if (!(format instanceof UnloadFormat.Binary)
                && columns.stream().anyMatch(column -> column.type().kind() == TypeKind.BLOB)) {
            err.println("KFPL90105-W as in HiRDB, BLOB values are written as nulls in this format; -W bin keeps them");
        }
        Unloader.Outcome outcome = new Unloader(dictionary, stored, format).unload(files, order, lockWait);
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
    private Map<Path, List<Rdarea>> files(List<Rdarea> rdareas) throws Refusal, IOException {
        Path structureFile = options.structureFile;
        boolean one = control.unloads.size() == 1;
        if (control.unloads.isEmpty()
                || (!one
                        && (options.gathers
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
                        || InputFiles.isOneOf(
                                file,
                                Stream.of(options.controlFile, structureFile)
                                        .flatMap(Stream::ofNullable)
                                        .toList())) {
                    throw new Refusal(file + " is named twice; give each file a name of its own");
                }
            }
        }
        return files;
    }
}
