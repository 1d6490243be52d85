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

/** The control file of pdrorg. */
public final class ReorganizeControl {
    /** The files of each unload statement, by the server that it names, or by "". */
    public final Map<String, List<Path>> unloads = new LinkedHashMap<>();

    /** Those that idxname and index statements name. "*" is all. */
    public final List<String> indexes = new ArrayList<>();

    public final ControlFile.Others others = new ControlFile.Others();

    public ReorganizeControl(String fileName, String text, ServerNames servers) throws Refusal {
        List<String> mistakes = new ArrayList<>();
        List<String> lines = text.lines().toList();
        for (int i = 0; i < lines.size(); i++) {
            try {
                statement(new ControlLine(lines.get(i)), servers);
            } catch (Mistake mistake) {
                mistakes.add(fileName + ", line " + (i + 1) + ", " + mistake.getMessage());
            }
        }
        Refusal.ifAny(mistakes.subList(0, Math.min(mistakes.size(), 20)));
        indexes.addAll(others.indexes);
    }

    private void statement(ControlLine line, ServerNames servers) throws Mistake {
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
            case "index", "idxwork", "sort", "array" -> new MinorStatements(line, servers, others).read(keyword, false);
            default ->
                throw line.mistakeAt(
                        start,
                        "the " + keyword
                                + " statement is not supported; unload, idxname, index, idxwork, sort and array are");
        }
    }
}
