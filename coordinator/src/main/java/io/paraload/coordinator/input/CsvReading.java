package io.paraload.coordinator.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.protobuf.ByteString;
import io.paraload.coordinator.internal.StreamReading;
import io.paraload.coordinator.internal.WatchedReading;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Reading;
import io.paraload.format.Column;
import io.paraload.format.CsvRowDecoder;
import io.paraload.format.RowDecoder;
import io.paraload.format.ServerInput;
import io.paraload.format.internal.Internal;
import io.paraload.protocol.Protocol;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;

/** The files of {@code --input}. The first shows how all are written; each may have its own compression, encoding and header. */
public final class CsvReading implements Reading {
    /** A record is held several times over on its way. */
    private static final int HEAP_SHARE = 20;

    /** A fraction after a point, and not a date with points. */
    private static final Pattern POINTED = Pattern.compile("(?<![\\d.])\\d++\\.\\d++(?![.,]\\d)");

    private final InputSpec given;
    private final Structure.Finder finder;
    private final ServerInput server;
    private final Source first;
    private final Structure structure;
    private final Detected detected;
    /** The first file stays open for the first pass, since it may be a pipe. */
    private final AtomicBoolean firstIsOpen = new AtomicBoolean(true);

    private volatile Form form;

    private CsvReading(InputSpec given, Structure.Finder finder, ServerInput server, Source first)
            throws InputException {
        this.given = given;
        this.finder = finder;
        this.server = server;
        this.first = first;
        this.structure = finder.find(first, given.firstLine());
        this.detected = Detected.of(first, structure, finder, server);
        this.form = first.form();
    }

    /** Reads the head of the first file, and so may wait for a pipe. */
    public static CsvReading detect(InputSpec given, CsvOptions options, List<Target> targets, ServerInput server)
            throws InputException {
        InputSpec watched = WatchedReading.watch(given);
        try {
            return detectInHead(watched, options, targets, server);
        } catch (InputException refusal) {
            watched.reading().checkUnchanged(0); // If so, the refusal is only a symptom.
            throw refusal;
        }
    }

    private static CsvReading detectInHead(
            InputSpec given, CsvOptions options, List<Target> targets, ServerInput server) throws InputException {
        Headings headings = new Headings(targets, options.nullText());
        Structure.Finder finder = new Structure.Finder(
                targets, headings, Mapping.expected(targets, headings, options.columns()), options);
        Path file = given.files().get(0);
        try {
            List<String> names = targets.stream().map(Target::name).toList();
            Source first = given.reading() instanceof StreamReading stream
                    ? Source.open(stream.unclosable(), options, names)
                    : Source.open(file, options, names, null);
            try {
                return new CsvReading(given, finder, server, first);
            } catch (InputException refusal) {
                first.close();
                throw refusal;
            }
        } catch (IOException failure) {
            throw new InputException("cannot read " + file + ": " + failure.getMessage());
        }
    }

    /** Closes the first file, if no pass has taken it over. */
    @Internal
    public void closeUnread() {
        try {
            if (firstIsOpen.getAndSet(false)) {
                first.close();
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

    /** Whether it is so short that detection has seen all of it. */
    public boolean isFirstFileInHand() {
        return first.isWhole();
    }

    public boolean isFirstFilePacked() {
        return first.isPacked();
    }

    /** Whether it is split as it lies on disk, neither unpacked nor recoded. */
    public boolean isFirstFilePlain() {
        return first.isPlain();
    }

    public InputSpec input() {
        int maxRecordBytes =
                (int) Math.min(Protocol.MAX_RECORD_BYTES, Runtime.getRuntime().maxMemory() / HEAP_SHARE);
        return new InputSpec(
                given.files(),
                structure.dialect(),
                given.firstLine(),
                maxRecordBytes,
                given.threadCount(),
                given.chunkBytes(),
                this);
    }

    @Override
    public Opened open(int fileIndex) throws IOException, InputException {
        if (fileIndex == 0) {
            return (firstIsOpen.getAndSet(false) ? first : first.openAgain(finder.options()))
                    .asText(structure.preambleLines());
        }
        Source source = first.openLater(given.files().get(fileIndex), finder.options());
        if (!source.form().written().equals(first.form().written())) {
            form = Form.UNCHANGED;
        }
        try {
            checkSpellings(source);
            return source.asText(preambleOf(source));
        } catch (InputException refusal) {
            source.close();
            throw refusal;
        }
    }

    private void checkSpellings(Source source) throws InputException {
        Detected own;
        try {
            own = Detected.of(source, finder.find(source, structure.dialect(), 1), finder, server);
        } catch (InputException doubt) {
            return; // It shows nothing against the first file.
        }
        if (own.loaded().equals(detected.loaded())
                && detected.contradicts(
                        own,
                        POINTED.matcher(new String(source.head(), ISO_8859_1)).find())) {
            throw new InputException(source.path() + " has a different date format or decimal mark than " + first.path()
                    + "; load it by itself");
        }
    }

    /** A record that only looks like a header may be a bad row, where one file was cut into several. */
    private int preambleOf(Source source) throws InputException {
        Structure own = finder.find(source, structure.dialect(), 1);
        Sample.Row header = own.header();
        Sample.Row firstHeader = structure.header();
        if (header == null) {
            boolean repeats = firstHeader != null
                    && !own.rows().isEmpty()
                    && own.rows().get(0).fields().equals(firstHeader.fields());
            return repeats ? own.rows().get(0).nextLine() - 1 : own.preambleLines();
        }
        if (firstHeader != null && header.fields().equals(firstHeader.fields())) {
            return own.preambleLines();
        }
        if (finder.options().header() == null && !finder.headings().namesColumns(header)) {
            return 0;
        }
        if (!Mapping.of(source.path(), own, finder)
                .columns()
                .equals(Mapping.of(first.path(), structure, finder).columns())) {
            throw new InputException(source.path() + ", line " + header.line() + ": the header has other columns than "
                    + first.path() + ", or has them in another order; load this file by itself");
        }
        return own.preambleLines();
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
    }

    @Override
    public RowDecoder newDecoder(List<Column> columns) {
        return new CsvRowDecoder(detected.format(), columns, server, false);
    }

    @Override
    public String howToRaiseRecordLimit() {
        return "raise -Xmx in PARALOAD_JAVA_OPTS to " + HEAP_SHARE + " times its length";
    }
}
