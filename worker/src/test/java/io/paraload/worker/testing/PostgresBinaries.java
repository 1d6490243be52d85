package io.paraload.worker.testing;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.compressors.xz.XZCompressorInputStream;

/** The PostgreSQL that the build puts on the tests' class path, unpacked. */
record PostgresBinaries(Path home) {
    static PostgresBinaries unpack(Path home) throws IOException {
        String archive = "/postgres-" + (System.getProperty("os.name").startsWith("Mac") ? "darwin" : "linux")
                + (System.getProperty("os.arch").matches("aarch64|arm64") ? "-arm_64" : "-x86_64") + ".txz";
        try (InputStream in = Objects.requireNonNull(PostgresBinaries.class.getResourceAsStream(archive), archive);
                TarArchiveInputStream tar =
                        new TarArchiveInputStream(new XZCompressorInputStream(new BufferedInputStream(in)))) {
            for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
                Path target = entry.resolveIn(home);
                Files.createDirectories(entry.isDirectory() ? target : target.getParent());
                if (entry.isSymbolicLink()) {
                    Files.createSymbolicLink(target, Path.of(entry.getLinkName()));
                } else if (entry.isFile()) {
                    Files.copy(tar, target);
                    Files.setPosixFilePermissions(target, PosixFilePermissions.fromString("rwx------"));
                }
            }
        }
        return new PostgresBinaries(home);
    }

    /** PostgreSQL refuses to run as root. In a user namespace of its own it is not root, yet owns the same files. */
    List<String> command(String program, String... arguments) {
        List<String> command =
                new ArrayList<>(System.getProperty("user.name").equals("root") ? List.of("unshare", "-U") : List.of());
        command.add(home.resolve("bin").resolve(program).toString());
        command.addAll(List.of(arguments));
        return command;
    }

    void run(String program, String... arguments) throws IOException, InterruptedException {
        Path output = home.resolve(program + ".out");
        ProcessBuilder builder = new ProcessBuilder(command(program, arguments))
                .directory(home.toFile())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile());
        // The caller's PGPORT or PGTZ would otherwise become the server's.
        builder.environment().keySet().removeIf(variable -> variable.startsWith("PG"));
        builder.environment().put("LC_ALL", "C");
        if (builder.start().waitFor() != 0) {
            throw new IOException(program + " failed: " + Files.readString(output));
        }
    }
}
