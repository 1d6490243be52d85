package io.paraload.coordinator;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.split.Tally;
import io.paraload.protocol.message.Reject;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Collects a load's rejects and writes its error files. They are written at the end, in line order, so that they do
 * not depend on which worker was quicker, and so that a load that is refused leaves those of the last run alone.
 */
final class ErrorFiles implements AutoCloseable {
    /** The files with one suffix, and the places of the spools that go to them. */
    private record Group(String suffix, List<Integer> sources) {}

    private record Head(Reject reject, InputStream rest) {}

    private final LoadRequest.Errors settings;
    private final long savedLimit;

    /** One for each RDAREA, and last that of the rows that fit none. */
    private final List<RejectSpool> spools = new ArrayList<>();

    private final List<Group> groups = new ArrayList<>();
    private @Nullable Path madeUpDirectory;

    /** If an earlier load has {@code done} some RDAREAs, its files stay, and each of the others gets its own. */
    ErrorFiles(LoadRequest request, List<String> rdareas, Set<String> done) {
        this.settings = request.errors();
        this.savedLimit = settings.dataFile() == null ? 0 : settings.dataRowLimit();
        Group plain = new Group("", new ArrayList<>(List.of(rdareas.size())));
        if (done.isEmpty()) {
            groups.add(plain);
        }
        for (String rdarea : rdareas) {
            if (!request.perRdarea() && done.isEmpty()) {
                plain.sources().add(spools.size());
            } else if (!done.contains(rdarea)) {
                groups.add(new Group("_" + rdarea.replace("%", "%25").replace("/", "%2F"), List.of(spools.size())));
            }
            spools.add(new RejectSpool(savedLimit));
        }
        spools.add(new RejectSpool(savedLimit));
    }

    RejectSpool unrouted() {
        return spools.get(spools.size() - 1);
    }

    RejectSpool ofRdarea(int index) {
        return spools.get(index);
    }

    RejectSpool restartUnrouted() {
        discardRdarea(spools.size() - 1);
        return unrouted();
    }

    /** Whoever still holds the old spool adds to it in vain. */
    void discardRdarea(int index) {
        spools.set(index, new RejectSpool(savedLimit)).close();
    }

    /** Makes sure, before any row is read, that each named file can be written and would overwrite no other. */
    void check(List<Path> inputs) throws LoadFailure {
        List<Path> named = Stream.of(settings.informationFile(), settings.dataFile())
                .flatMap(Stream::ofNullable)
                .toList();
        for (Group group : groups) {
            List<Path> taken = new ArrayList<>(inputs);
            for (Path base : named) {
                Path path = withSuffix(base, group);
                try {
                    Files.newOutputStream(path, StandardOpenOption.CREATE, StandardOpenOption.APPEND)
                            .close();
                    for (Path other : taken) {
                        if (Files.isRegularFile(path) && Files.isSameFile(path, other)) {
                            throw new LoadFailure(
                                    Reason.ERROR_FILE,
                                    "the error file " + path + " would overwrite "
                                            + (inputs.contains(other) ? "the input" : "the other error file")
                                            + "; give it another name");
                        }
                    }
                    taken.add(path);
                } catch (IOException failure) {
                    throw unwritable(failure);
                }
            }
        }
    }

    /** A device such as /dev/null stands for all the files. */
    private static Path withSuffix(Path base, Group group) {
        boolean device = base.toAbsolutePath().normalize().startsWith("/dev")
                && Files.exists(base)
                && !Files.isRegularFile(base);
        return device ? base : Path.of(base + group.suffix());
    }

    List<LoadResult.ErrorFile> write(Tally tally) throws LoadFailure {
        List<LoadResult.ErrorFile> written = new ArrayList<>();
        try {
            for (Group group : groups) {
                Queue<Head> heads = new PriorityQueue<>(
                        Comparator.comparingLong(head -> head.reject().getLine()));
                for (int source : group.sources()) {
                    offerNext(heads, spools.get(source).seal());
                }
                Path information = settings.informationFile();
                Path data = settings.dataFile() == null ? null : withSuffix(settings.dataFile(), group);
                if (!heads.isEmpty()) {
                    written.add(merge(
                            heads, tally, withSuffix(information != null ? information : madeUpName(), group), data));
                } else {
                    open(information == null ? null : withSuffix(information, group))
                            .close();
                    open(data).close();
                }
            }
        } catch (IOException failure) {
            throw unwritable(failure);
        }
        return written;
    }

    private LoadResult.ErrorFile merge(Queue<Head> heads, Tally tally, Path information, @Nullable Path data)
            throws IOException {
        String firstMessage = message(heads.element().reject(), tally);
        long count = 0;
        long saved = 0;
        boolean lineOpen = false;
        try (OutputStream messages = open(information);
                OutputStream records = open(data)) {
            for (Head head = heads.poll(); head != null; head = heads.poll()) {
                Reject reject = head.reject();
                messages.write((message(reject, tally) + "\n").getBytes(UTF_8));
                count++;
                if (reject.hasRecord() && saved < settings.dataRowLimit()) {
                    if (lineOpen) {
                        records.write('\n'); // The record before ended its file without a line end.
                    }
                    reject.getRecord().writeTo(records);
                    lineOpen = reject.getRecord().byteAt(reject.getRecord().size() - 1) != '\n';
                    saved++;
                }
                offerNext(heads, head.rest());
            }
        }
        return new LoadResult.ErrorFile(information, firstMessage, count, data, saved);
    }

    private static void offerNext(Queue<Head> heads, InputStream source) throws IOException {
        Reject next = Reject.parseDelimitedFrom(source);
        if (next != null) {
            heads.add(new Head(next, source));
        }
    }

    private static String message(Reject reject, Tally tally) {
        return "KFPL" + (31_000 + reject.getErrorNumber()) + "-E " + where(tally, reject.getLine(), reject.getColumn())
                + ", reason=" + reject.getCause();
    }

    /** A place in the input as messages spell it. The column may be empty. */
    static String where(Tally tally, long line, String column) {
        Tally.Place place = tally.placeOf(line);
        return "file=" + place.file() + ", line=" + place.line() + (column.isEmpty() ? "" : ", column=" + column);
    }

    private static OutputStream open(@Nullable Path path) throws IOException {
        return path == null ? OutputStream.nullOutputStream() : new BufferedOutputStream(Files.newOutputStream(path));
    }

    /** In a directory that only the user can read, since the messages quote the data. */
    private Path madeUpName() throws IOException {
        if (madeUpDirectory == null) {
            madeUpDirectory = Files.createTempDirectory("paraload-");
        }
        return madeUpDirectory.resolve("error");
    }

    static LoadFailure unwritable(IOException failure) {
        return new LoadFailure(
                Reason.ERROR_FILE, "cannot write an error file: " + FileErrors.describe(failure), failure);
    }

    @Override
    public void close() {
        spools.forEach(RejectSpool::close);
    }
}
