package io.paraload.tests.distribution;

import static io.paraload.tests.fixtures.Distribution.ofComposeService;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.paraload.tests.fixtures.Distribution;
import io.paraload.tests.fixtures.Run;
import io.paraload.tests.fixtures.Tool;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** As much of the Compose and systemd files as can be tried without a container engine or systemd. */
class DeploymentFilesIT {
    private static final Path DEPLOY = Distribution.TREE.resolve("deploy");

    @TempDir
    Path home;

    @Test
    void theComposeClientHasItsInputAndADirectoryOfItsOwnAndWaitsForTheWorkers() throws Exception {
        String work = (String) ofComposeService("client", "working_dir");
        assertThat(ofComposeService("client", "volumes"))
                .isEqualTo(List.of("cluster:/cluster", "${PARALOAD_INPUT:-.}:/input:ro", "output:" + work));
        assertThat(ofComposeService("client", "environment", "TMPDIR")).isEqualTo(work);
        // A new volume takes its owner from the image's directory.
        assertThat(DEPLOY.resolve("Dockerfile")).content().containsPattern("install -d -o postgres .* " + work + "\n");
        for (String worker : List.of("worker1", "worker2", "worker3")) {
            assertThat(ofComposeService("client", "depends_on", worker, "condition"))
                    .isEqualTo("service_healthy");
        }
    }

    @Test
    void theUserOfTheSystemdWorkerAloneCanReadTheKeyOnceItIsInstalledAsTheManualSays() throws Exception {
        assumeTrue(System.getProperty("user.name").equals("root"), "needs to act as other users");
        Tool.OPENSSL.require();
        Tool.SETPRIV.require();
        Files.setPosixFilePermissions(home, PosixFilePermissions.fromString("rwxr-xr-x"));
        Files.writeString(home.resolve("cluster.json"), "{}");
        Run.of(DEPLOY.resolve("make-certificates").toString(), home + "/certs", "db1.example.com")
                .expect(0);
        assertThat(DEPLOY.resolve("systemd/paraload-worker@.service"))
                .content()
                .contains("\nUser=postgres\n", "PDDIR=/etc/paraload\n");
        String steps = Files.readAllLines(Path.of("../docs/security.md")).stream()
                .filter(line -> line.startsWith("    sudo install "))
                .collect(joining("\n"))
                .replace("sudo ", "")
                .replace("/etc/paraload", "installed")
                .replace("-o postgres", "-o nobody");
        new Run(new ProcessBuilder("sh", "-ec", "umask 077\n" + steps).directory(home.toFile()))
                .end()
                .expect(0);

        for (String file : List.of("cluster.json", "key.pem", "certificate.pem", "ca.pem")) {
            read("nobody", "installed/" + file).expect(0);
        }
        read("1", "installed/ca.pem").expect(0, "BEGIN CERTIFICATE");
        for (String secret : List.of("installed/key.pem", "installed/cluster.json", "certs/ca.key")) {
            read("1", secret).expect(1);
        }
        assertThat(modeOf("certs/db1.example.com/key.pem")).isEqualTo("rw-------");
        assertThat(modeOf("certs/db1.example.com/certificate.pem")).isEqualTo("rw-r--r--");
        assertThat(modeOf("certs/db1.example.com/ca.pem")).isEqualTo("rw-r--r--");
    }

    private Run.Ending read(String user, String file) throws Exception {
        return Run.of("setpriv", "--reuid=" + user, "--regid=65534", "--clear-groups", "cat", home + "/" + file);
    }

    private String modeOf(String file) throws Exception {
        return PosixFilePermissions.toString(Files.getPosixFilePermissions(home.resolve(file)));
    }
}
