package io.paraload.cli.internal;

import io.paraload.coordinator.internal.url.InputUrl;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** What a worker may read. */
public final class InputOptions {
    @Option(
            names = "--input-directory",
            paramLabel = "DIR",
            description = "Let workers read input files in this directory; may be repeated.")
    private List<Path> directories = new ArrayList<>();

    @Option(
            names = "--input-url",
            paramLabel = "PREFIX",
            description = "Let workers read input under this URL, such as s3://bucket/folder/; may be repeated.")
    private List<String> urls = new ArrayList<>();

    public InputOptions() {}

    public void check(List<String> mistakes) {
        for (Path directory : directories) {
            if (!Files.isDirectory(directory)) {
                mistakes.add("--input-directory takes a directory, and " + directory + " is not one");
            } else if (directory.toAbsolutePath().toString().contains(":")) {
                mistakes.add("--input-directory takes a path without a colon, which separates them in cluster.json");
            }
        }
        if (!urls.stream().allMatch(InputUrl::isPrefix)) {
            mistakes.add("--input-url " + InputUrl.PREFIX_RULE);
        }
    }

    public boolean isEmpty() {
        return directories.isEmpty() && urls.isEmpty();
    }

    public List<Path> directoriesWith(List<Path> others) {
        return Stream.concat(others.stream(), directories.stream().map(Path::toAbsolutePath))
                .distinct()
                .toList();
    }

    public List<String> urlsWith(List<String> others) {
        return Stream.concat(others.stream(), urls.stream()).distinct().toList();
    }
}
