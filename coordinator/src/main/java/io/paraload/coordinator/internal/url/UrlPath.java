package io.paraload.coordinator.internal.url;

import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.WatchEvent;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import org.jspecify.annotations.Nullable;

/**
 * Lets a URL stand among a load's input files, which the released types hold as paths. It is only a name: it has no
 * file system, so {@code Files} does not take it, and {@code InputFiles} does.
 */
public record UrlPath(RemoteObject object) implements Path {
    /** The exception's message does not quote a URL. */
    public static Path orFile(String name) {
        return InputUrl.isOne(name) ? new UrlPath(new RemoteObject(InputUrl.parse(name))) : Path.of(name);
    }

    @Override
    public String toString() {
        return object.url().toString();
    }

    @Override
    public boolean isAbsolute() {
        return true;
    }

    @Override
    public Path toAbsolutePath() {
        return this;
    }

    @Override
    public Path normalize() {
        return this;
    }

    @Override
    public Path toRealPath(LinkOption... options) {
        return this;
    }

    @Override
    public Path getFileName() {
        return Path.of(object.url().path().replaceFirst("(?s).*/", ""));
    }

    @Override
    public @Nullable Path getRoot() {
        return null;
    }

    @Override
    public @Nullable Path getParent() {
        return null;
    }

    @Override
    public int getNameCount() {
        return 0;
    }

    @Override
    public boolean startsWith(Path other) {
        return equals(other);
    }

    @Override
    public boolean endsWith(Path other) {
        return equals(other);
    }

    @Override
    public int compareTo(Path other) {
        return toString().compareTo(other.toString());
    }

    @Override
    public FileSystem getFileSystem() {
        throw notAFile();
    }

    @Override
    public Path getName(int index) {
        throw notAFile();
    }

    @Override
    public Path subpath(int beginIndex, int endIndex) {
        throw notAFile();
    }

    @Override
    public Path resolve(Path other) {
        throw notAFile();
    }

    @Override
    public Path relativize(Path other) {
        throw notAFile();
    }

    @Override
    public URI toUri() {
        throw notAFile();
    }

    @Override
    public WatchKey register(WatchService watcher, WatchEvent.Kind<?>[] events, WatchEvent.Modifier... modifiers) {
        throw notAFile();
    }

    private UnsupportedOperationException notAFile() {
        return new UnsupportedOperationException(this + " is not a file");
    }
}
