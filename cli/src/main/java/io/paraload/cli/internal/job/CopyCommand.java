package io.paraload.cli.internal.job;

import static java.util.stream.Collectors.joining;

import io.paraload.cli.Refusal;
import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.internal.rdarea.KnownRdareas;
import io.paraload.cli.internal.rdarea.LoadWait;
import io.paraload.coordinator.FileErrors;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.ReturnCode;
import io.paraload.coordinator.internal.backup.Scope;
import io.paraload.coordinator.internal.backup.Snapshot;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.internal.AdoptedTable;
import io.paraload.dictionary.internal.AdoptedTables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "pdcopy",
        sortOptions = false,
        description =
                "Backs up RDAREAs of a running cluster, as of one moment. An earlier file of that name stays whole until the new one is.",
        footer = {
            "",
            "Examples:",
            "  pdcopy -a -b /backup/all",
            "  pdcopy -m /hirdb/rdmast -M r -b /backup/sales -r 'SALES*' -p sales.list"
        })
public final class CopyCommand extends BackupCommand {
    private static final Duration WRITER_WAIT = Duration.ofMinutes(3);
    private static final int MAX_WAIT_SECONDS = 65_535;

    @Mixin
    private final BackupTarget.OfCopy own = new BackupTarget.OfCopy();

    @Option(
            names = "-M",
            paramLabel = "x|r|s",
            description =
                    "x and r, the default, keep loads out until the end. s lets them in again once the moment is fixed.")
    private String mode = "r";

    @Option(
            names = "-j",
            paramLabel = "SECONDS",
            description =
                    "How long to wait for loads, and then for SQL writers; 0 is the longest. Default: 3600 and 180.")
    private @Nullable Integer waitSeconds;

    @Option(
            names = "-z",
            paramLabel = "FILE",
            description = "Write where each back end's write-ahead log stood to this file.")
    private @Nullable Path logPointFile;

    @Option(names = "-i", description = "No effect: a backup always has checksums and the definitions.")
    boolean checks;

    @Option(
            names = "-J",
            description = "No effect: an RDAREA that cannot be read fails the backup, and is never skipped.")
    boolean skips;

    @Option(names = "-w", paramLabel = "PAUSE,COUNT", description = "No effect: the reading is not slowed down.")
    String pause = "";

    public CopyCommand() {}

    @Override
    String objectionTo(char option) {
        return super.objectionTo("doL".indexOf(option) >= 0 ? 'g' : option);
    }

    @Override
    protected ReturnCode run() throws Refusal, IOException, SQLException {
        if (!mode.matches("[xrs]")) {
            throw new Refusal("-M takes x, r or s, not " + mode);
        }
        if (waitSeconds != null && (waitSeconds < 0 || waitSeconds > MAX_WAIT_SECONDS)) {
            throw new Refusal("-j takes 0 to " + MAX_WAIT_SECONDS + " seconds, not " + waitSeconds);
        }
        Cluster cluster = cluster();
        List<BackupTarget> targets = begin(cluster, own, BackupTarget.OfCopy::new, logPointFile);
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            signIn(dictionary).requireToActAs(Account.ADMINISTRATOR, "back up an RDAREA");
            KnownRdareas known = new KnownRdareas(dictionary, this::say);
            Map<Path, Scope> scopes = new LinkedHashMap<>();
            for (BackupTarget target : targets) {
                List<Path> files = target.files(cluster);
                scopes.put(files.get(0), target.scope(known, cluster));
                files.stream()
                        .skip(1)
                        .forEach(file -> say(file + " is not written, since " + files.get(0) + " takes it all."));
            }
            requireDisjoint(List.copyOf(scopes.values()));
            copy(dictionary, scopes);
            List<AdoptedTable> adopted = new AdoptedTables(dictionary.connection()).all();
            if (!adopted.isEmpty()
                    && Scope.union(List.copyOf(scopes.values())).rdareas().containsAll(known.forTables(known.all()))) {
                warn("adopted tables lie in no RDAREA, and are not in the backup; use pg_dump for "
                        + adopted.stream().map(AdoptedTable::label).collect(joining(", ")));
            }
        }
        return finish();
    }

    private Duration patience(Duration otherwise) {
        return waitSeconds == null ? otherwise : Duration.ofSeconds(waitSeconds == 0 ? MAX_WAIT_SECONDS : waitSeconds);
    }

    private void copy(Dictionary dictionary, Map<Path, Scope> scopes) throws Refusal, IOException, SQLException {
        Map<Path, DraftFile> drafts = new LinkedHashMap<>();
        Path file = null;
        try {
            for (Path named : scopes.keySet()) {
                file = named;
                drafts.put(named, new DraftFile(named));
            }
            Snapshot snapshot = snapshot(dictionary, Scope.union(List.copyOf(scopes.values())));
            Map<Path, Map<String, Long>> rowCounts = new HashMap<>();
            for (Map.Entry<Path, DraftFile> draft : drafts.entrySet()) {
                file = draft.getKey();
                rowCounts.put(
                        file, snapshot.write(Objects.requireNonNull(scopes.get(file)), draft.getValue().stream()));
                draft.getValue().sync();
            }
            if (logPointFile != null) {
                file = logPointFile;
                Files.write(
                        file,
                        snapshot.logPoints().entrySet().stream()
                                .map(point -> point.getKey() + " " + point.getValue())
                                .toList());
            }
            for (Map.Entry<Path, DraftFile> draft : drafts.entrySet()) {
                file = draft.getKey();
                draft.getValue().publish();
                say("Backed up "
                        + list(
                                Objects.requireNonNull(rowCounts.get(file)),
                                Objects.requireNonNull(scopes.get(file)).withDictionary())
                        + " to " + file + ", as of " + time(snapshot.takenAt()) + ".");
            }
        } catch (IOException failure) {
            throw new Refusal("cannot write " + file + ": " + FileErrors.describe(failure), failure);
        } finally {
            for (DraftFile draft : drafts.values()) {
                draft.close();
            }
        }
    }

    private Snapshot snapshot(Dictionary dictionary, Scope scope) throws Refusal, SQLException {
        // What has yet to commit on one of our servers holds locks there, which the snapshot waits for.
        LoadWait.lock(dictionary, scope.rdareas(), patience(LoadWait.DEFAULT), out::println);
        try {
            Snapshot snapshot = new Snapshot(dictionary, scope, patience(WRITER_WAIT), out::println);
            if (mode.equals("s")) {
                dictionary.locks().releaseRdareas(scope.rdareas());
            }
            return snapshot;
        } catch (LoadFailure failure) {
            throw new Refusal(String.valueOf(failure.getMessage()), failure);
        }
    }
}
