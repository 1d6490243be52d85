package io.paraload.coordinator.internal.reject;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Reading;
import io.paraload.coordinator.split.Tally;
import io.paraload.protocol.message.Reject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All rejected records. Those of files with another layout, or with other values in their folders' names, could not be
 * loaded from the same file, so each kind gets a numbered file beside the first.
 */
final class RejectsFiles {
    private final Path path;
    private final InputSpec input;
    private final boolean appends;
    /** Whether the file of that name has records of an earlier load, which may be of any kind. */
    private final boolean isTaken;

    private final Map<Object, RejectsFile> files = new HashMap<>();
    private final Map<Object, RejectsFile> written = new LinkedHashMap<>();
    private int lastNumber = 1;

    RejectsFiles(Path path, InputSpec input, boolean appends) {
        this.path = path;
        this.input = input;
        this.appends = appends;
        Object kind = input.reading().ofFile(0).rejectsKind();
        this.isTaken = appends
                && path.toFile().length() > 0
                && IntStream.range(1, input.files().size())
                        .anyMatch(index ->
                                !input.reading().ofFile(index).rejectsKind().equals(kind));
    }

    /** Replaces what an earlier call wrote. */
    void write(RejectsInOrder rejects, Tally tally) throws IOException {
        written.clear();
        Reading last = null;
        RejectsFile open = null;
        try {
            while (rejects.hasNext()) {
                Reject reject = rejects.next();
                Reading reading = RejectMessages.readingOf(reject, input, tally);
                if (open == null || !reading.equals(last)) {
                    open = turnTo(reading, open);
                    last = reading;
                }
                if (!reject.getWarning()) {
                    open.write(reject.getRecord().toByteArray());
                }
            }
        } finally {
            if (open != null) {
                open.close();
            }
        }
        if (files.isEmpty() && (!appends || isStream())) {
            Files.newOutputStream(path).close();
        }
        for (Map.Entry<Object, RejectsFile> file : files.entrySet()) {
            if (!written.containsKey(file.getKey())) {
                file.getValue().clear();
            }
        }
        if (written.size() > 1 && !isStream()) {
            Files.writeString(
                    rejected().list(),
                    all().stream()
                            .map(file -> (file.file() + " " + file.options()).strip() + "\n")
                            .collect(joining()),
                    UTF_8);
        }
    }

    private RejectsFile turnTo(Reading reading, @Nullable RejectsFile open) throws IOException {
        Object kind = isStream() ? this : reading.rejectsKind();
        RejectsFile file = files.get(kind);
        if (file == null) {
            file = files.isEmpty() && !isTaken
                    ? new RejectsFile(path, reading, appends)
                    : new RejectsFile(nextPath(), reading, false);
            files.put(kind, file);
        }
        if (!file.equals(open)) {
            if (open != null) {
                open.close();
            }
            file.open(written.put(kind, file) != null);
        }
        file.readBy(reading);
        return file;
    }

    /** Nothing can lie beside a pipe or a device, so it gets every kind. */
    private boolean isStream() {
        return Files.exists(path) && !Files.isRegularFile(path);
    }

    /** Such as rejects.2.csv. */
    private Path nextPath() throws IOException {
        String name = String.valueOf(path.getFileName());
        int dot = name.lastIndexOf('.') > 0 ? name.lastIndexOf('.') : name.length();
        while (true) {
            Path next = path.resolveSibling(name.substring(0, dot) + "." + ++lastNumber + name.substring(dot));
            if (!Files.exists(next) || (!appends && !InputFiles.isOneOf(next, input.files()))) {
                return next;
            }
        }
    }

    private List<LoadResult.Rejected> all() {
        return written.values().stream()
                .map(file -> new LoadResult.Rejected(file.path(), file.reloadOptions()))
                .toList();
    }

    LoadResult.Rejected rejected() {
        List<LoadResult.Rejected> all = all();
        return all.isEmpty()
                ? new LoadResult.Rejected(path, "")
                : new LoadResult.Rejected(all.get(0).file(), all.get(0).options(), all.subList(1, all.size()));
    }
}
