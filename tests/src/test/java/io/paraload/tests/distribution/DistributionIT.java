package io.paraload.tests.distribution;

import static org.assertj.core.api.Assertions.assertThat;

import io.paraload.tests.fixtures.Distribution;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.TestCluster;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the tarball says of itself. */
class DistributionIT {
    @TempDir
    Path home;

    @Test
    void theTarballHasTheLicenceOfEveryJarAndRefusesAnotherPlatform() throws Exception {
        Distribution.unpackTarball(home);
        assertThat(home.resolve("LICENSE")).content().contains("Apache License", "Version 2.0");
        assertThat(home.resolve("NOTICE")).content().contains("licenses/THIRD-PARTY.txt");
        List<String> index = Files.readAllLines(home.resolve("licenses/THIRD-PARTY.txt"));
        try (Stream<Path> jars = Files.list(home.resolve("lib"))) {
            assertThat(index.stream().filter(line -> line.matches("\\S+\\.jar")))
                    .containsExactlyInAnyOrderElementsOf(
                            jars.map(jar -> jar.getFileName().toString())
                                    .filter(name -> !name.startsWith("paraload-"))
                                    .toList());
        }
        assertThat(String.join("\n", index)).contains("holds PostgreSQL", "holds OpenSSL", "holds ICU");
        assertThat(home.resolve("licenses/texts/PostgreSQL.txt")).content().contains("University of California");

        TestCluster cluster = new TestCluster(home, home, List.of());
        boolean arm = System.getProperty("os.arch").equals("aarch64");
        ProcessBuilder pdinit = cluster.command("pdinit");
        pdinit.environment().put("PARALOAD_JAVA_OPTS", "-Dos.arch=" + (arm ? "amd64" : "aarch64"));
        new Run(pdinit)
                .end()
                .expect(8, "this distribution's PostgreSQL is for", arm ? "-amd64" : "-arm64v8", "--postgresql DIR");
        assertThat(cluster.directory()).isEmptyDirectory();
    }
}
