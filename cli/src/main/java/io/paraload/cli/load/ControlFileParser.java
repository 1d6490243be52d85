package io.paraload.cli.load;

import io.paraload.cli.Refusal;
import io.paraload.cli.load.ControlFile.Extdat;
import io.paraload.cli.load.ControlFile.Source;
import io.paraload.cli.load.ControlLine.Mistake;
import io.paraload.coordinator.LoadRequest;
import io.paraload.dictionary.Server;
import io.paraload.protocol.Protocol;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses one control file, and reports the first mistake of every line. */
final class ControlFileParser {
    static final long MAX_UNSIGNED = 4_294_967_295L;

    private static final int DEFAULT_RECORD_BYTES = 32 << 10;
    private static final int DEFAULT_SAVED_ROWS = 100;
    private static final int MAX_MISTAKES = 20;
    private static final Set<String> LOCAL_HOSTS = Set.of("127.0.0.1", "::1", "localhost");
    private static final Set<String> UNSUPPORTED = Set.of(
            "array",
            "constraint",
            "emtdef",
            "idxwork",
            "index",
            "lobcolumn",
            "lobdata",
            "lobmid",
            "mtguide",
            "option",
            "sort",
            "src_work",
            "srcuoc");

    private final String fileName;
    private final Server frontEnd;
    private final List<Server> backEnds;
    private final Set<String> seen = new HashSet<>();
    private @Nullable Source source;
    private @Nullable Extdat extdat;

    ControlFileParser(String fileName, Server frontEnd, List<Server> backEnds) {
        this.fileName = fileName;
        this.frontEnd = frontEnd;
        this.backEnds = backEnds;
    }

    ControlFile parse(String text) throws Refusal {
        List<String> mistakes = new ArrayList<>();
        List<String> lines = text.lines().toList();
        for (int i = 0; i < lines.size() && mistakes.size() < MAX_MISTAKES; i++) {
            try {
                statement(new ControlLine(lines.get(i)));
            } catch (Mistake mistake) {
                mistakes.add(fileName + ", line " + (i + 1) + ", " + mistake.getMessage());
            }
        }
        if (!seen.contains("source")) {
            // Most likely the data was given in place of the control file, so one line of it is enough.
            mistakes.subList(Math.min(1, mistakes.size()), mistakes.size()).clear();
            mistakes.add(fileName
                    + " has no source statement; a control file names the data, as in 'source /data/sales.csv'");
        }
        Refusal.ifAny(mistakes);
        return new ControlFile(Optional.ofNullable(source).orElseThrow(), extdat);
    }

    private void statement(ControlLine line) throws Mistake {
        if (!line.hasMore()) {
            return;
        }
        int start = line.position();
        String keyword = line.word().toLowerCase(Locale.ROOT);
        if (UNSUPPORTED.contains(keyword)) {
            throw line.mistakeAt(start, "the " + keyword + " statement is not supported; only source and extdat are");
        }
        if (!keyword.equals("source") && !keyword.equals("extdat")) {
            String comment =
                    keyword.startsWith("#") || keyword.startsWith("/*") ? "; a control file has no comments" : "";
            throw line.mistakeAt(start, "expected a source or extdat statement, all on one line" + comment);
        }
        if (!seen.add(keyword)) {
            throw line.mistakeAt(start, "there may be only one " + keyword + " statement");
        }
        if (keyword.equals("source")) {
            source = source(line);
        } else {
            extdat = extdat(line);
        }
    }

    private Source source(ControlLine line) throws Mistake {
        List<Path> files = inputFiles(line);
        Path informationFile = null;
        Path dataFile = null;
        long savedRows = DEFAULT_SAVED_ROWS;
        int maxRecordBytes = DEFAULT_RECORD_BYTES;
        while (line.hasMore()) {
            int start = line.position();
            String operand = operand(line);
            if (operand.isEmpty() && line.word().equalsIgnoreCase("extdat")) {
                throw line.mistakeAt(start, "extdat goes on a line of its own");
            }
            switch (operand) {
                case "error" ->
                    informationFile =
                            Path.of(items(line, start, "error=FILE", 1).get(0));
                case "errdata" -> {
                    List<String> items = items(line, start, "errdata=FILE[,ROWS]", 2);
                    dataFile = Path.of(items.get(0));
                    if (items.size() == 2) {
                        savedRows = number(line, start, "errdata's rows", items.get(1), 1, MAX_UNSIGNED);
                    }
                }
                case "errwork" -> number(line, start, operand, line.word(), 0, 2_097_152); // Rejects need no buffer.
                case "maxreclen" -> maxRecordBytes = recordBytes(line, start);
                default ->
                    throw line.mistakeAt(
                            start,
                            "expected error=, errdata=, errwork= or maxreclen="
                                    + (operand.isEmpty()
                                            ? "; an RDAREA name before the file is not supported, and a path with a blank needs double quotes"
                                            : ""));
            }
        }
        return new Source(files, new LoadRequest.Errors(informationFile, dataFile, savedRows), maxRecordBytes);
    }

    private List<Path> inputFiles(ControlLine line) throws Mistake {
        line.hasMore();
        int start = line.position();
        if (!line.nameBefore('=').isEmpty()) {
            throw line.mistakeAt(start, "expected the input file first");
        }
        String server = line.nameBefore(':');
        if (!server.isEmpty() && !server.equalsIgnoreCase(frontEnd.name())) {
            Server backEnd = backEnds.stream()
                    .filter(candidate -> candidate.name().equalsIgnoreCase(server))
                    .findFirst()
                    .orElseThrow(() -> line.mistakeAt(start, "there is no server " + server + "; pdls lists them"));
            if (!LOCAL_HOSTS.contains(backEnd.host())) {
                throw line.mistakeAt(start, "a file on " + backEnd + " cannot be read from here; run the load there");
            }
        }
        List<String> files = line.items("an input file");
        if (files.contains("(uoc)")) {
            throw line.mistakeAt(start, "(uoc) is not supported");
        }
        return files.stream().map(Path::of).toList();
    }

    private static int recordBytes(ControlLine line, int start) throws Mistake {
        String written = line.word();
        long kilobytes = written.matches("0+")
                ? MAX_UNSIGNED
                : number(line, start, "maxreclen, unless 0,", written, 32, 524_288);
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

    private static long number(ControlLine line, int start, String name, String written, long min, long max)
            throws Mistake {
        long value = written.matches("[0-9]{1,18}") ? Long.parseLong(written) : -1;
        if (value < min || value > max) {
            throw line.mistakeAt(start, name + " must be a whole number from " + min + " to " + max);
        }
        return value;
    }
}
