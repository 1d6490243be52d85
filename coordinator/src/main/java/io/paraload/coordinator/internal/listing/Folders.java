package io.paraload.coordinator.internal.listing;

import io.paraload.coordinator.FileErrors;
import io.paraload.coordinator.internal.url.InputUrl;
import io.paraload.coordinator.internal.url.NamedPath;
import io.paraload.coordinator.internal.url.RemoteObject;
import io.paraload.coordinator.internal.url.UrlPath;
import io.paraload.coordinator.split.InputSpec;
import java.io.IOException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the files of a folder or a glob, on disk or in S3, in the order of their paths. */
record Folders(Selection selection) {
    /** Empty if the input names one file. A file that exists is never taken for a glob. */
    Optional<List<Path>> filesOf(Path input) throws IOException {
        if (input instanceof UrlPath url) {
            return url.object().url().isS3() ? objectsOf(url) : Optional.empty();
        }
        if (input.equals(InputSpec.STANDARD_INPUT) || input.toString().isEmpty()) {
            return Optional.empty();
        }
        if (Files.isDirectory(input)) {
            return Optional.of(ofFolder(input, walk(input, Integer.MAX_VALUE, null)));
        }
        Glob glob = Files.exists(input) ? null : Glob.of(input.toString()).orElse(null);
        return glob == null ? Optional.empty() : Optional.of(ofGlob(input, glob));
    }

    /** By the names alone, for a file of this host that exists. */
    static boolean holds(Path input, Path file) throws IOException {
        if (input instanceof NamedPath || input.toString().isEmpty()) {
            return false;
        }
        Glob glob = Files.exists(input) ? null : Glob.of(input.toString()).orElse(null);
        Path base = glob == null ? input : Path.of(glob.base());
        if (!Files.isDirectory(base) || !file.toRealPath().startsWith(base.toRealPath())) {
            return false;
        }
        Path within = base.toRealPath().relativize(file.toRealPath());
        return !Selection.isMarker(String.valueOf(within.getFileName())) && (glob == null || glob.matches(within));
    }

    private Optional<List<Path>> objectsOf(UrlPath input) throws IOException {
        String path = input.object().url().path();
        if (path.endsWith("/") && Glob.of(path).isEmpty()) {
            return Optional.of(ofFolder(input, list(input, path, "", null)));
        }
        try {
            input.object().pin();
            return Optional.empty();
        } catch (IOException failure) {
            if (!RemoteObject.isRefusal(failure)) {
                throw Refused.unreadable(input, failure.getMessage());
            }
            Optional<Glob> glob = Glob.of(path);
            return Optional.of(glob.isPresent() ? ofGlob(input, glob.get()) : ofFolderWithoutSlash(input, failure));
        }
    }

    /** The object was probably meant, so its failure is the one to report. */
    private List<Path> ofFolderWithoutSlash(UrlPath input, IOException ofObject) throws IOException {
        List<Path> found = List.of();
        try {
            found = list(input, input.object().url().path() + "/", "", null);
        } catch (Unlistable denied) {
            ofObject.addSuppressed(denied);
        }
        if (found.isEmpty()) {
            throw Refused.unreadable(input, ofObject.getMessage());
        }
        return ofFolder(input, found);
    }

    private static List<Path> ofFolder(Path folder, List<Path> found) throws Refused {
        if (found.isEmpty()) {
            throw new Refused("the folder " + folder + " has no file to load");
        }
        Collections.sort(found);
        return found;
    }

    private List<Path> ofGlob(Path input, Glob glob) throws IOException {
        for (Glob tried : List.of(glob, glob.inFolders())) {
            PathMatcher matcher = tried.matcher(input);
            List<Path> found = input instanceof UrlPath url
                    ? list(url, tried.base(), tried.fixedStart(), matcher)
                    : walk(Path.of(tried.base()), tried.depth(), matcher);
            if (!found.isEmpty()) {
                Collections.sort(found);
                return found;
            }
        }
        throw new Refused("no file matches " + input + FileErrors.adviceOnName(input.toString()));
    }

    private static final class Unlistable extends IOException {
        private static final long serialVersionUID = 1;

        Unlistable(Path input, IOException cause) {
            super("cannot list " + input + ": " + cause.getMessage(), cause);
        }
    }

    /** Only the names in {@code base} that begin with {@code start} are asked for. {@code matcher} is null for a whole folder. */
    private List<Path> list(UrlPath input, String base, String start, @Nullable PathMatcher matcher)
            throws IOException {
        InputUrl folder = input.object().url().withPath(base + start);
        List<Path> found = new ArrayList<>();
        try {
            new RemoteObject(folder).listAsPrefix((rest, object) -> {
                String name = start + rest;
                selection.countEntry();
                if (matcher == null) {
                    Selection.refuseTableLog(input, name);
                }
                // Some tools mark a folder with an empty object.
                if (!object.toString().endsWith("/")
                        && (matcher == null || matcher.matches(Path.of(name)))
                        && selection.takes(object.toString(), name)) {

                    found.add(object);
                }
            });
        } catch (IOException failure) {
            throw failure instanceof Refused ? failure : new Unlistable(input, failure);
        }
        return found;
    }

    private List<Path> walk(Path base, int depth, @Nullable PathMatcher matcher) throws IOException {
        List<Path> found = new ArrayList<>();
        if (!Files.isDirectory(base)) {
            return found;
        }
        Files.walkFileTree(base, Set.of(FileVisitOption.FOLLOW_LINKS), depth, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) throws IOException {
                if (folder.equals(base)) {
                    return FileVisitResult.CONTINUE;
                }
                selection.countEntry(); // Links can make a few folders into any number.
                String name = String.valueOf(folder.getFileName());
                if (matcher == null) {
                    Selection.refuseTableLog(base, name);
                }
                return selection.entersFolder(folder.toString(), name)
                        ? FileVisitResult.CONTINUE
                        : FileVisitResult.SKIP_SUBTREE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) throws IOException {
                if (matcher == null) {
                    Selection.refuseTableLog(base, base.relativize(file).toString());
                }
                if (!attributes.isDirectory()
                        && (matcher == null || matcher.matches(base.relativize(file)))
                        && selection.takes(file.toString(), String.valueOf(file.getFileName()))) {
                    if (!attributes.isRegularFile()) {
                        throw new Refused(
                                file + " is a pipe, a device or a broken link; move it away, or name the files");
                    }
                    found.add(file);
                }
                return FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFileFailed(Path file, IOException failure) throws IOException {
                if (failure instanceof FileSystemLoopException) {
                    throw new Refused(file + " links to a folder that it lies in; remove the link, or name the files");
                }
                // Such as .Trash, which only its owner may open.
                if (!file.equals(base)
                        && !selection.entersFolder(file.toString(), String.valueOf(file.getFileName()))) {
                    return FileVisitResult.CONTINUE;
                }
                throw new Refused("cannot list " + FileErrors.describe(failure));
            }
        });
        return found;
    }
}
