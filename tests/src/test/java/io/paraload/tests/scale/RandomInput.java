package io.paraload.tests.scale;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.paraload.format.TextEncoding;
import io.paraload.tests.fixtures.TestCluster;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.zip.GZIPOutputStream;

/** A load of random files in a random format, into a table of K INTEGER, N INTEGER and V TEXT. */
final class RandomInput {
    private enum Kind {
        CSV,
        SHIFT_JIS,
        COPY_TEXT,
        JSON_LINES,
        DAT,
        EXTENDED_DAT,
        FIXED
    }

    private static final List<String> WORDS = List.of(
            "plain",
            "表示",
            "ソフト",
            "a,b",
            "5\" disk",
            "\n7,8,lookalike\n9,10,\"quoted\"\n",
            "back\\slash",
            "\n",
            ",",
            "long".repeat(300));

    private final Random random;
    private final Kind kind;
    private final List<Path> files = new ArrayList<>();
    private final boolean hasHeader;
    private int nextKey = 1;

    RandomInput(int seed, Path directory) throws IOException {
        random = new Random(new SplittableRandom(seed).nextLong());
        kind = Kind.values()[seed % Kind.values().length];
        hasHeader = (kind == Kind.CSV || kind == Kind.SHIFT_JIS) && random.nextBoolean();
        for (int count = 1 + random.nextInt(3); files.size() < count; ) {
            StringBuilder text = new StringBuilder(kind == Kind.CSV && random.nextBoolean() ? "\uFEFF" : "")
                    .append(hasHeader ? "k,n,v\n" : "");
            for (int rows = 100 + random.nextInt(200); rows > 0; rows--) {
                text.append(record());
            }
            Path file = directory.resolve("seed" + seed + "-" + files.size());
            boolean packs = kind.compareTo(Kind.DAT) < 0 && random.nextInt(4) == 0;
            try (OutputStream out =
                    packs ? new GZIPOutputStream(Files.newOutputStream(file)) : Files.newOutputStream(file)) {
                out.write(text.toString().getBytes(kind == Kind.SHIFT_JIS ? TextEncoding.SHIFT_JIS.charset() : UTF_8));
            }
            files.add(file);
        }
    }

    /** A bad key is rejected by the reader, and a bad number by the worker that stores. */
    private String record() {
        String key = random.nextInt(40) == 0 ? "key" : Integer.toString(nextKey++);
        String number = random.nextInt(40) == 0 ? "bad" : "1";
        String text = random.ints(1 + random.nextInt(3), 0, WORDS.size())
                .mapToObj(WORDS::get)
                .collect(joining());
        String escaped = text.replace("\\", "\\\\").replace("\n", "\\n");
        return switch (kind) {
            case CSV, SHIFT_JIS, EXTENDED_DAT -> key + "," + number + ",\"" + text.replace("\"", "\"\"") + "\"\n";
            case COPY_TEXT -> key + "\t" + number + "\t" + escaped + "\n";
            case JSON_LINES ->
                "{\"k\": \"%s\", \"n\": \"%s\", \"v\": \"%s\", \"more%d\": 1}\n"
                        .formatted(key, number, escaped.replace("\"", "\\\""), random.nextInt(3));
            case DAT -> key + "," + number + "," + text.replaceAll("[,\n\"]", "") + ".\n";
            case FIXED -> "%6s%4s%-10s".formatted(key, number, random.nextBoolean() ? "a\nb" : "c");
        };
    }

    /** With the files that they name, and the table's name. Every error file's name begins with {@code errors}. */
    List<String> arguments(TestCluster cluster, String table, String errors) throws Exception {
        List<String> arguments = new ArrayList<>(List.of("-d", "--rejects", errors + ".rejects", table));
        if (kind.compareTo(Kind.DAT) < 0) {
            arguments.addAll(
                    switch (kind) {
                        case COPY_TEXT -> List.of("--format=text");
                        case SHIFT_JIS -> List.of("--encoding=Shift_JIS");
                        default -> List.<String>of();
                    });
            arguments.add("--input");
            files.forEach(file -> arguments.add(file.toString()));
            return arguments;
        }
        if (kind == Kind.FIXED) {
            arguments.addAll(List.of(
                    "-a",
                    "-c",
                    cluster.write("fields", "K,type=char(6)\nN,type=char(4)\nV,type=char(10)\n")
                            .toString()));
        }
        String source = files.stream()
                .map(Path::toString)
                .collect(joining(",", "source ", " error=" + errors + ".messages errdata=" + errors + ".data,3\n"));
        arguments.addAll(List.of(
                "-r",
                "3",
                cluster.write("random.ctl", source + (kind == Kind.EXTENDED_DAT ? "extdat\n" : ""))
                        .toString()));
        return arguments;
    }

    long rangeBytes() {
        return 200L + random.nextInt(random.nextBoolean() ? 1000 : 30_000);
    }

    @Override
    public String toString() {
        return kind + " " + files;
    }
}
