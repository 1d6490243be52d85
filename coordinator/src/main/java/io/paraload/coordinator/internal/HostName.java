package io.paraload.coordinator.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;

/** This machine's name. The JDK would ask the name service, which can take seconds. */
public final class HostName {
    private HostName() {}

    /** "" if it is not known. */
    public static String local() {
        try {
            return Files.readAllLines(Path.of("/proc/sys/kernel/hostname")).get(0);
        } catch (IOException notLinux) {
            return Objects.requireNonNullElse(System.getenv("HOSTNAME"), "");
        }
    }
}
