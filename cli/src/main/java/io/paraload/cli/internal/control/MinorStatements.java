package io.paraload.cli.internal.control;

import static java.util.stream.Collectors.joining;

import io.paraload.cli.internal.control.ControlLine.Mistake;
import io.paraload.coordinator.control.Directions;
import io.paraload.coordinator.control.FieldEntry;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** Reads the rest of a line that holds one of the short statements. */
record MinorStatements(ControlLine line, ServerNames servers, ControlFile.Others into) {
    void read(String keyword, boolean parallel) throws Mistake {
        switch (keyword) {
            case "index" -> {
                into.indexes.add(line.name("an index's name"));
                line.leadingName();
                path("a file");
            }
            case "idxwork", "sort" -> workDirectory(keyword.equals("sort"));
            case "lobdata" -> lobData(parallel);
            case "lobcolumn" -> lobColumn();
            case "lobmid" -> {
                line.leadingName();
                servers.readLocal(line);
                line.items("a file");
                if (line.nameBefore('=').equalsIgnoreCase("error")) {
                    path("a file");
                }
            }
            case "srcuoc" -> exit();
            case "src_work" -> into.splitDirectory = path("a directory");
            case "array" -> {
                Map<String, String> operands = operands(Map.of("elmtype", "ff|fv|vv", "nullset", "c|e"));
                into.array = new FieldEntry.Elements(
                        0, operands.getOrDefault("elmtype", ""), operands.getOrDefault("nullset", ""));
            }
            case "constraint" -> operands(Map.of("pending", "no", "ref_pending", "no"));
            default -> throw new IllegalArgumentException(keyword);
        }
        if (line.hasMore()) {
            throw line.mistakeAt(line.position(), "expected the end of the " + keyword + " statement");
        }
    }

    private Path path(String what) throws Mistake {
        line.hasMore();
        int start = line.position();
        List<String> items = line.items(what);
        if (items.size() > 1) {
            throw line.mistakeAt(start, "expected " + what + ", and only one");
        }
        return Path.of(items.get(0));
    }

    private void workDirectory(boolean takesBuffer) throws Mistake {
        line.hasMore();
        int start = line.position();
        String server = line.leadingName();
        if (server != null) {
            servers.find(line, start, server);
        }
        List<String> items = line.items("a directory");
        if (items.size() > (takesBuffer ? 2 : 1)) {
            throw line.mistakeAt(start, "expected [SERVER] DIRECTORY" + (takesBuffer ? "[,KB]" : ""));
        }
        if (items.size() == 2) {
            line.number(start, "the buffer's size", items.get(1), 128, 2_097_152);
        }
    }

    private void lobData(boolean parallel) throws Mistake {
        int start = line.position();
        Path directory = line.hasMore() ? path("a directory") : Path.of("");
        if (!Files.isDirectory(directory.toAbsolutePath())) {
            throw line.mistakeAt(
                    start + 1,
                    directory + " is not a directory"
                            + (parallel ? ", which is all that lobdata may name in pdparaload" : ""));
        }
        into.lobDirectory = directory;
    }

    private void lobColumn() throws Mistake {
        line.hasMore();
        int start = line.position();
        String column = Objects.requireNonNullElse(line.leadingName(), "");
        if (into.lobColumns.put(
                        column, line.items("a file").stream().map(Path::of).toList())
                != null) {
            throw line.mistakeAt(start, "this column has a lobcolumn statement already");
        }
    }

    private void exit() throws Mistake {
        line.hasMore();
        int start = line.position();
        if (!line.nameBefore('=').isEmpty()) {
            throw line.mistakeAt(start, "expected the exit's jar first; audit trails are not loaded");
        }
        Path library = path("a jar");
        if (!Files.isReadable(library)) {
            throw line.mistakeAt(start, library + " cannot be read");
        }
        String className = line.nameBefore('=').equalsIgnoreCase("entry") ? line.word() : "";
        String parameter = line.nameBefore('=').equalsIgnoreCase("param") ? line.word() : "''";
        if (className.isEmpty() || !parameter.matches("'.*'")) {
            throw line.mistakeAt(start, "expected JAR entry=CLASS [param='TEXT'], with no blank in the text");
        }
        into.exit = new Directions.Exit(library, className, parameter.substring(1, parameter.length() - 1));
    }

    /** Each has its choices, with bars between them. */
    private Map<String, String> operands(Map<String, String> choices) throws Mistake {
        Map<String, String> given = new HashMap<>();
        while (line.hasMore()) {
            int start = line.position();
            String name = line.nameBefore('=').toLowerCase(Locale.ROOT);
            String value = line.word().toLowerCase(Locale.ROOT);
            if (!choices.containsKey(name)
                    || !value.matches(choices.getOrDefault(name, ""))
                    || given.put(name, value) != null) {
                throw line.mistakeAt(
                        start,
                        "expected "
                                + new TreeMap<>(choices)
                                        .entrySet().stream()
                                                .map(choice -> choice.getKey() + "=" + choice.getValue())
                                                .collect(joining(" or "))
                                + ", each once");
            }
        }
        return given;
    }
}
