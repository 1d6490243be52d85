package io.paraload.coordinator.internal.reject;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.coordinator.FileErrors;
import io.paraload.coordinator.LoadFailure;
import io.paraload.coordinator.LoadFailure.Reason;
import io.paraload.coordinator.LoadRequest;
import io.paraload.coordinator.LoadResult;
import io.paraload.coordinator.RejectCause;
import io.paraload.coordinator.control.Directions;
import io.paraload.coordinator.internal.Wording;
import io.paraload.coordinator.internal.input.LoadPolicy;
import io.paraload.coordinator.internal.plan.LoadPlan;
import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Reading;
import io.paraload.coordinator.split.Tally;
import io.paraload.format.RowFault;
import io.paraload.protocol.message.Reject;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Collects a load's rejects and writes its error files. They are written at the end, in line order, so that they do
 * not depend on which worker was quicker, and so that a load that is refused leaves those of the last run alone.
 */
public final class ErrorFiles implements AutoCloseable {
    /** The files with one suffix, and the places of the spools that go to them. */
    private record Group(String suffix, List<Integer> sources) {}

    private final LoadRequest.Errors settings;
    private final long savedLimit;
    private final LoadRequest.Checks checks;
    private final LoadPolicy policy;

    private final Wording wording;
    private final boolean resumed;
    private final InputSpec input;

    private final Directions.OnBadRow onBadRow;
    /** In the error data file of a job that goes on, or -1. */
    private final long savedBefore;

    private final AtomicLong count = new AtomicLong();
    private final AtomicBoolean excessTaken = new AtomicBoolean();
    private @Nullable RejectsFiles rejectsFile;
    private LongUnaryOperator lines = LongUnaryOperator.identity();
    private boolean writesRejectsFile = true;
    private boolean hasRowsWithoutPartition;
    private RejectCauses causes = new RejectCauses();

    /** One for each RDAREA, and last that of the rows that fit none. */
    private final List<RejectSpool> spools = new ArrayList<>();

    /** For each RDAREA, the rejects of the rows that were never sent to it. */
    private final List<RejectSpool> withheld = new ArrayList<>();

    private final List<Group> groups = new ArrayList<>();
    private @Nullable Path madeUpDirectory;

    /** If an earlier load has committed some RDAREAs, its files stay, and each of the others gets its own. */
    public ErrorFiles(LoadRequest request, LoadPlan plan, long savedBefore, long savedLimit) {
        this.savedBefore = savedBefore;
        this.input = plan.input().spec();
        this.onBadRow = request.directions().rows().onBadRow();
        List<String> rdareas = plan.layout().rdareas();
        Set<String> done = plan.resumption().done().keySet();
        this.wording = request.wording();
        this.settings = request.errors();
        this.checks = request.checks();
        this.policy = plan.input().policy();

        this.savedLimit = savedLimit;
        this.resumed = !done.isEmpty();
        boolean together = policy.keepsAllRejectsTogether() || (!request.perRdarea() && !resumed);
        Group plain = new Group("", new ArrayList<>(resumed ? List.of() : List.of(rdareas.size())));
        if (together || !resumed) {
            groups.add(plain);
        }
        for (String rdarea : rdareas) {
            if (together) {
                plain.sources().add(spools.size());
            } else if (!done.contains(rdarea)) {
                groups.add(new Group(suffixOf(rdarea), List.of(spools.size())));
            }
            spools.add(new RejectSpool(savedLimit, count));
            withheld.add(new RejectSpool(savedLimit, count));
        }
        spools.add(new RejectSpool(savedLimit, count));
    }

    public static String suffixOf(String rdarea) {
        return "_" + rdarea.replace("%", "%25").replace("/", "%2F");
    }

    /** Whether an earlier load has begun the files. */
    public boolean continuesOthers() {
        return resumed || savedBefore >= 0;
    }

    /** Present once, when there are more rejects than are allowed. For any thread. */
    public Optional<LoadFailure> takeExcess() {
        return excessTaken.get() ? Optional.empty() : excess().filter(failure -> !excessTaken.getAndSet(true));
    }

