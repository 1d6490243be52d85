package io.paraload.coordinator.internal.files;

import io.paraload.coordinator.input.CsvOptions;
import io.paraload.coordinator.input.CsvReading;
import io.paraload.coordinator.internal.detect.FormatDetector;
import io.paraload.coordinator.internal.detect.LaterFile;
import io.paraload.coordinator.internal.detect.TableColumn;
import io.paraload.coordinator.internal.parquet.ParquetFiles;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.format.ServerInput;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** Looks at the head of each of a load's files, and puts it in the first group whose layout it has. The result does not depend on the threads. */
public final class FileSurvey {
    /** A task has them all, and must fit a message of Kafka's. */
    public static final int MAX_LAYOUTS = 1000;

    public static final int MAX_FIELDS_OF_ALL_LAYOUTS = 20_000;

    /** Each layout keeps the sample that showed it. */
    private static final int HEAP_SHARE = 4;

    /** With more files than this, one that plainly has a known layout is judged by {@link #GLANCE_BYTES}. */
    private static final int FEW_FILES = 32;

    private static final int GLANCE_BYTES = 4 << 10;
    private static final int FILES_AT_A_TIME = 64;

    /** A Parquet file has no likeness, and has been added to its group already. */
    private record Match(FileGroup group, LaterFile.@Nullable Likeness likeness) {}

    private final InputSpec input;
    private final CsvOptions options;
    private final List<TableColumn> table;
    private final SuppliedValues supplied;
    private final ServerInput server;

    private final ParquetSurvey parquet;
    private final List<FileGroup> groups = new ArrayList<>();
    private final List<TextGroup> texts = new ArrayList<>();
    private final List<FileGroup> groupOfFile = new ArrayList<>();
    private final Map<TextGroup, Glance> glances = new ConcurrentHashMap<>();
    private long fieldCount;
    private long sampleBytes;

    FileSurvey(
            InputSpec input, CsvOptions options, List<TableColumn> table, SuppliedValues supplied, ServerInput server) {
        this.input = input;
        this.options = options;
        this.table = TableColumn.changeAt(table, supplied.given(), TableColumn::withheld);
        this.supplied = supplied;
        this.server = server;
        this.parquet = new ParquetSurvey(input, options, this.table, supplied, server);
    }

    /** Returns each file's group. It may wait for a pipe. */
    List<FileGroup> run() throws InputException, InterruptedException {
        boolean isDone = false;
        try {
            // A mistake in --columns is found before any wait.
            FormatDetector.check(table, options);
            groupOfFile.add(found(0));
            if (input.files().size() > 1) {
                sortLaterFiles();
            }
            for (TextGroup group : texts) {
                for (TextGroup other : texts) {
                    group.checkAgainst(other);
                }
            }
            isDone = true;
            return groupOfFile;
        } finally {
            if (!isDone) {
                groups.forEach(FileGroup::closeUnread);
            }
        }
    }

    private void sortLaterFiles() throws InputException, InterruptedException {
        ExecutorService threads = Executors.newFixedThreadPool(input.threadCount(), work -> {
            Thread thread = new Thread(work, "file-survey");
            thread.setDaemon(true);
            return thread;
        });
        try {
            while (groupOfFile.size() < input.files().size()) {
                sortSome(threads);
            }
        } catch (ExecutionException failure) {
            if (failure.getCause() instanceof InputException refusal) {
                throw refusal;
            }
            if (failure.getCause() instanceof Error error) {
                throw error;
            }
            throw failure.getCause() instanceof RuntimeException known ? known : new IllegalStateException(failure);
        } finally {
            threads.shutdownNow();
        }
    }

    private void sortSome(ExecutorService threads) throws InputException, InterruptedException, ExecutionException {
        List<TextGroup> known = List.copyOf(texts);
        int end = Math.min(groupOfFile.size() + FILES_AT_A_TIME, input.files().size());
        List<Future<Optional<Match>>> matches = new ArrayList<>();
        for (int index = groupOfFile.size(); index < end; index++) {
            int fileIndex = index;
            matches.add(threads.submit(() -> matchAny(fileIndex, known)));
        }
        for (Future<Optional<Match>> match : matches) {
            int index = groupOfFile.size();
            Match found = match.get().orElse(null);
            found = found != null
                    ? found
                    : match(index, texts.subList(known.size(), texts.size())).orElse(null);
            if (found != null && found.group() instanceof TextGroup text && found.likeness() != null) {
                text.add(index, input.files().get(index), found.likeness());
            }
            groupOfFile.add(found != null ? found.group() : pipeOrNew(index));
        }
    }

