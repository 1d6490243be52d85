package io.paraload.cli.internal.control;

import io.paraload.cli.Refusal;
import io.paraload.cli.internal.control.ControlFile.Extdat;
import io.paraload.cli.internal.control.ControlFile.Source;
import io.paraload.cli.internal.control.ControlLine.Mistake;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.control.Directions;
import io.paraload.coordinator.internal.url.UrlPath;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.protocol.Protocol;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses one control file, and reports the first mistake of every line, and of every operand of the option statement. */
public final class ControlFileParser {
    public static final long MAX_UNSIGNED = 4_294_967_295L;

    private static final int DEFAULT_RECORD_BYTES = 32 << 10;
    private static final int DEFAULT_SAVED_ROWS = 100;
    private static final int MAX_MISTAKES = 20;
    private static final int MAX_KILOBYTES = 2_097_152;
    private static final Set<String> TAPE_OPERANDS = Set.of("file", "vol", "bufno", "fileno", "validate");

    private final String fileName;
    private final ServerNames servers;
    private final boolean parallel;
    private final List<String> mistakes = new ArrayList<>();
    private final Set<String> seen = new HashSet<>();
    private final OptionStatement options = new OptionStatement();
    private final ControlFile.Others others = new ControlFile.Others();
    private @Nullable Source source;
    private @Nullable Extdat extdat;

    /** With {@code parallel}, what pdparaload bars is a mistake. */
    public ControlFileParser(String fileName, ServerNames servers, boolean parallel) {
        this.fileName = fileName;
        this.servers = servers;
        this.parallel = parallel;
    }

    public ControlFile parse(String text) throws Refusal {
        List<String> lines = text.lines().toList();
        for (int i = 0; i < lines.size() && mistakes.size() < MAX_MISTAKES; i++) {
            String place = fileName + ", line " + (i + 1) + ", ";
            try {
                statement(new ControlLine(lines.get(i)), place);
            } catch (Mistake mistake) {
                mistakes.add(place + mistake.getMessage());
            }
        }
        if (!seen.contains("source") && seen.contains("lobdata")) {
            mistakes.add(
                    fileName
                            + " has no source statement; LOB columns are loaded with their rows, and not in a run of their own");
        } else if (!seen.contains("source")) {
            // Most likely the data was given in place of the control file, so one line of it is enough.
            mistakes.subList(Math.min(1, mistakes.size()), mistakes.size()).clear();
            mistakes.add(fileName
                    + " has no source statement; a control file names the data, as in 'source /data/sales.csv'");
        }
        Refusal.ifAny(mistakes);
        return new ControlFile(Optional.ofNullable(source).orElseThrow(), extdat, options, others);
    }

    private void statement(ControlLine line, String place) throws Mistake {
        if (!line.hasMore()) {
            return;
        }
        int start = line.position();
        String keyword = line.word().toLowerCase(Locale.ROOT);
        if (StatementSupport.REFUSED_STATEMENTS.containsKey(keyword)) {
            throw line.mistakeAt(
                    start,
                    "the " + keyword + " statement is not supported: "
                            + StatementSupport.REFUSED_STATEMENTS.get(keyword));
        }
        if (!StatementSupport.STATEMENTS.contains(keyword)) {
            String comment =
                    keyword.startsWith("#") || keyword.startsWith("/*") ? "; a control file has no comments" : "";
            throw line.mistakeAt(
                    start, "expected a statement such as source, extdat or option, all on one line" + comment);
        }
        if (!seen.add(keyword) && !StatementSupport.REPEATABLE.contains(keyword)) {
            throw line.mistakeAt(start, "there may be only one " + keyword + " statement");
        }
        if (parallel && StatementSupport.ONLY_IN_PDLOAD.contains(keyword)) {
            throw line.mistakeAt(start, StatementSupport.barred("the " + keyword + " statement"));
        }
        switch (keyword) {
            case "source" -> source = source(line);
            case "extdat" -> extdat = extdat(line);
            case "option" -> option(line, place);
            default -> new MinorStatements(line, servers, others).read(keyword, parallel);
        }
    }

    private void option(ControlLine line, String place) {
        while (line.hasMore() && mistakes.size() < MAX_MISTAKES) {
            try {
                options.read(line, place, parallel);
            } catch (Mistake mistake) {
                mistakes.add(place + mistake.getMessage());
            }
        }
    }

