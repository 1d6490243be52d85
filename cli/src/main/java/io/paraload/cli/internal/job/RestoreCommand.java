package io.paraload.cli.internal.job;

import io.paraload.cli.Refusal;
import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.internal.rdarea.KnownRdareas;
import io.paraload.cli.internal.rdarea.LoadWait;
import io.paraload.coordinator.FileErrors;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.ReturnCode;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.backup.BackupReader;
import io.paraload.coordinator.internal.backup.Catalog;
import io.paraload.coordinator.internal.backup.Restore;
import io.paraload.coordinator.internal.backup.Scope;
import io.paraload.dictionary.Account;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Server;
import io.paraload.dictionary.sql.SqlError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "pdrstr",
        sortOptions = false,
        description =
                "Restores RDAREAs from a backup of pdcopy, on all servers or on none, and defines their tables again if those are gone. Returns 4 after a warning.",
        footer = {
            "",
            "Examples:",
            "  pdrstr -a -b /backup/all",
            "  pdhold -r RD1 -c; pdrstr -b /backup/all -r RD1; pdrels -r RD1 -o"
        })
public final class RestoreCommand extends BackupCommand {
    @Mixin
    private final BackupTarget.OfRestore own = new BackupTarget.OfRestore();

    @Option(
            names = "--allow-unmatched-keys",
            description = "Only warn if the restored rows leave a foreign key without its match.")
    private boolean allowsUnmatchedKeys;

    @Option(names = "-w", paramLabel = "DIR", description = "No effect: no log is sorted.")
    String workDirectory = "";

    @Option(
            names = {"-y", "-Y"},
            paramLabel = "SIZE",
            description = "No effect: the buffers have a fixed size.")
    List<String> bufferSizes = new ArrayList<>();

    public RestoreCommand() {}

    @Override
    String objectionTo(char option) {
        return switch (option) {
            case 'l', 'L', 'd', 'T', 'z' ->
                "no log is applied, so RDAREAs can only be restored to the moment of the backup";
            case 'x' -> "there are no replica RDAREAs";
            default -> super.objectionTo(option);
        };
    }

    @Override
    protected ReturnCode run() throws Refusal, IOException, SQLException {
        Cluster cluster = cluster();
        List<BackupTarget> targets = begin(cluster, own, BackupTarget.OfRestore::new, null);
        List<BackupReader> backups = new ArrayList<>();
        try (Dictionary dictionary = Dictionary.open(cluster.servers())) {
            signIn(dictionary).requireToActAs(Account.ADMINISTRATOR, "restore an RDAREA");
            List<Restore.Source> sources = new ArrayList<>();
            for (BackupTarget target : targets) {
                int first = backups.size();
                for (Path file : target.files(cluster)) {
                    if (backups.size() == first || Files.exists(file)) {
                        backups.add(BackupReader.open(file));
                    }
                }
                sources.addAll(choose(target, backups.subList(first, backups.size()), dictionary, cluster));
            }
            requireOneMoment(backups);
            restore(dictionary, sources);
        } catch (LoadFailure failure) {
            throw new Refusal(
                    failure.getMessage() + (failure.reason() == Reason.CLUSTER ? "" : ". Nothing was restored"),
                    failure);
        } catch (SqlError | IOException | SQLException failure) {
            throw new Refusal(
                    (failure instanceof IOException file
                                    ? FileErrors.describe(file)
                                    : failure instanceof SQLException server
                                            ? Server.describe(server)
                                            : failure.getMessage())
                            + ". Nothing was restored",
                    failure);
        } finally {
            for (BackupReader backup : backups) {
                backup.close();
            }
        }
        return finish();
    }

    private static void requireOneMoment(List<BackupReader> backups) throws Refusal {
        for (BackupReader backup : backups) {
            if (!backup.catalog().id().equals(backups.get(0).catalog().id())) {
                throw new Refusal(backups.get(0).file() + " and " + backup.file()
                        + " come from two runs of pdcopy; restore one after the other");
            }
        }
    }

    private List<Restore.Source> choose(
            BackupTarget target, List<BackupReader> backups, Dictionary dictionary, Cluster cluster)
            throws Refusal, SQLException {
        Catalog catalog = backups.get(0).catalog();
        Scope held = Scope.union(backups.stream().map(BackupReader::scope).toList());
        KnownRdareas known = new KnownRdareas(dictionary, this::say);
        catalog.rdareas().forEach(area -> known.add(area.rdarea(), false));
        catalog.systemRdareas().forEach(rdarea -> known.add(rdarea, true));
        Scope wanted = target.takesWholeFile() ? held : target.scope(known, cluster);
        String lacks = backups.get(0).file() + " does not hold ";
        List<String> vacant = new ArrayList<>(wanted.rdareas());
        vacant.removeAll(held.rdareas());
        for (String rdarea : vacant) {
            if (target.namesEach() || catalog.hasTablesIn(rdarea)) {
                throw new Refusal(
                        lacks + "the RDAREA " + rdarea + "; -c restores all that it holds. Nothing was restored");
            }
        }
        if (wanted.withDictionary()
                && !held.withDictionary()
                && (target.namesEach() || wanted.rdareas().isEmpty())) {
            throw new Refusal(lacks + "the system RDAREAs; -c restores all that it holds. Nothing was restored");
        }
        if (!wanted.withDictionary() && vacant.equals(wanted.rdareas())) {
            throw new Refusal(lacks + "any of these RDAREAs; -c restores all that it holds. Nothing was restored");
        }
        List<Restore.Source> sources = new ArrayList<>();
        for (BackupReader backup : backups) {
            // One that had no table at the backup needs no file to be as it was.
            List<String> rdareas = wanted.rdareas().stream()
                    .filter(rdarea ->
                            backup.scope().rdareas().contains(rdarea) || (sources.isEmpty() && vacant.contains(rdarea)))
                    .toList();
            sources.add(new Restore.Source(
                    backup,
                    new Scope(rdareas, wanted.withDictionary() && backup.scope().withDictionary())));
        }
        return sources;
    }

    private void restore(Dictionary dictionary, List<Restore.Source> sources)
            throws Refusal, LoadFailure, SqlError, IOException, SQLException {
        List<Scope> scopes = sources.stream().map(Restore.Source::scope).toList();
        requireDisjoint(scopes);
        Scope scope = Scope.union(scopes);
        LoadWait.lock(dictionary, scope.rdareas(), LoadWait.DEFAULT, out::println)
                .forEach(out::println);
        Restore.Outcome outcome = new Restore(dictionary, sources, allowsUnmatchedKeys).run(out::println);
        String sum = list(outcome.rowCounts(), scope.withDictionary());
        for (Notice notice : outcome.notices()) {
            if (notice.severity() == Notice.Severity.WARNING) {
                warn(notice.line());
            } else {
                say(notice.line());
            }
        }
        say("Restored " + sum + " as of "
                + time(sources.get(0).backup().catalog().takenAt()) + ".");
    }
}
