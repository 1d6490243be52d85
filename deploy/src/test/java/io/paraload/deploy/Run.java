package io.paraload.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** A program that a test has started. */
final class Run {
    private final Process process;
    private final Path output;
    private Ending ending;

    record Ending(int code, String output) {
        /** Shows the output if the code is another. */
        Ending expect(int expected, String... phrases) {
            assertThat(code).as(output).isEqualTo(expected);
            assertThat(output).doesNotContain("\tat ", "Exception");
            for (String phrase : phrases) {
                assertThat(output).contains(phrase);
            }
            return this;
        }
    }

    Run(ProcessBuilder program) throws IOException {
        output = Files.createTempFile("paraload-test", ".out");
        process = program.redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
    }

    static Ending of(String... command) throws Exception {
        return new Run(new ProcessBuilder(command)).end();
    }

    Process process() {
        return process;
    }

    String outputSoFar() throws IOException {
        return new String(Files.readAllBytes(output), UTF_8);
    }

    Ending end() throws Exception {
        if (ending != null) {
            return ending;
        }
        try {
            closeInput();
            assertThat(process.waitFor(5, TimeUnit.MINUTES)).as("ends").isTrue();
            ending = new Ending(process.exitValue(), outputSoFar());
            return ending;
        } finally {
            process.destroyForcibly();
            Files.delete(output);
        }
    }

    private void closeInput() {
        try {
            process.getOutputStream().close();
        } catch (IOException ignored) {
            // It has ended without reading all, and its output says why.
        }
    }
}
