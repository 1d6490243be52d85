package io.paraload.tests.distribution;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import io.paraload.tests.fixtures.Distribution;
import io.paraload.tests.fixtures.OwnDatabase;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.S3Login;
import io.paraload.tests.fixtures.TestCluster;
import io.paraload.tests.fixtures.WebStore;
import io.paraload.tests.fixtures.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the two tarballs hold. */
class DistributionIT {
    @TempDir
    Path home;

    @Test
    void theTarballHasTheLicenceOfEveryJarAndRefusesAnotherPlatform() throws Exception {
        Distribution.unpackTarball(home);
        assertThat(licencesOfExactlyItsJars()).contains("holds PostgreSQL", "holds OpenSSL", "holds ICU");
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

    @Test
    void theSmallDownloadLoadsADatabaseAndSendsClustersToTheFullOne() throws Exception {
        Distribution.unpackSmallTarball(home);
        assertThat(licencesOfExactlyItsJars()).doesNotContain("kafka", "scala", "holds PostgreSQL");
        List<String> commands = List.of("paraload", "pdload", "pdparaload");
        assertThat(namesIn("bin")).isEqualTo(commands);
        assertThat(namesIn("share/bash-completion/completions")).isEqualTo(commands);
        assertThat(namesIn("share/man/man1")).containsExactly("paraload.1", "pdload.1", "pdparaload.1");
        Workspace user = new Workspace(home, home, Distribution.handOver(home));
        OwnDatabase database = new OwnDatabase();
        String url = database.url(database.name);

        try (WebStore store = new WebStore()) {
            store.put("/bucket/a.csv.zst", Zstd.compress("id,note\n1,from S3\nx,bad\n".getBytes(UTF_8)));
            ProcessBuilder load = user.command(
                    "paraload",
                    "load",
                    "s3://bucket/a.csv.zst",
                    "--table=notes",
                    "--create",
                    "--type=id=int",
                    "--db",
                    url);
            new Run(S3Login.give(load, store.url(""), "key", "secret")).end().expect(4, "1 row");
        }
        user.write("b.csv", "2,by pdload\n");
        user.run("pdload", "--db", url, "notes", "--input", "b.csv", "--report", "load.html")
                .expect(0);
        assertThat(database.rows("notes")).containsExactly("(1,\"from S3\")", "(2,\"by pdload\")");

        user.run("pdparaload", "NOTES", "--input", "b.csv").expect(8, "small download", "get the full one");
        user.run("paraload", "load", "b.csv", "--table=notes", "--cluster").expect(8, "small download");
    }

    /** Returns their index. */
    private String licencesOfExactlyItsJars() throws IOException {
        assertThat(home.resolve("LICENSE")).content().contains("Apache License", "Version 2.0");
        assertThat(home.resolve("NOTICE")).content().contains("licenses/THIRD-PARTY.txt");
        String index = Files.readString(home.resolve("licenses/THIRD-PARTY.txt"));
        assertThat(index.lines().filter(line -> line.matches("\\S+\\.jar")))
                .containsExactlyInAnyOrderElementsOf(namesIn("lib").stream()
                        .filter(name -> !name.startsWith("paraload-"))
                        .toList());
        return index;
    }

    private List<String> namesIn(String directory) throws IOException {
        try (Stream<Path> files = Files.list(home.resolve(directory))) {
            return files.map(file -> file.getFileName().toString()).sorted().toList();
        }
    }
}
