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
 * Lets what is no file of this host stand among a load's input files, which the released types hold as paths. It is only
 * a name: it has no file system, so {@code Files} does not take it, and {@code InputFiles} does.
 */
public sealed interface NamedPath extends Path permits UrlPath, MemberPath, PipePath {
    @Override
    default boolean isAbsolute() {
        return true;
    }

    @Override
    default Path toAbsolutePath() {
        return this;
    }

    @Override
    default Path normalize() {
        return this;
    }

    @Override
    default Path toRealPath(LinkOption... options) {
        return this;
    }

    @Override
    default Path getFileName() {
        return Path.of(toString().replaceFirst("(?s).*/", ""));
    }

    @Override
    default @Nullable Path getRoot() {
        return null;
    }

    @Override
    default @Nullable Path getParent() {
        return null;
    }

    @Override
    default int getNameCount() {
        return 0;
    }

    @Override
    default boolean startsWith(Path other) {
        return equals(other);
    }

    @Override
    default boolean endsWith(Path other) {
        return equals(other);
    }

    @Override
    default int compareTo(Path other) {
        return toString().compareTo(other.toString());
    }

    @Override
    default FileSystem getFileSystem() {
        throw notAFile();
    }

    @Override
    default Path getName(int index) {
        throw notAFile();
    }

    @Override
    default Path subpath(int beginIndex, int endIndex) {
        throw notAFile();
    }

    @Override
    default Path resolve(Path other) {
        throw notAFile();
    }

    @Override
    default Path relativize(Path other) {
        throw notAFile();
    }

    @Override
    default URI toUri() {
        throw notAFile();
    }

    @Override
    default WatchKey register(WatchService watcher, WatchEvent.Kind<?>[] events, WatchEvent.Modifier... modifiers) {
        throw notAFile();
    }

    private UnsupportedOperationException notAFile() {
        return new UnsupportedOperationException(this + " is not a file");
    }
}
