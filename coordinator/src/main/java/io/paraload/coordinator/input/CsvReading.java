package io.paraload.coordinator.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import io.paraload.coordinator.internal.RecordScreen;
import io.paraload.coordinator.internal.StreamReading;
import io.paraload.coordinator.internal.WatchedReading;
import io.paraload.coordinator.internal.charset.CharsetNames;
import io.paraload.coordinator.internal.charset.SharedCharset;
import io.paraload.coordinator.internal.detect.Decision;
import io.paraload.coordinator.internal.detect.FormatDetector;
import io.paraload.coordinator.internal.detect.LateFindings;
import io.paraload.coordinator.internal.detect.TableColumn;
import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.coordinator.internal.sample.Undecided;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Reading;
import io.paraload.format.Column;
import io.paraload.format.DatDialect;
import io.paraload.format.Framing;
import io.paraload.format.RowDecoder;
import io.paraload.format.ServerInput;
import io.paraload.format.TextEncoding;
import io.paraload.format.internal.Internal;
import io.paraload.protocol.Protocol;
import io.paraload.protocol.message.ReadPlan;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Text files of {@code --input}. The first shows how all are written; each may have its own compression, encoding and header. */
public final class CsvReading implements Reading {
    /** A record is held several times over on its way. */
    private static final int HEAP_SHARE = 20;

    @Internal
    public static final String HOW_TO_RAISE_RECORD_LIMIT =
            "raise -Xmx in PARALOAD_JAVA_OPTS to " + HEAP_SHARE + " times its length";

    /** Says how a file is read, from its head. */
    @Internal
    public interface Detection {
        Decision decide(Sample sample) throws InputException;
    }

    private final InputSpec given;
    private final CsvOptions options;
    private final ServerInput server;
    private final int firstIndex;
    private final Source first;
    /** Of the load's first text file, if that is another. */
    private final @Nullable CsvReading kin;

    private final Decision decision;
    private final Detected detected;
    private final LateFindings findings;
    private final Map<Integer, Integer> knownPreambles = new ConcurrentHashMap<>();
    /** The first file stays open for the first pass, since it may be a pipe. */
    private final AtomicBoolean firstIsOpen = new AtomicBoolean(true);

    private volatile Form form;

    private CsvReading(
            InputSpec given,
            CsvOptions options,
            ServerInput server,
            int firstIndex,
            Source first,
            Decision decision,
            @Nullable CsvReading kin) {
        this.firstIndex = firstIndex;
        this.kin = kin;
        this.findings = kin != null ? kin.findings : new LateFindings();
        this.given = given;
        this.options = options;
        this.server = server;
        this.first = first;
        this.decision = decision;
        this.detected = new Detected(
                decision.format().asCsv(),
                decision.loaded(),
                ByteString.copyFrom(decision.neededHeader()),
                decision.needsServer(server),
                String.join(", ", first.remarks()) + ", " + decision.description(),
                decision.dateOrder());
        this.form = first.form();
    }

    /** Reads the head of the first file, and so may wait for a pipe. */
    public static CsvReading detect(InputSpec given, CsvOptions options, List<Target> targets, ServerInput server)
            throws InputException {
        return forTable(given, options, targets.stream().map(TableColumn::of).toList(), server);
    }

    @Internal
    public static CsvReading forTable(InputSpec given, CsvOptions options, List<TableColumn> table, ServerInput server)
            throws InputException {
        FormatDetector detector = new FormatDetector(table, options, given.firstLine());
        List<String> names = table.stream().map(TableColumn::name).toList();
        return startingAt(WatchedReading.watch(given), 0, options, names, detector::decide, server, null);
    }

