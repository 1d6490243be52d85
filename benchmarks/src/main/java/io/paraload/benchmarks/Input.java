package io.paraload.benchmarks;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;

/**
 * A file of lineitem rows, one on each line.
 *
 * @param quoted whether it is CSV in Shift JIS, or else has bare ASCII fields between bars
 */
record Input(Path file, boolean quoted) {
    String separator() {
        return quoted ? "," : "|";
    }

    String copyOptions() {
        return quoted ? "format csv, encoding 'SJIS'" : "delimiter '|'";
    }

    Path controlFile() throws IOException {
        return Files.writeString(Path.of(file + ".ctl"), "source \"" + file + "\"\n" + (quoted ? "extdat\n" : ""));
    }

    /** Pieces of equal size, as {@code split -n l/N} cuts them. */
    List<Path> pieces(int count) throws IOException {
        long pieceBytes = Files.size(file) / count + 1;
        long[] done = {0};
        return split("piece", count, line -> (int) ((done[0] += line.length() + 1) / pieceBytes));
    }

    /** One file for each partition. */
    List<Path> byRange() throws IOException {
        List<String> boundaries = Lineitem.boundaries(Lineitem.RANGE_COUNT);
        String between = Pattern.quote(separator());
        return split("range", Lineitem.RANGE_COUNT, line -> {
            String day = line.split(between, Lineitem.SHIP_DATE_FIELD + 2)[Lineitem.SHIP_DATE_FIELD];
            int place = Collections.binarySearch(boundaries, day);
            return place >= 0 ? place : -place - 1;
        });
    }

    private List<Path> split(String kind, int count, ToIntFunction<String> partOf) throws IOException {
        List<Path> parts = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            parts.add(Path.of(file + "." + kind + i + "of" + count));
        }
        Path done = Path.of(file + "." + kind + count + ".done");
        if (Files.exists(done)) {
            return parts;
        }
        List<Writer> outs = new ArrayList<>();
        try (BufferedReader in = Files.newBufferedReader(file, ISO_8859_1)) {
            for (Path part : parts) {
                outs.add(Files.newBufferedWriter(part, ISO_8859_1));
            }
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                outs.get(partOf.applyAsInt(line)).append(line).append('\n');
            }
        } finally {
            for (Writer out : outs) {
                out.close();
            }
        }
        Files.createFile(done);
        return parts;
    }
}
