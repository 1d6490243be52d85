package io.paraload.cli.load;

import io.paraload.api.Loader;
import io.paraload.api.internal.LoadSettings;
import io.paraload.cli.Refusal;
import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.internal.control.ControlFile;
import io.paraload.cli.internal.control.ReorganizeControl;
import io.paraload.cli.internal.output.ReportFile;
import io.paraload.coordinator.Coordinator;
import io.paraload.coordinator.FileErrors;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.ReturnCode;
import io.paraload.coordinator.control.Directions;
import io.paraload.coordinator.control.UnloadFile;
import io.paraload.coordinator.internal.UnloadedRdareas;
import io.paraload.coordinator.internal.WatchedReading;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Password;
import io.paraload.dictionary.table.ColumnDefinition;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.Column;
import io.paraload.format.DatDialect;
import io.paraload.protocol.Protocol;
import io.paraload.protocol.queue.KafkaTaskQueue;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import picocli.CommandLine;

/** {@code pdrorg -k reld}: a load with {@code -d -U} that fails rather than reject a row. */
record Reload(Cluster cluster, ReorganizeOptions options, ReorganizeControl control, PrintWriter out, PrintWriter err) {
    ReturnCode run(TableName table, String user, Password password) throws Refusal, IOException, SQLException {
        long startNanos = System.nanoTime();
        List<Path> files =
                control.unloads.values().stream().flatMap(List::stream).toList();
        if (files.isEmpty()) {
            throw new Refusal("the control file needs the unload statements that wrote the files");
        }
        FormatOptions format = new FormatOptions();
        format.reorganized = true;
        format.anyOrder = true; // The files may be in the order of -b, or from other RDAREAs.
        LoadOptions storing = CommandLine.populateCommand(
                new LoadOptions(), "-d", "-l", options.logMode, "-i", options.defersIndexes() ? "n" : "c");
        Loader.Builder load = Loader.builder().maxErrors(0);
        storing.applyTo(load, null, false);
        LoadSettings settings = load.settings();

        LoadRequest.Errors errors = new LoadRequest.Errors(null, null, 0);
        ControlFile source = new ControlFile(
                new ControlFile.Source(files, errors, Protocol.MAX_RECORD_BYTES, options.rdarea(), ""),
                null,
                control.options.only("tblfree", "idxfree", "exectime"),
                new ControlFile.Others());
        List<String> mistakes = new ArrayList<>();
        Directions directions = new DirectionsMaker(format, storing, source, cluster.encoding(), mistakes)
                .make(user, settings.checks());
        Refusal.ifAny(mistakes);
        LoadRequest request = settings.request(
                table,
                user,
                password,
                WatchedReading.watch(
                        settings.input(files, DatDialect.plain(cluster.encoding(), ','), Protocol.MAX_RECORD_BYTES)),
                errors,
                directions);
        requireAllRows(files, unloadedTable(table, user));
        requireColumnOrder(files.get(0), table);
        cluster.requireKafka();
        LoadConsole console = new LoadConsole(format, cluster.frontEnd().name(), true, out, err);
        Coordinator coordinator = new Coordinator(
                console::sort, cluster.servers(), new KafkaTaskQueue(cluster.kafka()), cluster.network());
        return new LoadRun(console, new ReportFile(), "", startNanos, err::println)
                .carryOut(request, () -> coordinator.load(request), coordinator::cancel, null);
    }

    private TableName unloadedTable(TableName table, String user) throws Refusal {
        return control.unloadedTable == null
                ? table
                : TableName.parse(control.unloadedTable, user)
                        .orElseThrow(() -> new Refusal("expected tblname [OWNER.]TABLE"));
    }

    /** The old rows go, so the files must be the table's, and have each RDAREA that is replaced exactly once. */
    private void requireAllRows(List<Path> files, TableName unloaded) throws Refusal {
        Set<Path> seen = new HashSet<>();
        Set<String> held = new LinkedHashSet<>();
        Set<String> lacked = new LinkedHashSet<>();
        for (Path file : files) {
            UnloadFile head = headOf(file);
            if (head.kind() != UnloadFile.Kind.REORGANIZATION) {
                throw new Refusal(file + " was unloaded with -W; load it with pdload -d "
                        + head.kind().options());
            }
            if (!head.table().equals(unloaded.toString())) {
                throw new Refusal(file + " has the rows of " + head.table() + ", and not of " + unloaded
                        + "; if that is meant, name that table in a tblname statement");
            }
            UnloadedRdareas rdareas = UnloadedRdareas.of(head.definitions());
            if (!seen.add(file.toAbsolutePath().normalize())
                    || rdareas.held().stream().anyMatch(held::contains)) {
                throw new Refusal(
                        file + " repeats the rows of a file before it; name the files of one unload, each once");
            }
            held.addAll(rdareas.held());
            lacked.addAll(rdareas.lacked());
        }
        lacked.removeAll(held);
        String only = options.rdarea();
        if (only == null && !lacked.isEmpty()) {
            throw new Refusal("no file has the rows of " + lacked.iterator().next()
                    + "; name all files of the unload, or give the -r that it had");
        }
        boolean wasUndivided = held.size() <= 1 && lacked.isEmpty();
        if (only != null && !wasUndivided && !held.equals(Set.of(only))) {
            throw new Refusal("-r " + only + " needs a file that was unloaded with -r " + only);
        }
    }

    /** Fields load by position, which suits a column that was renamed, but would swap the values of those that were moved. */
    private void requireColumnOrder(Path file, TableName table) throws Refusal, SQLException {
        List<String> unloaded =
                headOf(file).columns().stream().map(Column::name).toList();
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            List<String> present = dictionary.findTable(table).stream()
                    .flatMap(found -> found.definition().columns().stream())
                    .map(ColumnDefinition::name)
                    .toList();
            for (String name : unloaded) {
                if (present.contains(name) && present.indexOf(name) != unloaded.indexOf(name)) {
                    throw new Refusal(file + " has the column " + name + " in another place than " + table
                            + "; unload with -W bin, and give pdload -b -W a -c file that names each field's column");
                }
            }
        }
    }

    private static UnloadFile headOf(Path file) throws Refusal {
        if (!Files.isRegularFile(file)) {
            throw new Refusal(file
                    + (Files.exists(file) ? " is not a regular file; pdload -d -U reads a pipe" : " does not exist"));
        }
        try {
            return UnloadFile.headOf(file);
        } catch (IOException failure) {
            throw new Refusal("cannot read " + file + ": " + FileErrors.describe(failure), failure);
        }
    }
}