    /** For the file of that index, and the later ones that are written as it is. {@code kin} reads the load's first text file. */
    @Internal
    public static CsvReading startingAt(
            InputSpec watched,
            int index,
            CsvOptions options,
            List<String> columnNames,
            Detection detection,
            ServerInput server,
            @Nullable CsvReading kin)
            throws InputException {
        Path file = watched.files().get(index);
        try {
            Source first = kin != null
                    ? kin.first.openOther(file, options, Source.HEAD_BYTES)
                    : index > 0
                            ? Source.open(file, options, columnNames, null)
                            : openFirst(watched, options, columnNames);
            try {
                return new CsvReading(watched, options, server, index, first, decide(detection, first), kin);
            } catch (IOException | InputException refusal) {
                first.close();
                throw refusal;
            }
        } catch (IOException | InputException failure) {
            throw refusal(watched, index, failure);
        }
    }

    private static InputException refusal(InputSpec watched, int index, Exception failure) throws InputException {
        watched.reading().checkUnchanged(index); // If it has changed, the failure is only a symptom.
        return failure instanceof InputException refusal
                ? refusal
                : new InputException("cannot read " + watched.files().get(index) + ": " + failure.getMessage());
    }

    /** The head of another file of the load, which must be one that can be read again. */
    @Internal
    public Sample peek(int index) throws InputException {
        return peek(index, Source.HEAD_BYTES);
    }

    @Internal
    public Sample peek(int index, int byteCount) throws InputException {
        try (Source source =
                (kin != null ? kin.first : first).openOther(given.files().get(index), options, byteCount)) {
            return sampleOf(source);
        } catch (IOException | InputException failure) {
            throw refusal(given, index, failure);
        }
    }

    /** For a later file that has been found to be like the first. */
    @Internal
    public void setPreambleLines(int index, int lineCount) {
        knownPreambles.put(index, lineCount);
    }

    private int preambleLinesOf(int index, Source source) throws InputException {
        Integer known = knownPreambles.get(index);
        return known != null ? known : decision.preambleLinesOf(sampleOf(source));
    }

    private static Source openFirst(InputSpec given, CsvOptions options, List<String> columnNames)
            throws IOException, InputException {
        return given.reading() instanceof StreamReading stream
                ? Source.open(stream.unclosable(), options, columnNames)
                : Source.open(given.files().get(0), options, columnNames, null);
    }

    /** The head of the first file, which must be one that can be read again. */
    @Internal
    public static Sample sampleOf(InputSpec given, CsvOptions options) throws InputException {
        try (Source first = openFirst(given, options, List.of())) {
            return sampleOf(first);
        } catch (IOException failure) {
            throw new InputException("cannot read " + given.files().get(0) + ": " + failure.getMessage());
        }
    }

    /** A file that is sorted by its dates may show their order only on its thirteenth day. */
    private static Decision decide(Detection detector, Source first) throws IOException, InputException {
        try {
            return detector.decide(sampleOf(first));
        } catch (Undecided undecided) {
            if (first.isWhole()) {
                throw undecided;
            }
            first.lengthenHead();
            return detector.decide(sampleOf(first));
        }
    }

    private static Sample sampleOf(Source source) {
        Form form = source.form();
        return new Sample(
                source.path().toString(),
                source.head(),
                source.isWhole(),
                source.encoding(),
                !form.read().equals(form.written()));
    }

    @Internal
    public Decision decision() {
        return decision;
    }

    @Internal
    @Override
    public String reloadOptions() {
        Charset written = form.written() instanceof SharedCharset shared ? shared.current() : form.written();
        written = form.equals(Form.UNCHANGED) ? first.encoding().charset() : written;
        boolean showsItself = options.encoding() != null || form.marked() || written.equals(UTF_8);
        return ((showsItself ? "" : "--encoding " + CharsetNames.label(written) + " ") + decision.settlingOptions())
                .strip();
    }

    @Internal
    @Override
    public Optional<LateFindings> lateFindings() {
        return Optional.of(findings);
    }

    @Internal
    @Override
    public void describeScreens(ReadPlan.Builder plan) {
        plan.setScreen(decision.screenRules());
    }

    @Internal
    @Override
    public Charset recordCharset(DatDialect dialect) {
        return first.encoding().charset();
    }

