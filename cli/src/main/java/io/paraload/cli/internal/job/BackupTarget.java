package io.paraload.cli.internal.job;

import io.paraload.cli.Refusal;
import io.paraload.cli.cluster.Cluster;
import io.paraload.cli.internal.control.ServerNames;
import io.paraload.cli.internal.rdarea.KnownRdareas;
import io.paraload.cli.internal.rdarea.RdareaNames;
import io.paraload.coordinator.internal.backup.Scope;
import io.paraload.dictionary.RdareaStates.State;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A backup file and its RDAREAs, from the command line or from one line of a control file. */
class BackupTarget {
    private static final Pattern HOST_AND_PATH = Pattern.compile("(?s)([\\w.-]+):(/.*)");

    @Option(
            names = "-b",
            paramLabel = "[HOST:]FILE,...",
            description = "The backup file, on this host. One file holds it all.")
    private @Nullable String files;

    @Option(names = "-a", description = "All RDAREAs, and the dictionary.")
    private boolean all;

    @Option(
            names = "-r",
            paramLabel = "RDAREA,...",
            description = RdareaNames.DESCRIPTION + " A period stands for one character.")
    private @Nullable String names;

    @Option(
            names = "-s",
            paramLabel = "SERVER",
            split = ",",
            description = "The RDAREAs on these servers. The front end has the dictionary.")
    private List<String> servers = new ArrayList<>();

    @Option(names = "-k", paramLabel = "u|i", description = "No effect: a backup is an ordinary file either way.")
    private String kind = "u";

    @Option(names = "-q", paramLabel = "0", description = "No effect: only the original generation exists.")
    private int generation;

    /** pdcopy's. */
    static final class OfCopy extends BackupTarget {
        @Option(names = "-S", paramLabel = "SIZES", description = "No effect: the file grows as needed.")
        String sizes = "";
    }

    /** pdrstr's. */
    static final class OfRestore extends BackupTarget {
        @Option(names = "-c", description = "All that the backup holds.")
        boolean whole;

        @Override
        boolean takesWholeFile() {
            return whole;
        }
    }

    boolean takesWholeFile() {
        return false;
    }

    boolean isEmpty() {
        return files == null && choiceCount() == 0;
    }

    private long choiceCount() {
        return Stream.of(all, names != null, !servers.isEmpty(), takesWholeFile())
                .filter(given -> given)
                .count();
    }

    /** Also checks the other options. */
    List<Path> files(Cluster cluster) throws Refusal {
        if (files == null || choiceCount() != 1) {
            throw new Refusal(
                    "give -b FILE, and one of -a, " + (this instanceof OfRestore ? "-c, " : "") + "-r and -s");
        }
        if (!kind.matches("[ui]")) {
            throw new Refusal("-k " + kind + " is not supported: a backup goes to a file, so give -k u");
        }
        if (generation != 0) {
            throw new Refusal("-q " + generation + " is not supported: there are no replica RDAREAs");
        }
        Matcher parts = HOST_AND_PATH.matcher(files);
        boolean hasHost = parts.matches();
        if (hasHost && !ServerNames.of(cluster).isHere(parts.group(1))) {
            throw new Refusal("a file on " + parts.group(1)
                    + " cannot be reached from here; run the command there, or leave the host out");
        }
        List<String> paths = List.of((hasHost ? parts.group(2) : files).split(",", -1));
        // Java puts this character for bytes that it cannot decode, so that two names could become one.
        if (paths.contains("") || files.indexOf('\uFFFD') >= 0) {
            throw new Refusal("-b takes file names in the locale's encoding, with commas between them");
        }
        return paths.stream().map(Path::of).toList();
    }

    /** Whether each RDAREA was asked for by its own name. */
    boolean namesEach() throws Refusal {
        return names != null
                && RdareaNames.patterns(names).stream().noneMatch(name -> name.contains("*") || name.contains("."));
    }

    Scope scope(KnownRdareas known, Cluster cluster) throws Refusal {
        List<String> unknown = new ArrayList<>();
        List<State> chosen =
                names != null ? known.choose(names, true, unknown::add) : all ? known.all() : known.on(servers);
        Refusal.ifAny(unknown);
        boolean withDictionary = all
                || (names != null && RdareaNames.patterns(names).contains("*"))
                || chosen.stream().anyMatch(known::isSystem)
                || servers.stream().anyMatch(cluster.frontEnd().name()::equalsIgnoreCase);
        return new Scope(known.forTables(chosen), withDictionary);
    }
}
