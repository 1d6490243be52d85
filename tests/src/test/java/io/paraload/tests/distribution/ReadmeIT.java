package io.paraload.tests.distribution;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.tests.fixtures.Distribution;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.Run;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

/** Runs the README's commands as one script, in a home of their own. */
class ReadmeIT {
    private static final String SHOWN_URL = "postgresql://user@host/shop";

    @Test
    void itsCommandsWork() throws Exception {
        OwnDatabase database = new OwnDatabase();
        Path home = Files.createTempDirectory("paraload-readme");
        try (OutputStream packed = new GZIPOutputStream(Files.newOutputStream(home.resolve("sales.csv.gz")))) {
            packed.write("id;amount\n1;2,50\n2;10,25\n".getBytes(UTF_8));
        }
        Files.createSymbolicLink(home.resolve("deploy"), Distribution.CHECKOUT.resolve("deploy"));
        // The build is what runs this test, so it has been done, and cannot be done again beneath it.
        Path standIns = Files.createDirectory(home.resolve("stand-ins"));
        Files.createSymbolicLink(standIns.resolve("mvn"), Path.of("/usr/bin/true"));
        String script = Files.readAllLines(Path.of("../README.md")).stream()
                .filter(line -> line.startsWith("    "))
                .collect(joining("\n"));
        assertThat(script).contains(SHOWN_URL);

        ProcessBuilder shell = new ProcessBuilder(
                        "sh", "-e", "-c", script.replace(SHOWN_URL, database.urlWithoutPassword(database.name)))
                .directory(home.toFile());
        shell.environment().keySet().removeIf(variable -> variable.startsWith("PD") || variable.startsWith("PG"));
        shell.environment()
                .putAll(Map.of(
                        "HOME",
                        home.toString(),
                        "XDG_CACHE_HOME",
                        Distribution.CACHE_HOME.toString(),
                        "PWD",
                        home.toString(),
                        "PATH",
                        standIns + ":" + System.getenv("PATH"),
                        "PGPASSWORD",
                        OwnDatabase.PASSWORD,
                        "PARALOAD_JAVA_OPTS",
                        "-Xmx256m"));
        try {
            new Run(shell).end().expect(0, "199997", "first, of many", "is stopped");
            assertThat(database.rows("sales")).containsExactly("(1,2.50)", "(2,10.25)");
        } finally {
            new Run(shell.command(Distribution.TREE.resolve("bin/pdstop").toString())).end();
            Run.of("rm", "-rf", home.toString());
        }
    }
}
