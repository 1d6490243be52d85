package io.paraload.deploy.internal.download;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The jars of the small download: the commands' own class path, without what only a cluster needs. */
public final class DatabaseLibraries {
    /** The task queue, the row stream, pdworker's metrics, and annotations that nothing reads at run time. */
    private static final Pattern LEFT_OUT =
            Pattern.compile("(kafka|netty|micrometer|prometheus|HdrHistogram|jspecify|checker-qual|annotations)-.*");

    private DatabaseLibraries() {}

    /** Copies them out of all the distribution's jars, by their names, in place of what the directory holds. */
    public static void copy(Map<String, Path> jars, Path directory) throws IOException {
        try (Stream<Path> earlier = Files.list(Files.createDirectories(directory))) {
            for (Path jar : earlier.toList()) {
                Files.delete(jar);
            }
        }
        Path commands = jars.values().stream()
                .filter(jar -> String.valueOf(jar.getFileName()).startsWith("paraload-cli-"))
                .findFirst()
                .orElseThrow(() -> new IOException("the jar of paraload-cli is not on the class path"));
        String needed;
        try (JarFile jar = new JarFile(commands.toFile())) {
            needed = commands.getFileName() + " "
                    + jar.getManifest().getMainAttributes().getValue(Attributes.Name.CLASS_PATH);
        }
        for (String name : needed.split(" ", -1)) {
            Path jar = jars.get(name);
            if (jar != null && !LEFT_OUT.matcher(name).matches()) {
                Files.copy(jar, directory.resolve(name));
            }
        }
    }
}
