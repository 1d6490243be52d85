package io.paraload.coordinator.internal.url;

import java.io.InputStream;
import java.nio.file.Path;

/** A pipe that has been opened for a look at its first bytes. {@code stream} gives those again, and then the rest. */
public record PipePath(Path name, InputStream stream) implements NamedPath {
    @Override
    public String toString() {
        return name.toString();
    }
}
