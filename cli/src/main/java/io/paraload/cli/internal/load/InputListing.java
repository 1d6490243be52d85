package io.paraload.cli.internal.load;

import io.paraload.cli.Refusal;
import io.paraload.coordinator.internal.url.UrlPath;
import io.paraload.coordinator.split.InputSpec;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Turns folders and globs into files, each in the order of the paths' bytes. */
final class InputListing {
    private static final int MAX_FILES = 100_000;
    private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");

    private final List<Path> files = new ArrayList<>();
    private final List<Path> skipped = new ArrayList<>();

    InputListing(List<Path> inputs) throws Refusal, IOException {
        for (Path input : inputs) {
            if (input instanceof UrlPath || input.equals(InputSpec.STANDARD_INPUT)) {
                files.add(input);
            } else if (Files.isDirectory(input)) {
                addAll(input, walk(input, Integer.MAX_VALUE, any -> true), true);
            } else if (!Files.exists(input)
                    && WILDCARD.matcher(input.toString()).find()) {
                addAll(input, matchesOf(input), false);
            } else {
                files.add(input);
            }
            if (files.size() > MAX_FILES) {
                throw new Refusal("the input has more than " + MAX_FILES + " files; load it in parts");
            }
        }
        refuseRepeats();
    }

    List<Path> files() {
        return List.copyOf(files);
    }

    /** The hidden files and folders, and the markers. */
    List<Path> skipped() {
        return List.copyOf(skipped);
    }

    private List<Path> matchesOf(Path glob) throws Refusal, IOException {
        int fixed = 0;
        while (!WILDCARD.matcher(glob.getName(fixed).toString()).find()) {
            fixed++;
        }
        Path start = glob.isAbsolute() ? glob.getRoot() : Path.of("");
        Path base = fixed == 0 ? start : start.resolve(glob.subpath(0, fixed));
        String pattern = glob.subpath(fixed, glob.getNameCount()).toString();
        try {
            // As in a shell, **/ also stands for no folder at all.
            PathMatcher matcher = glob.getFileSystem().getPathMatcher("glob:" + pattern.replace("**/", "{**/,}"));
            int depth = pattern.contains("**") ? Integer.MAX_VALUE : glob.getNameCount() - fixed;
            return Files.isDirectory(base) ? walk(base, depth, matcher) : List.of();
        } catch (PatternSyntaxException mistake) {
            throw new Refusal("there is no file " + glob + ", and it is no glob: " + mistake.getDescription(), mistake);
        }
    }

    private List<Path> walk(Path base, int depth, PathMatcher matcher) throws IOException {
        List<Path> found = new ArrayList<>();
        Files.walkFileTree(base, Set.of(FileVisitOption.FOLLOW_LINKS), depth, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
                if (folder.equals(base) || !isHidden(folder)) {
                    return FileVisitResult.CONTINUE;
                }
                skipped.add(folder);
                return FileVisitResult.SKIP_SUBTREE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                if (!attributes.isDirectory() && matcher.matches(base.relativize(file))) {
                    (isHidden(file) ? skipped : found).add(file);
                }
                return found.size() > MAX_FILES ? FileVisitResult.TERMINATE : FileVisitResult.CONTINUE;
            }
        });
        Collections.sort(found);
        return found;
    }

    /** By the convention of Hadoop and Spark, which takes in _SUCCESS and __MACOSX. */
    private static boolean isHidden(Path path) {
        return String.valueOf(path.getFileName()).matches("(?s)[._].*");
    }

    private void addAll(Path input, List<Path> found, boolean isFolder) throws Refusal, IOException {
        if (found.isEmpty()) {
            throw new Refusal(isFolder ? "the folder " + input + " has no file to load" : "no file matches " + input);
        }
        List<Path> filled = new ArrayList<>();
        for (Path file : found) {
            if (!Files.isRegularFile(file)) {
                throw new Refusal(file + " is a pipe, a device or a broken link; move it away, or name the files");
            }
            if (Files.size(file) > 0) {
                filled.add(file);
            }
        }
        // The first file shows the format, which an empty one cannot.
        files.addAll(filled.isEmpty() ? found : filled);
    }

    private void refuseRepeats() throws Refusal, IOException {
        Map<Path, Path> byRealPath = new HashMap<>();
        for (Path file : files) {
            Path earlier = !(file instanceof UrlPath) && Files.isRegularFile(file)
                    ? byRealPath.put(file.toRealPath(), file)
                    : null;
            if (earlier != null) {
                throw new Refusal("the input has " + file + " twice"
                        + (earlier.equals(file) ? "" : ", also as " + earlier) + ", so its rows would be doubled");
            }
        }
    }
}