    /** Closes the first file, if no pass has taken it over. */
    @Internal
    public void closeUnread() {
        try {
            if (firstIsOpen.getAndSet(false)) {
                first.discard();
            }
        } catch (IOException ignored) {
            // It was only read.
        }
    }

    public Detected detected() {
        return detected;
    }

    /** That of the first file, unless the files that have been opened differ. */
    public Form form() {
        return form;
    }

    /** Whether it is so short that detection has seen all of it at the first look. */
    public boolean isFirstFileInHand() {
        return first.isWhole() && first.head().length < Source.HEAD_BYTES;
    }

    public boolean isFirstFilePacked() {
        return first.isPacked();
    }

    /** Whether it is split as it lies on disk, neither unpacked nor recoded. */
    public boolean isFirstFilePlain() {
        return first.isPlain();
    }

    @Internal
    public static int maxRecordBytes() {
        return (int) Math.min(Protocol.MAX_RECORD_BYTES, Runtime.getRuntime().maxMemory() / HEAP_SHARE);
    }

    public InputSpec input() {
        return new InputSpec(
                given.files(),
                decision.format().syntax().dialect(),
                given.firstLine(),
                maxRecordBytes(),
                given.threadCount(),
                given.chunkBytes(),
                this);
    }

    @Override
    public Opened open(int fileIndex) throws IOException, InputException {
        if (fileIndex == 0) {
            findings.clear();
        }
        if (fileIndex == firstIndex) {
            return (firstIsOpen.getAndSet(false) ? first : first.openAgain(options)).asText(decision.preambleLines());
        }
        Source source = openLater(fileIndex);
        try {
            return source.asText(preambleLinesOf(fileIndex, source));
        } catch (InputException refusal) {
            source.close();
            throw refusal;
        }
    }

    private Source openLater(int fileIndex) throws IOException, InputException {
        Source source = first.openLater(given.files().get(fileIndex), options);
        if (!source.form().written().equals(first.form().written())) {
            form = Form.UNCHANGED;
        }
        return source;
    }

    @Internal
    @Override
    public Optional<String> describe(int fileIndex, ReadPlan.File.Builder file) throws IOException, InputException {
        if (fileIndex == firstIndex) {
            return first.describe(file.setPreambleLines(decision.preambleLines()));
        }
        try (Source source = openLater(fileIndex)) {
            return source.describe(file.setPreambleLines(preambleLinesOf(fileIndex, source)));
        }
    }

    /** The text of a file that {@link #describe} has described, in the encoding in which it is split. */
    @Internal
    public static InputStream textOf(InputStream bytes, ReadPlan.File file, TextEncoding encoding) throws IOException {
        return Source.textOf(bytes, file, encoding);
    }

    @Internal
    @Override
    public Framing newLineScanner(DatDialect dialect) {
        return decision.format().syntax().newScanner();
    }

    @Internal
    @Override
    public RecordScreen newScreen() {
        return decision.newScreen(findings);
    }

    @Override
    public byte[] preface() {
        ByteString header = detected.header();
        return ByteString.copyFrom(form.mark())
                .concat(header.isEmpty() ? header : ByteString.copyFrom(restore(header.toByteArray())))
                .toByteArray();
    }

    @Override
    public byte[] restore(byte[] record) {
        return form.restore(record);
    }

    @Override
    public void checkUnchanged(int fileIndex) throws InputException {
        given.reading().checkUnchanged(fileIndex);
    }

    @Override
    public void checkBeforeCommit() throws InputException {
        given.reading().checkBeforeCommit();
        findings.checkFormat(given.files().size() == 1 ? first.path().toString() : "the input");
    }

    @Override
    public RowDecoder newDecoder(List<Column> columns) {
        return decision.format().newDecoder(columns, server, false);
    }

    @Override
    public String howToRaiseRecordLimit() {
        return HOW_TO_RAISE_RECORD_LIMIT;
    }
}