    private Source source(ControlLine line) throws Mistake {
        line.hasMore();
        int first = line.position();
        String rdarea = line.leadingName();
        if (rdarea != null && parallel) {
            throw line.mistakeAt(
                    first,
                    StatementSupport.barred("an RDAREA's name in source")
                            + ". A path with a blank needs double quotes");
        }
        String server = line.isAtUrl() ? "" : servers.readSource(line);
        List<Path> files = inputFiles(line);
        if (!server.isEmpty() && files.stream().anyMatch(UrlPath.class::isInstance)) {
            throw line.mistakeAt(first, "a URL takes no server's name before it");
        }
        Path informationFile = null;
        Path dataFile = null;
        long savedRows = DEFAULT_SAVED_ROWS;
        int maxRecordBytes = DEFAULT_RECORD_BYTES;
        while (line.hasMore()) {
            int start = line.position();
            String operand = operand(line);
            String bare = operand.isEmpty() ? line.word().toLowerCase(Locale.ROOT) : "";
            if (StatementSupport.STATEMENTS.contains(bare)) {
                throw line.mistakeAt(start, bare + " goes on a line of its own");
            }
            if (TAPE_OPERANDS.contains(operand) || bare.startsWith("validate")) {
                throw line.mistakeAt(
                        start,
                        (operand.isEmpty() ? "validate" : operand) + " is not supported: "
                                + StatementSupport.REFUSED_STATEMENTS.get("emtdef"));
            }
            switch (operand) {
                case "error" ->
                    informationFile =
                            Path.of(items(line, start, "error=FILE", 1).get(0));
                case "errdata" -> {
                    List<String> items = items(line, start, "errdata=FILE[,ROWS]", 2);
                    dataFile = Path.of(items.get(0));
                    if (items.size() == 2) {
                        savedRows = line.number(start, "errdata's rows", items.get(1), 1, MAX_UNSIGNED);
                    }
                }
                case "errwork" -> line.number(start, operand, line.word(), 0, MAX_KILOBYTES); // Rejects need no buffer.
                case "maxreclen" -> maxRecordBytes = recordBytes(line, start);
                default ->
                    throw line.mistakeAt(
                            start,
                            "expected one of " + String.join("=, ", StatementSupport.SOURCE_OPERANDS) + "="
                                    + (operand.isEmpty() ? "; a path with a blank needs double quotes" : ""));
            }
        }
        return new Source(
                files, new LoadRequest.Errors(informationFile, dataFile, savedRows), maxRecordBytes, rdarea, server);
    }

    private List<Path> inputFiles(ControlLine line) throws Mistake {
        line.hasMore();
        int start = line.position();
        if (!line.nameBefore('=').isEmpty()) {
            throw line.mistakeAt(start, "expected the input file first");
        }

        List<Path> files;
        try {
            files = line.items("an input file").stream().map(UrlPath::orFile).toList();
        } catch (IllegalArgumentException mistake) {
            throw line.mistakeAt(start, String.valueOf(mistake.getMessage()));
        }
        if (files.size() > 1 && files.contains(Directions.Exit.SOURCE)) {
            throw line.mistakeAt(start, "(uoc) stands in place of the input files, and not among them");
        }
        // A bare - is a file of that name here, and standard input only for --input.
        return files.stream()
                .map(file -> file.equals(InputSpec.STANDARD_INPUT) ? Path.of("./-") : file)
                .toList();
    }

    private static int recordBytes(ControlLine line, int start) throws Mistake {
        String written = line.word();
        long kilobytes = written.matches("0+")
                ? MAX_UNSIGNED
                : line.number(start, "maxreclen, unless 0,", written, 32, MAX_KILOBYTES);
        return (int) Math.min(kilobytes << 10, Protocol.MAX_RECORD_BYTES);
    }

    private Extdat extdat(ControlLine line) throws Mistake {
        char enclosure = '"';
        boolean decimalsInIntegers = false;
        while (line.hasMore()) {
            int start = line.position();
            String operand = operand(line);
            String value = line.word();
            if (operand.equals("enclose")) {
                if (!value.matches("[\\p{Punct}&&[^*+\\-._]]")) {
                    throw line.mistakeAt(start, "enclose takes one ASCII punctuation mark, other than * + - . and _");
                }
                enclosure = value.charAt(0);
            } else if (operand.equals("decin") && value.matches("(?i)yes|no")) {
                decimalsInIntegers = value.equalsIgnoreCase("yes");
            } else {
                throw line.mistakeAt(start, "expected enclose=C, decin=yes or decin=no");
            }
        }
        return new Extdat(enclosure, decimalsInIntegers);
    }

    private String operand(ControlLine line) throws Mistake {
        int start = line.position();
        String name = line.nameBefore('=').toLowerCase(Locale.ROOT);
        if (!name.isEmpty() && !seen.add(name + "=")) {
            throw line.mistakeAt(start, name + " is given twice");
        }
        return name;
    }

    private static List<String> items(ControlLine line, int start, String form, int maxCount) throws Mistake {
        boolean nextOperand = !line.nameBefore('=').isEmpty();
        List<String> items = line.items(form);
        if (nextOperand || items.size() > maxCount) {
            throw line.mistakeAt(start, "expected " + form);
        }
        return items;
    }
}
