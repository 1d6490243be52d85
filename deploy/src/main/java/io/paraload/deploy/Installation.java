package io.paraload.deploy;

import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.List;

/** Where this release and its JDK lie. */
final class Installation {
    private Installation() {}

    /** This jar, whose manifest names all the others. */
    static Path jar() {
        try {
            return Path.of(Installation.class
                    .getProtectionDomain()
                    .getCodeSource()
                    .getLocation()
                    .toURI());
        } catch (URISyntaxException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    /** One of our commands, on that cluster, with one more option for its JVM. */
    static ProcessBuilder command(ClusterDirectory cluster, String javaOption, String name, String... arguments) {
        ProcessBuilder program = new ProcessBuilder(
                jar().resolveSibling("../bin").normalize().resolve(name).toString());
        program.command().addAll(List.of(arguments));
        program.environment().put("PDDIR", cluster.root().toString());
        program.environment().put("JAVA_HOME", System.getProperty("java.home"));
        program.environment().merge("PARALOAD_JAVA_OPTS", javaOption, (given, ours) -> given + " " + ours);
        return program.directory(cluster.root().toFile());
    }

    static String java() {
        return Path.of(System.getProperty("java.home"), "bin", "java").toString();
    }
}