    /** Present while there are. */
    public Optional<LoadFailure> excess() {
        boolean anyIsTooMany = onBadRow == Directions.OnBadRow.ROLL_BACK;
        return count.get() > (anyIsTooMany ? 0 : checks.maxErrors())
                ? Optional.of(new LoadFailure(
                        Reason.TOO_MANY_ERRORS,
                        anyIsTooMany
                                ? "a row is bad, and option dataerr asks for a rollback"
                                : "more rows were rejected than --max-errors " + checks.maxErrors() + " allows"))
                : Optional.empty();
    }

    /** So far. For any thread. */
    public long rejectCount() {
        return count.get();
    }

    /** Of the rejects that were last written. */
    public List<RejectCause> causes() {
        return causes.list();
    }

    /** Among those that were written. */
    public boolean hasRowsWithoutPartition() {
        return hasRowsWithoutPartition;
    }

    public RejectSpool unrouted() {
        return spools.get(spools.size() - 1);
    }

    /** For those that its worker finds. */
    public RejectSpool ofRdarea(int index) {
        return spools.get(index);
    }

    /** For those that the command finds. */
    public RejectSpool withheldFrom(int index) {
        return withheld.get(index);
    }

    public RejectSpool restartUnrouted() {
        discardRdarea(spools.size() - 1);
        return unrouted();
    }

    /** Whoever still holds the old spool adds to it in vain. */
    public void discardRdarea(int index) {
        spools.set(index, new RejectSpool(savedLimit, count)).close();
        if (index < withheld.size()) {
            withheld.set(index, new RejectSpool(savedLimit, count)).close();
        }
        excessTaken.set(false);
    }

