package io.paraload.cli.load;

import io.paraload.cli.Refusal;
import io.paraload.dictionary.Dictionary;
import io.paraload.dictionary.Indexes;
import io.paraload.dictionary.table.Names;
import io.paraload.dictionary.table.StoredTable;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** pdrorg's command line. */
final class ReorganizeOptions {
    @Option(
            names = "-k",
            paramLabel = "JOB",
            description =
                    "rorg, the default, reorganizes the table; unld unloads it; reld reloads it. ixmk builds the indexes that a load left pending; ixrc and ixor rebuild them all.")
    String job = "rorg";

    @Option(
            names = "-c",
            paramLabel = "user|dic",
            description = "user, the default, is for the table of -t. dic reorganizes the dictionary's tables.")
    private String subject = "user";

    @Option(names = "-t", paramLabel = "[OWNER.]TABLE", description = "The table.")
    String table = "";

    @Option(names = "-r", paramLabel = "RDAREA", description = "Only this RDAREA.")
    private @Nullable String rdarea;

    @Option(
            names = "-b",
            paramLabel = "ORDER",
            description =
                    "The order of the rows: cluster, primary, or index[,NAME]. Default: the cluster key's, if there is one.")
    private @Nullable String order;

    @Option(
            names = "-W",
            paramLabel = "FORMAT",
            description =
                    "With -k unld: dat or extdat, and then [,SEPARATOR][,cr|crlf][,sup]; fixtext[,PAD][,cr|crlf]; or bin. Without it, the file is for -k reld or pdload -U.")
    private @Nullable String written;

    @Option(names = "-w", description = "With -W bin: include the table's definition.")
    private boolean transfers;

    @Option(names = "-g", description = "All rows go to one file, as they do whenever there is one unload statement.")
    boolean gathers;

    @Option(
            names = "--structure",
            paramLabel = "FILE",
            description = "With -W fixtext: also write the -c file that pdload -a needs to read the rows.")
    @Nullable
    Path structureFile;

    @Option(
            names = "-i",
            paramLabel = "c|s|n|x",
            description =
                    "With -k rorg or reld: c, the default, and s leave all indexes built; n and x may leave some pending.")
    String indexMode = "c";

    @Option(names = "-l", paramLabel = "a|p|n", description = "With -k reld: as in pdload.")
    String logMode = "p";

    @Option(names = "-u", paramLabel = "USER", description = "Run as this user, whose password is read as in pdload.")
    @Nullable
    String otherUser;

    @Option(
            names = {"-n", "-m", "-X"},
            paramLabel = "VALUE",
            description = "No effect: they tune HiRDB's buffers, messages and timeouts.")
    List<String> tuning = new ArrayList<>();

    @Option(
            names = {"-o", "-j", "-S", "-s"},
            description =
                    "No effect: there are no index files, and the binary formats always hold whole values, LOBs too.")
    List<Boolean> switches = new ArrayList<>();

    @Option(names = "-q", paramLabel = "0", description = "No effect: there is only the original RDAREA.")
    private int generation;

    @Option(names = "-f", hidden = true)
    private @Nullable String medium;

    @Parameters(arity = "0..1", paramLabel = "CONTROL-FILE", description = "Names the files, or the indexes.")
    @Nullable
    Path controlFile;

    void check() throws Refusal {
        List<String> mistakes = new ArrayList<>();
        refuse(
                mistakes,
                !job.matches("rorg|unld|reld|ixmk|ixrc|ixor"),
                "-k takes rorg, unld, reld, ixmk, ixrc or ixor");
        refuse(mistakes, !subject.matches("user|dic"), "-c takes user or dic");
        refuse(
                mistakes,
                isForDictionary() && !job.equals("rorg"),
                "-c dic is supported only with -k rorg; pdexp and pdcopy save definitions");
        refuse(mistakes, !isForDictionary() && table.isEmpty(), "give a table with -t; see pdrorg --help");
        refuse(
                mistakes,
                order != null && !order.matches("cluster|primary|index(,.+)?"),
                "-b takes cluster, primary, or index[,NAME]");
        boolean stores = job.matches("rorg|reld");
        refuse(
                mistakes,
                stores && (written != null || transfers || structureFile != null),
                "-W, -w and --structure need -k unld; pdload loads such a file");
        refuse(mistakes, stores && !indexMode.matches("[csnx]"), "-i takes c, s, n or x");
        refuse(mistakes, stores && !logMode.matches("[apn]"), "-l takes a, p or n");
        refuse(
                mistakes,
                otherUser != null && otherUser.contains("/"),
                "-u takes only a name, since others can see a command's arguments; the password is asked for");
        refuse(mistakes, generation != 0, "-q " + generation + " is not supported: there are no replica RDAREAs");
        refuse(mistakes, medium != null, "the option -f (tapes and HiRDB files) is not supported; use ordinary files");
        Refusal.ifAny(mistakes);
    }

    private static void refuse(List<String> mistakes, boolean when, String cause) {
        if (when) {
            mistakes.add(cause);
        }
    }

    boolean isForDictionary() {
        return subject.equals("dic");
    }

    boolean defersIndexes() {
        return indexMode.matches("[nx]");
    }

    @Nullable
    String rdarea() {
        return rdarea == null ? null : Names.fold(rdarea);
    }

    UnloadOptions unloadOptions() {
        return new UnloadOptions(written, transfers, structureFile);
    }

    /** The index that orders the rows, if any does. */
    Indexes.@Nullable Index order(Dictionary dictionary, StoredTable stored) throws Refusal, SQLException {
        List<Indexes.Index> all = dictionary.indexes().of(stored);
        Optional<Indexes.Index> cluster =
                all.stream().filter(Indexes.Index::isCluster).findFirst();
        if (order == null) {
            return cluster.orElse(null);
        }
        String name = Names.fold(order.replaceFirst("^[a-z]+,?", ""));
        Optional<Indexes.Index> found =
                switch (order) {
                    case "cluster" -> cluster;
                    case "primary" -> dictionary.indexes().primaryOf(stored);
                    case "index" -> all.stream().findFirst();
                    default ->
                        all.stream().filter(index -> name.equals(index.name())).findFirst();
                };
        String wanted = order.startsWith("index") ? ("index " + name).strip() : order + " key";
        return found.orElseThrow(
                () -> new Refusal(stored.definition().name() + " has no " + wanted + ", which -b " + order + " needs"));
    }
}
