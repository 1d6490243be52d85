package io.paraload.benchmarks;

import static java.util.stream.Collectors.joining;

import io.paraload.format.Column;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The rows of a file with bars between its fields, in the other formats of {@code --input}. */
record TextFormats(Input input, List<Column> columns) {
    /** No value of lineitem needs an escape, here or in JSON. */
    Path copyText() throws IOException {
        return rewrite(".text", fields -> String.join("\t", fields));
    }

    Path jsonLines() throws IOException {
        return rewrite(
                ".jsonl",
                fields -> IntStream.range(0, fields.length)
                        .mapToObj(i -> '"' + nameOf(columns.get(i)) + "\":"
                                + (columns.get(i).type().kind().isNumber() ? fields[i] : '"' + fields[i] + '"'))
                        .collect(joining(",", "{", "}")));
    }

    /** What makes the columns of a row out of the jsonb value {@code doc}. */
    String selectList() {
        return columns.stream()
                .map(column ->
                        "(doc->>'" + nameOf(column) + "')::" + column.type().postgresType())
                .collect(joining(", "));
    }

    private static String nameOf(Column column) {
        return column.name().toLowerCase(Locale.ROOT);
    }

    private Path rewrite(String suffix, Function<String[], String> spelling) throws IOException {
        Path file = Path.of(input.file() + suffix);
        if (Files.exists(file)) {
            return file;
        }
        Path unfinished = Path.of(file + ".new");
        try (BufferedReader in = Files.newBufferedReader(input.file());
                Writer out = Files.newBufferedWriter(unfinished)) {
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                out.append(spelling.apply(line.split("\\|", -1))).append('\n');
            }
        }
        return Files.move(unfinished, file);
    }
}
