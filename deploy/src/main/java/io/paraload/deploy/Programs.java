package io.paraload.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.cli.Refusal;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/** Runs other programs, never through a shell. */
final class Programs {
    private static final int TIMEOUT_SECONDS = 600;
    private static final int QUOTED_LINES = 6;

    private Programs() {}

    /** Returns what the program printed, and refuses with its last lines unless it ends with code 0. */
    static String run(String purpose, ProcessBuilder program) throws Refusal, IOException, InterruptedException {
        Path output = Files.createTempFile("paraload", ".out");
        try {
            Process process = program.redirectErrorStream(true)
                    .redirectOutput(output.toFile())
                    .start();
            process.getOutputStream().close();
            if (!process.waitFor(TIMEOUT_SECONDS, TimeUnit.SECONDS)) {
                process.destroyForcibly();
                throw new Refusal("cannot " + purpose + ": it took more than " + TIMEOUT_SECONDS + " s");
            }
            String said = new String(Files.readAllBytes(output), UTF_8);
            if (process.exitValue() != 0) {
                throw new Refusal("cannot " + purpose + ":\n" + lastLines(said));
            }
            return said;
        } finally {
            Files.delete(output);
        }
    }

    /** Without the frames of a stack trace. */
    static String lastLines(String output) {
        List<String> lines = output.lines()
                .filter(line -> !line.isBlank() && !line.matches("\\s+(at|\\.\\.\\.) .*"))
                .map(line -> "  " + line)
                .toList();
        return String.join("\n", lines.subList(Math.max(0, lines.size() - QUOTED_LINES), lines.size()));
    }

    static boolean isOnPath(String name) {
        return Arrays.stream(
                        Objects.requireNonNullElse(System.getenv("PATH"), "").split(File.pathSeparator, -1))
                .anyMatch(directory -> Files.isExecutable(Path.of(directory, name)));
    }
}
