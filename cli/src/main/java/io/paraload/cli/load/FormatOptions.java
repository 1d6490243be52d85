package io.paraload.cli.load;

import io.paraload.api.internal.LoadSettings;
import io.paraload.cli.internal.control.StatementSupport;
import io.paraload.coordinator.control.UnloadFile;
import io.paraload.format.RecordFormat.Kind;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Stack;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** HiRDB's options for the format of the input and the fate of its rows. */
final class FormatOptions {
    private static final int ROWS_PER_UNIT = 10_000;
    private static final int DEFAULT_UNITS = 10;

    @Option(names = "-a", description = "The records have a fixed size, and -c gives their fields.")
    boolean fixed;

    @Option(names = "-b", description = "The input is binary.")
    boolean binary;

    @Option(names = "-W", description = "With -b: the input was unloaded by pdrorg -W bin.")
    boolean unloaded;

    @Option(
            names = "-w",
            paramLabel = "all|data",
            description = "With -b -W: the input was unloaded by pdrorg -W bin -w. all also creates the table.")
    @Nullable
    String transfer;

    @Option(names = "-U", description = "The input was unloaded by pdrorg without -W.")
    boolean reorganized;

    @Option(names = "-c", paramLabel = "FILE", description = "The column structure file: a line for each field.")
    @Nullable
    Path structureFile;

    @Option(names = "-v", paramLabel = "FILE", description = "With -b: the null value file.")
    @Nullable
    Path nullFile;

    @Option(
            names = "-k",
            paramLabel = "f|c|v|d",
            description =
                    "Where LOB values are: in one file per value (f, v), in one file per column (c), or in the input (d).")
    @Nullable
    String lobs;

    @Option(
            names = "-K",
            paramLabel = "i|f",
            description = "Where XML documents are: in the input (i), or in one file each (f).")
    @Nullable
    String xmlPlace;

    @Option(names = "-G", paramLabel = "xml", description = "XML columns are loaded from XML documents.")
    @Nullable
    String xmlForm;

    @Option(names = "-e", description = "Stop at the first bad row, and commit the rows before it.")
    boolean stops;

    @Option(names = "-x", description = "Do not check the order of the cluster key.")
    boolean anyOrder;

    @Option(names = "-z", description = "Store strings of length zero.")
    boolean emptyStrings;

    @Option(
            names = "-F",
            description = "Replace an out-of-range floating-point number with the nearest value in range.")
    boolean clampsFloats;

    @Option(
            names = "-m",
            paramLabel = "[N][,lvl0|1|2]",
            preprocessor = OptionalInterval.class,
            description =
                    "Report progress every N x 10,000 rows, by default 10. lvl1 prints only errors; lvl2 puts the rest in a file.")
    private String messages = "";

    /** What follows a bare -m is the next option, or the table. */
    static final class OptionalInterval implements IParameterPreprocessor {
        @Override
        public boolean preprocess(Stack<String> rest, CommandSpec command, ArgSpec option, Map<String, Object> info) {
            if (rest.isEmpty() || !rest.peek().matches("(?s)-?\\d.*|,.*|lvl\\d|")) {
                rest.push(Integer.toString(DEFAULT_UNITS));
            }
            return false;
        }
    }

    @Option(names = "-n", paramLabel = "PAGES", description = "No effect: buffers are sized by the load.")
    @Nullable
    String buffers;

    @Option(names = "-y", description = "No effect: partitions grow as needed.")
    private boolean fillsPages;

    @Option(names = "-o", description = "No effect: there are no index information files.")
    private boolean removesIndexFiles;

    @Option(names = "-X", paramLabel = "SECONDS", description = "No effect: timeouts are set in cluster.json.")
    private @Nullable Integer responseSeconds;

    @Option(names = "-q", paramLabel = "0", description = "No effect: there is only the original RDAREA.")
    private @Nullable Integer generation;