    private List<TextGroup> inLikeFolders(int index, List<TextGroup> candidates) {
        Set<Integer> columns = supplied.inFoldersOf(input.files().get(index)).keySet();
        return candidates.stream()
                .filter(group -> group.folderColumns().equals(columns))
                .toList();
    }

    /** For any thread. */
    private Optional<Match> matchAny(int index, List<TextGroup> known) throws InputException {
        Optional<ParquetGroup> group = parquet.expects(index) ? parquet.match(index) : Optional.empty();
        return group.isPresent() ? Optional.of(new Match(group.get(), null)) : match(index, known);
    }

    private Optional<Match> match(int index, List<TextGroup> known) throws InputException {
        List<TextGroup> candidates = inLikeFolders(index, known);
        if (candidates.isEmpty() || !InputSpec.isRereadable(input.files().get(index))) {
            return Optional.empty();
        }
        CsvReading kin = candidates.get(0).reading();
        Match quick = input.files().size() > FEW_FILES ? glance(kin, index, candidates) : null;
        try {
            return quick != null ? Optional.of(quick) : firstLike(new LaterFile(kin.peek(index)), candidates);
        } catch (ParquetFiles.Found notText) {
            return Optional.empty();
        }
    }

    private @Nullable Match glance(CsvReading kin, int index, List<TextGroup> candidates) {
        try {
            Sample start = kin.peek(index, GLANCE_BYTES);
            TextGroup usual = candidates.get(0);
            LaterFile.Likeness plain = glances.computeIfAbsent(
                            usual, group -> new Glance(group.reading().decision(), server))
                    .at(start)
                    .orElse(null);
            return plain != null
                    ? new Match(usual, plain)
                    : firstLike(new LaterFile(start), candidates)
                            .filter(match ->
                                    match.likeness() != null && match.likeness().isConfirmed())
                            .orElse(null);
        } catch (InputException tooLittle) {
            return null;
        }
    }

    private static Optional<Match> firstLike(LaterFile file, List<TextGroup> candidates) throws InputException {
        for (TextGroup group : candidates) {
            Optional<LaterFile.Likeness> likeness =
                    file.likenessTo(group.reading().decision());
            if (likeness.isPresent()) {
                return Optional.of(new Match(group, likeness.get()));
            }
        }
        return Optional.empty();
    }

    /** The writer of a later pipe may wait until the files before it have been read. */
    private FileGroup pipeOrNew(int index) throws InputException {
        List<TextGroup> candidates = inLikeFolders(index, texts);
        if (candidates.isEmpty() || InputSpec.isRereadable(input.files().get(index))) {
            return found(index);
        }
        candidates.get(0).addPipe();
        return candidates.get(0);
    }

    private FileGroup found(int index) throws InputException {
        Optional<ParquetGroup> group = parquet.expects(index) ? parquet.place(index, null) : Optional.empty();
        if (group.isEmpty()) {
            try {
                return foundText(index);
            } catch (ParquetFiles.Found notText) {
                group = Optional.of(
                        parquet.place(index, notText.copy().orElse(null)).orElseThrow(() -> notText));
            }
        }
        if (group.get().firstFile() == index) {
            groups.add(group.get());
            fieldCount += group.get().layout().fields().size();
            checkLimits(input.files().get(index));
        }
        return group.get();
    }

    private FileGroup foundText(int index) throws InputException {
        Path file = input.files().get(index);
        Set<Integer> folderColumns = supplied.inFoldersOf(file).keySet();
        CsvReading reading = CsvReading.startingAt(
                input,
                index,
                options,
                table.stream().map(TableColumn::name).toList(),
                new TextDetection(table, folderColumns, options, index == 0 ? input.firstLine() : 1),
                server,
                texts.isEmpty() ? null : texts.get(0).reading());
        TextGroup group = new TextGroup(reading, index, folderColumns);
        groups.add(group);
        texts.add(group);
        if (index > 0 && InputSpec.isRereadable(file)) {
            group.closeUnread();
        }
        fieldCount += group.layout().fields().size();
        sampleBytes += reading.decision().sampleBytes();
        checkLimits(file);
        return group;
    }

    private void checkLimits(Path file) throws InputException {
        boolean fitsHeap = sampleBytes <= Runtime.getRuntime().maxMemory() / HEAP_SHARE;
        if (groups.size() > 1 && (groups.size() > MAX_LAYOUTS || fieldCount > MAX_FIELDS_OF_ALL_LAYOUTS || !fitsHeap)) {
            throw new InputException("the files up to " + file + " have " + groups.size()
                    + " different layouts, which is more than one load takes; load them in parts"
                    + (fitsHeap ? "" : ", or raise -Xmx in PARALOAD_JAVA_OPTS"));
        }
    }
}
