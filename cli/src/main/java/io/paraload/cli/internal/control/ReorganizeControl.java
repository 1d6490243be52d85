package io.paraload.cli.internal.control;

import io.paraload.cli.Refusal;
import io.paraload.cli.internal.control.ControlLine.Mistake;
import io.paraload.coordinator.control.Directions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The control file of pdrorg. */
public final class ReorganizeControl {
    private static final int MAX_MISTAKES = 20;

    /** Beside those that pdload refuses too. */
    private static final Map<String, String> REFUSED_STATEMENTS = Map.of(
            "unlduoc", "change the unloaded file, and load it with pdload",
            "unld_func", "there are no abstract data types",
            "reld_func", "there are no abstract data types");

    /** Those that pdload's option statement has too. */
    private static final Set<String> SHARED_OPERANDS =
            Set.of("tblfree", "idxfree", "exectime", "spacelvl", "job", "cutdtmsg", "bloblimit", "file_buff_size");

    /** The files of each unload statement, by the server that it names, or by "". */
    public final Map<String, List<Path>> unloads = new LinkedHashMap<>();

    /** Those that idxname and index statements name. "*" is all. */
    public final List<String> indexes = new ArrayList<>();

    public final ControlFile.Others others = new ControlFile.Others();
    public final OptionStatement options = new OptionStatement();

    /** The table that the files were unloaded from, as tblname has it. */
    public @Nullable String unloadedTable;

    public ReorganizeControl(String fileName, String text, ServerNames servers) throws Refusal {
        List<String> mistakes = new ArrayList<>();
        List<String> lines = text.lines().toList();
        for (int i = 0; i < lines.size() && mistakes.size() < MAX_MISTAKES; i++) {
            String place = fileName + ", line " + (i + 1) + ", ";
            try {
                statement(lines.get(i), place, servers);
            } catch (Mistake mistake) {
                mistakes.add(place + mistake.getMessage());
            }
        }
        if (options.get("spacelvl").matches("[13]")) {
            mistakes.add(options.about(
                    "spacelvl",
                    "spacelvl=" + options.get("spacelvl") + " is not supported, since pdrorg changes no value;"
                            + " unload with -W extdat, and give it to pdload"));
        }
        Refusal.ifAny(mistakes);
        indexes.addAll(others.indexes);
    }

    private void statement(String text, String place, ServerNames servers) throws Mistake {
        ControlLine line = new ControlLine(text);
        if (!line.hasMore()) {
            return;
        }
        int start = line.position();
        String keyword = line.word().toLowerCase(Locale.ROOT);
        switch (keyword) {
            case "unload" -> {
                String server = servers.readLocal(line);
                List<Path> files = line.items("a file").stream().map(Path::of).toList();
                if (unloads.put(server, files) != null || line.hasMore() || files.contains(Directions.Exit.SOURCE)) {
                    throw line.mistakeAt(start, "expected unload [SERVER:]FILE, once for each server");
                }
            }
            case "idxname" -> {
                if (!line.nameBefore('=').equalsIgnoreCase("name")) {
                    throw line.mistakeAt(start, "expected idxname name=INDEX, or name=*");
                }
                indexes.add(line.name("an index's name"));
                if (line.hasMore()) {
                    throw line.mistakeAt(line.position(), "server= is not supported; -r names one RDAREA");
                }
            }
            case "tblname" -> {
                unloadedTable = line.balanced();
                if (unloadedTable.isEmpty() || line.hasMore()) {
                    throw line.mistakeAt(start, "expected tblname [OWNER.]TABLE");
                }
            }
            case "lobunld" -> {
                servers.readLocal(line);
                line.items("a file");
                if (line.hasMore()) {
                    throw line.mistakeAt(start, "expected lobunld [SERVER:]FILE");
                }
            }
            case "option" -> {
                while (line.hasMore()) {
                    operand(line, text.substring(line.position()).split("[= \t]", 2)[0], place);
                }
            }
            case "index", "idxwork", "sort", "array", "constraint" ->
                new MinorStatements(line, servers, others).read(keyword, false);
            default -> {
                String reason = REFUSED_STATEMENTS.getOrDefault(
                        keyword,
                        StatementSupport.REFUSED_STATEMENTS.getOrDefault(
                                keyword,
                                "unload, option, tblname, idxname, index, idxwork, sort, array, lobunld and constraint are"));
                throw line.mistakeAt(start, "the " + keyword + " statement is not supported; " + reason);
            }
        }
    }

    private void operand(ControlLine line, String written, String place) throws Mistake {
        int start = line.position();
        String name = written.toLowerCase(Locale.ROOT);
        if (SHARED_OPERANDS.contains(name)) {
            options.read(line, place, false);
        } else if (!name.equals("unldenq")) {
            throw line.mistakeAt(
                    start,
                    "the operand " + name + " is not supported in pdrorg; "
                            + String.join(", ", new TreeSet<>(SHARED_OPERANDS)) + " and unldenq are");
        } else if (line.nameBefore('=').isEmpty() || !line.word().matches("(?i)tblenq|rdenq|nowait")) {
            throw line.mistakeAt(start, "unldenq takes tblenq, rdenq or nowait");
        }
    }
}