    /** Makes sure, before any row is read, that each named file can be written and would overwrite no other. */
    public void check(List<Path> inputs) throws LoadFailure {
        List<Path> named = Stream.of(settings.informationFile(), settings.dataFile())
                .flatMap(Stream::ofNullable)
                .toList();
        List<Path> files = inputs.stream()
                .map(InputFiles::originOf)
                .distinct()
                .map(input -> input.equals(InputSpec.STANDARD_INPUT) ? Path.of("/dev/stdin") : input)
                .toList();
        for (Group group : groups) {
            List<Path> taken = new ArrayList<>(files);
            for (Path path : Stream.concat(
                            named.stream().map(base -> withSuffix(base, group)),
                            Stream.ofNullable(checks.rejectsFile()))
                    .toList()) {
                try {
                    // Opening and closing a named pipe would end its reader.
                    if (!path.equals(checks.rejectsFile()) || !Files.isWritable(path) || Files.isDirectory(path)) {
                        Files.newOutputStream(path, StandardOpenOption.CREATE, StandardOpenOption.APPEND)
                                .close();
                    }
                    for (Path other : taken) {
                        if (Files.isRegularFile(path) && InputFiles.isSame(path, other)) {
                            throw new LoadFailure(
                                    Reason.ERROR_FILE,
                                    "the error file " + path + " would overwrite "
                                            + (files.contains(other) ? "the input" : "the other error file")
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

    /** For rejects whose lines are counted within ranges. One whose line comes out as 0 is left out. */
    public void numberLinesBy(LongUnaryOperator absolute) {
        lines = absolute;
    }

    public List<LoadResult.ErrorFile> write(Tally tally) throws LoadFailure {
        List<LoadResult.ErrorFile> written = new ArrayList<>();
        causes = new RejectCauses();
        try {
            for (Group group : groups) {
                RejectsInOrder rejects = inOrder(List.of(group));
                Path information = settings.informationFile();
                Path data = settings.dataFile() == null ? null : withSuffix(settings.dataFile(), group);
                if (rejects.hasNext()) {
                    written.add(merge(
                            rejects,
                            tally,
                            withSuffix(information != null ? information : madeUp("error"), group),
                            data));
                } else {
                    open(information == null ? null : withSuffix(information, group))
                            .close();
                    open(data).close();
                    if (onBadRow == Directions.OnBadRow.STOP
                            && information != null
                            && Files.isRegularFile(withSuffix(information, group))
                            && savedBefore < 0) {
                        Files.delete(withSuffix(
                                information, group)); // Under -e, that there is one tells a job of the error.
                    }
                }
            }
            writeRejectsFile(tally);
        } catch (IOException failure) {
            throw unwritable(failure);
        }
        return written;
    }

    RejectsInOrder inOrder() throws IOException {
        return inOrder(groups);
    }

    private RejectsInOrder inOrder(List<Group> chosen) throws IOException {
        return new RejectsInOrder(
                chosen.stream()
                        .flatMap(group -> group.sources().stream())
                        .flatMap(index -> index < withheld.size()
                                ? Stream.of(spools.get(index), withheld.get(index))
                                : Stream.of(spools.get(index)))
                        .toList(),
                lines);
    }

    /** For a resumed load that commits nothing: the next try would add the same records again. */
    public void leaveRejectsFile() {
        writesRejectsFile = false;
    }

    private void writeRejectsFile(Tally tally) throws IOException {
        RejectsInOrder rejects = inOrder(groups);
        Path named = checks.rejectsFile();
        if (rejectsFile == null
                && writesRejectsFile
                && (named != null || (policy.keepsAllRejectsTogether() && rejects.hasNext()))) {
            rejectsFile = new RejectsFiles(named != null ? named : madeUp("rejects.csv"), input, continuesOthers());
        }
        if (rejectsFile != null) {
            rejectsFile.write(rejects, tally);
        }
    }

    /** Null unless rejected records have been written to one. */
    public LoadResult.@Nullable Rejected rejected() {
        return rejectsFile == null || count.get() == 0 ? null : rejectsFile.rejected();
    }

    private LoadResult.ErrorFile merge(RejectsInOrder rejects, Tally tally, Path information, @Nullable Path data)
            throws IOException {
        String firstMessage = "";
        long listed = 0;
        long saved = 0;
        long warnings = 0;
        try (OutputStream messages = open(information);
                OutputStream file = open(data)) {
            RecordOutput records = new RecordOutput(input.reading(), file, false);
            while (rejects.hasNext()) {
                Reject reject = RejectMessages.inWords(wording, rejects.next());
                hasRowsWithoutPartition |= reject.getErrorNumber() == RowFault.NO_RDAREA;
                String message = RejectMessages.of(wording, reject, tally);
                messages.write((message + "\n").getBytes(UTF_8));
                firstMessage = listed++ == 0 ? message : firstMessage;
                if (reject.getWarning()) {
                    warnings++;
                } else {
                    Reading reading = RejectMessages.readingOf(reject, input, tally);
                    causes.add(
                            RejectMessages.readable(reject, reading),
                            () -> RejectMessages.where(tally, reject.getLine(), reject.getColumn()),
                            reading.recordCharset(input.dialect()));
                }
                if (data != null
                        && reject.hasRecord()
                        && saved + Math.max(0, savedBefore) < settings.dataRowLimit()
                        && (writesRejectsFile || savedBefore < 0)) {
                    records.write(reject.getRecord().toByteArray());
                    saved++;
                }
            }
            records.endLine();
        }
        return new LoadResult.ErrorFile(information, firstMessage, listed - warnings, data, saved, warnings);
    }

    private OutputStream open(@Nullable Path path) throws IOException {
        return path == null
                ? OutputStream.nullOutputStream()
                : new BufferedOutputStream(
                        savedBefore < 0
                                ? Files.newOutputStream(path)
                                : Files.newOutputStream(path, StandardOpenOption.CREATE, StandardOpenOption.APPEND));
    }

    /** In a directory that only the user can read, since the messages quote the data. */
    private Path madeUp(String name) throws IOException {
        if (madeUpDirectory == null) {
            madeUpDirectory = Files.createTempDirectory("paraload-");
        }
        return madeUpDirectory.resolve(name);
    }

    public static LoadFailure unwritable(IOException failure) {
        return new LoadFailure(
                Reason.ERROR_FILE, "cannot write an error file: " + FileErrors.describe(failure), failure);
    }

    @Override
    public void close() {
        spools.forEach(RejectSpool::close);
        withheld.forEach(RejectSpool::close);
    }
}
