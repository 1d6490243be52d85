package io.paraload.coordinator.internal.url;

import java.nio.file.Path;

/** An input file at a URL. */
public record UrlPath(RemoteObject object) implements NamedPath {
    /** The exception's message does not quote a URL. */
    public static Path orFile(String name) {
        return InputUrl.isOne(name) ? new UrlPath(new RemoteObject(InputUrl.parse(name))) : Path.of(name);
    }

    @Override
    public String toString() {
        return object.url().toString();
    }

    @Override
    public Path getFileName() {
        return Path.of(object.url().path().replaceFirst("(?s).*/", ""));
    }
}