    void check(boolean parallel, boolean csv, String logMode, List<String> mistakes) {
        if (csv
                && (kind() != Kind.DAT
                        || emptyStrings
                        || clampsFloats
                        || Stream.of(structureFile, nullFile, lobs, xmlPlace, xmlForm)
                                .anyMatch(Objects::nonNull))) {
            mistakes.add("-a, -b, -U, -c, -v, -k, -K, -G, -z and -F are for a control file, and not for --input");
        }
        require(
                mistakes,
                Stream.of(fixed, binary, reorganized).filter(given -> given).count() <= 1,
                "give only one of -a, -b and -U");
        require(mistakes, !unloaded || binary, "-W needs -b");
        require(mistakes, transfer == null || unloaded, "-w needs -b and -W");
        require(
                mistakes,
                transfer == null || transfer.matches("(all|data)(,rdaomit)?(,csetnck)?"),
                "-w takes all or data, and then ,rdaomit and ,csetnck");
        require(mistakes, !(parallel && definesTable()), StatementSupport.barred("-w all"));
        require(
                mistakes,
                !fixed || structureFile != null || csv,
                "-a needs -c, a file that gives the fields of a record");
        require(
                mistakes,
                structureFile == null || !(kind() == Kind.BINARY || reorganized),
                "-c does not go with -U, or with -b unless -W follows; binary input takes -v");
        require(
                mistakes,
                nullFile == null || kind() == Kind.BINARY,
                "-v is only for -b without -W; other input takes -c");
        require(mistakes, lobs == null || lobs.matches("[fcvd]"), "-k takes f, c, v or d");
        require(
                mistakes,
                lobs == null || !lobs.matches("[vd]") || binary || reorganized,
                "-k " + lobs + " is only for binary input");
        require(
                mistakes,
                lobs == null || lobs.equals("d") || kind() != Kind.UNLOAD,
                "an unload file holds its LOB values, so -k can only be d");
        require(mistakes, !(parallel && "c".equals(lobs)), StatementSupport.barred("-k c"));
        require(mistakes, xmlPlace == null || xmlPlace.matches("[if]"), "-K takes i or f");
        require(
                mistakes,
                xmlForm == null || xmlForm.equals("xml"),
                "-G " + xmlForm + " is not supported: only -G xml is, since ESIS-B is HiRDB's own");
        require(
                mistakes,
                messages.matches("(1000|[1-9]\\d{0,2})?(,lvl[012])?"),
                "-m takes 1 to 1000, or ,lvl0 ,lvl1 or ,lvl2, or both");
        require(
                mistakes,
                buffers == null || areBuffers(buffers),
                "-n takes PAGES[,div][,PAGES], the first from 2 to 4096 and the second from 4 to 125000");
        require(mistakes, !fillsPages || !logMode.equals("p"), "-y needs -l a or -l n");
        require(mistakes, !(parallel && removesIndexFiles), StatementSupport.barred("-o"));
        require(
                mistakes,
                generation == null || generation == 0,
                "-q " + generation + " is not supported: there are no replica RDAREAs");
        LoadSettings.checkRange(mistakes, "-X", responseSeconds, 1, 65_535);
    }

    private static void require(List<String> mistakes, boolean holds, String otherwise) {
        if (!holds) {
            mistakes.add(otherwise);
        }
    }

    private static boolean areBuffers(String written) {
        Matcher parts =
                Pattern.compile("(\\d{1,4})?(?:,(?:div)?(?:,(\\d{1,6}))?)?").matcher(written);
        return parts.matches()
                && (parts.group(1) != null || parts.group(2) != null)
                && (parts.group(1) == null
                        || (Integer.parseInt(parts.group(1)) >= 2 && Integer.parseInt(parts.group(1)) <= 4096))
                && (parts.group(2) == null
                        || (Integer.parseInt(parts.group(2)) >= 4 && Integer.parseInt(parts.group(2)) <= 125_000));
    }

    Kind kind() {
        return reorganized || unloaded ? Kind.UNLOAD : binary ? Kind.BINARY : fixed ? Kind.FIXED : Kind.DAT;
    }

    UnloadFile.@Nullable Kind unloadKind() {
        return reorganized
                ? UnloadFile.Kind.REORGANIZATION
                : !unloaded ? null : transfer == null ? UnloadFile.Kind.LOAD : UnloadFile.Kind.TRANSFER;
    }

    boolean definesTable() {
        return transfer != null && transfer.startsWith("all");
    }

    boolean omitsRdareas() {
        return transfer != null && transfer.contains("rdaomit");
    }

    boolean hasProgressInterval() {
        return !messages.isEmpty() && !messages.startsWith(",");
    }

    /** Without -m, HiRDB's interval for a control file, and none for CSV. */
    long progressRows(boolean csv) {
        String units = messages.replaceFirst(",.*", "");
        return (long) ROWS_PER_UNIT * (!units.isEmpty() ? Integer.parseInt(units) : csv ? 0 : DEFAULT_UNITS);
    }

    /** 0 prints the messages that are not errors, 1 drops them, and 2 puts them in a file. */
    int messageLevel() {
        return messages.endsWith("lvl2") ? 2 : messages.endsWith("lvl1") ? 1 : 0;
    }
}
