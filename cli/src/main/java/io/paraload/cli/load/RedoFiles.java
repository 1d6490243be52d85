package io.paraload.cli.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.paraload.cli.internal.control.ControlFile;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.RdareaResult;
import io.paraload.coordinator.control.Directions;
import io.paraload.dictionary.table.TableName;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;

/**
 * pdparaload's {@code LOD_CTL_} files. One is written for each RDAREA that failed while others committed, so that pdload
 * can redo it alone.
 */
record RedoFiles(TableName table, ControlFile.Source source, String controlText) {
    private static final int MAX_BYTES = 2 << 20;

    private String prefix() {
        return ("LOD_CTL_" + table.owner() + "_" + table.name() + "_").replace("/", "%2F");
    }

    private static Path directory() {
        return Path.of(System.getProperty("java.io.tmpdir"));
    }

    /** Removes the files of those that have committed. Returns what to tell the operator. */
    List<String> update(LoadResult result) {
        boolean partly = result.rdareas().stream().anyMatch(RedoFiles::isDone);
        List<String> told = new ArrayList<>();
        for (RdareaResult rdarea : partly ? result.rdareas() : List.<RdareaResult>of()) {
            Path file = directory().resolve(prefix() + rdarea.name().replace("/", "%2F"));
            try {
                boolean there = Files.exists(file, LinkOption.NOFOLLOW_LINKS);
                if (there && isOurs(file, rdarea.name())) {
                    Files.delete(file);
                }
                if (rdarea.state() == RdareaResult.State.FAILED || rdarea.state() == RdareaResult.State.ROLLED_BACK) {
                    Files.writeString(file, textFor(rdarea.name()), StandardOpenOption.CREATE_NEW);
                    told.add("KFPL90104-I pdload with the same options and " + file + " loads " + rdarea.name()
                            + " alone; do that or --resume, and not both");
                }
            } catch (IOException failure) {
                told.add("KFPL90104-W " + file
                        + " was not written by Paraload, or cannot be written; --resume does not need this file");
            }
        }
        return told;
    }

    private static boolean isDone(RdareaResult rdarea) {
        return rdarea.state() == RdareaResult.State.COMMITTED || rdarea.state() == RdareaResult.State.LOADED_EARLIER;
    }

    private static boolean isOurs(Path file, String rdarea) throws IOException {
        return Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
                && Files.size(file) < MAX_BYTES
                && new String(Files.readAllBytes(file), UTF_8).startsWith("source \"" + rdarea + "\" ");
    }

    private String textFor(String rdarea) {
        LoadRequest.Errors errors = source.errors();
        StringBuilder text = new StringBuilder("source \"" + rdarea + "\" ")
                .append(source.server().isEmpty() ? "" : source.server() + ":")
                .append(source.files().stream()
                        .map(file -> file.equals(Directions.Exit.SOURCE) ? file.toString() : quoted(file, ""))
                        .collect(joining(",")))
                .append(
                        errors.informationFile() == null
                                ? ""
                                : " error=" + quoted(errors.informationFile(), "_" + rdarea))
                .append(
                        errors.dataFile() == null
                                ? ""
                                : " errdata=" + quoted(errors.dataFile(), "_" + rdarea) + "," + errors.dataRowLimit())
                .append(" maxreclen=" + (source.maxRecordBytes() >> 10) + "\n");
        controlText
                .lines()
                .filter(line -> !line.isBlank() && !line.matches("(?i)\\s*(source|option)\\b.*"))
                .forEach(line -> text.append(line).append('\n'));
        String option = controlText
                .lines()
                .filter(line -> line.matches("(?i)\\s*option\\b.*"))
                .findFirst()
                .orElse("option");
        return text + option + " divermsg=off\n";
    }

    private static String quoted(Path file, String suffix) {
        return "\"" + file.toAbsolutePath() + (file.startsWith(Path.of("/dev")) ? "" : suffix) + "\"";
    }
}
