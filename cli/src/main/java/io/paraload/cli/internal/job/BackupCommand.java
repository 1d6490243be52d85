package io.paraload.cli.internal.job;

import io.paraload.cli.Refusal;
import io.paraload.cli.TimeLimit;
import io.paraload.cli.UserText;
import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.internal.DistinctFiles;
import io.paraload.coordinator.internal.backup.Scope;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** What pdcopy and pdrstr share. */
abstract class BackupCommand extends JobCommand {
    private static final int MAX_CONTROL_MEBIBYTES = 1;
    private static final int MAX_FILES = 64;
    private static final Pattern WORD = Pattern.compile("(?:\"[^\"]*+\"|\\S)++");

    @Option(
            names = "-m",
            paramLabel = "[HOST:]FILE",
            description = "No effect: HiRDB's master directory file. PDDIR names the cluster.")
    String masterFile = "";

    @Option(
            names = "-f",
            paramLabel = "CONTROL-FILE",
            description = "Each of its lines has a -b and the RDAREAs of that file.")
    private @Nullable Path controlFile;

    @Option(names = "-p", paramLabel = "FILE", description = "Write the results to this file too.")
    private @Nullable Path resultFile;

    @Mixin
    private final TimeLimit timeLimit = new TimeLimit();

    /** Those of the control file, or else the command line's own. Starts the clock and the listing. */
    List<BackupTarget> begin(Cluster cluster, BackupTarget own, Supplier<BackupTarget> blank, @Nullable Path otherFile)
            throws Refusal, IOException {
        timeLimit.start(this::refuse);
        if (controlFile != null && !own.isEmpty()) {
            throw new Refusal("with -f, the backup files and the RDAREAs are named in the control file only");
        }
        List<BackupTarget> targets = controlFile == null ? List.of(own) : read(controlFile, cluster, blank);
        List<@Nullable Path> files = new ArrayList<>(Arrays.asList(controlFile, resultFile, otherFile));
        for (BackupTarget target : targets) {
            files.addAll(target.files(cluster));
        }
        DistinctFiles.require(files.toArray(Path[]::new));
        listTo(resultFile);
        return targets;
    }

    private List<BackupTarget> read(Path file, Cluster cluster, Supplier<BackupTarget> blank) throws Refusal {
        List<String> lines = UserText.read(file, "the control file", cluster.encoding(), MAX_CONTROL_MEBIBYTES)
                .lines()
                .toList();
        List<BackupTarget> targets = new ArrayList<>();
        for (int number = 1; number <= lines.size(); number++) {
            String line = lines.get(number - 1).strip();
            if (line.isEmpty() || line.startsWith("#")) {
                continue;
            }
            BackupTarget target = blank.get();
            try {
                new CommandLine(target)
                        .setExpandAtFiles(false)
                        .parseArgs(WORD.matcher(line)
                                .results()
                                .map(MatchResult::group)
                                .toArray(String[]::new));
                target.files(cluster);
            } catch (ParameterException | Refusal mistake) {
                throw new Refusal(
                        file + ", line " + number + ": "
                                + (mistake instanceof ParameterException wrong ? explain(wrong) : mistake.getMessage()),
                        mistake);
            }
            targets.add(target);
        }
        if (targets.isEmpty() || targets.size() > MAX_FILES) {
            throw new Refusal(file + " must have 1 to " + MAX_FILES + " lines such as -b /backup/sales -r RD1,RD2");
        }
        return targets;
    }

    static void requireDisjoint(List<Scope> scopes) throws Refusal {
        Set<String> seen = new HashSet<>();
        for (Scope scope : scopes) {
            for (String rdarea : scope.rdareas()) {
                if (!seen.add(rdarea)) {
                    throw new Refusal("the RDAREA " + rdarea + " is named for two backup files; name it for one");
                }
            }
        }
    }

    @Override
    String objectionTo(char option) {
        return switch (option) {
            case 'u' -> "a cluster has no units; name the servers with -s";
            case 'E', 'B', 'v', 'N', 'G', 'U' -> "a backup is a file, and not on a tape or in a backup product";
            case 'g', 'K' -> "there are no differential backups; each is a full one";
            default -> "";
        };
    }

    /** Lists the RDAREAs, and returns their sum in words. */
    String list(Map<String, Long> rowCounts, boolean withDictionary) {
        rowCounts.forEach((rdarea, count) -> say(rdarea + ": " + rows(count)));
        return rows(rowCounts.values().stream().mapToLong(Long::longValue).sum()) + " of " + rowCounts.size()
                + (rowCounts.size() == 1 ? " RDAREA" : " RDAREAs") + (withDictionary ? ", and the dictionary," : "");
    }

    static String time(Instant moment) {
        return DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss")
                .withZone(ZoneId.systemDefault())
                .format(moment);
    }
}
