package io.paraload.coordinator.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.coordinator.internal.StreamChannel;
import io.paraload.coordinator.internal.WatchedFiles;
import io.paraload.coordinator.internal.charset.CharsetNames;
import io.paraload.coordinator.internal.charset.Choice;
import io.paraload.coordinator.internal.charset.EncodingDetector;
import io.paraload.coordinator.internal.charset.EncodingDoubt;
import io.paraload.coordinator.internal.charset.SharedCharset;
import io.paraload.coordinator.internal.detect.FormatDetector;
import io.paraload.coordinator.internal.parquet.ParquetFiles;
import io.paraload.coordinator.internal.parquet.ParquetSource;
import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Reading;
import io.paraload.format.TextEncoding;
import io.paraload.protocol.message.ReadPlan;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One CSV file, opened as text that the splitter can read: unpacked, in one of its encodings, and with LF ending each line. */
final class Source implements Closeable {
    /** All that detection sees of a file, whatever the chunk size, unless that leaves it undecided. */
    static final int HEAD_BYTES = 1 << 20;

    private static final int LONG_HEAD_BYTES = 16 << 20;

    private static final String ENCODING_OPTION = " with --encoding";

    private final Path path;
    private final InputStream file;
    private final List<String> columnNames;
    private final List<String> remarks = new ArrayList<>();
    private InputStream rest;
    private byte[] head = new byte[0];
    private boolean whole;
    private @Nullable Source earlierPass;
    /** An earlier file of the load, which this one need not be like. */
    private @Nullable Source kin;

    private int headBytes = HEAD_BYTES;
    private Choice choice = Choice.of(UTF_8);
    private Charset written = UTF_8;
    private TextEncoding encoding = TextEncoding.UTF_8;
    private int markBytes;
    private @Nullable Compression packing;
    private boolean recoded;

    /** Not "" if the lines end in CR alone. */
    private String separatorsBeforeReturns = "";

    private Source(Path path, InputStream file, List<String> columnNames) {
        this.path = path;
        this.file = file;
        this.columnNames = columnNames;
        this.rest = file;
    }

    /** A file there stays open, since only its descriptor can show whether it has changed. */
    private static FileInputStream standardInput() {
        if (!Files.isRegularFile(WatchedFiles.STANDARD_INPUT_DEVICE)) {
            return new FileInputStream(FileDescriptor.in);
        }
        return new FileInputStream(FileDescriptor.in) {
            @Override
            public void close() {}
        };
    }

    /**
     * A later file is given out in the encoding that the first is.
     *
     * @param columnNames the table's, which a header may spell in only one encoding
     */
    static Source open(Path path, CsvOptions options, List<String> columnNames, @Nullable Source first)
            throws IOException, InputException {
        return open(new Source(path, streamOf(path), columnNames), options, first);
    }

    static Source open(InputStream stream, CsvOptions options, List<String> columnNames)
            throws IOException, InputException {
        return open(new Source(InputSpec.STANDARD_INPUT, stream, columnNames), options, null);
    }

    /** A later file of the same load. */
    Source openLater(Path later, CsvOptions options) throws IOException, InputException {
        return open(later, options, columnNames, this);
    }

    /** Another file of the load, which is given out in this one's encoding only if that can hold its text. */
    Source openOther(Path other, CsvOptions options, int otherHeadBytes) throws IOException, InputException {
        Source source = new Source(other, streamOf(other), columnNames);
        source.kin = this;
        source.headBytes = otherHeadBytes;
        return open(source, options, null);
    }

    /** This file from its start, for another pass. What either pass settles about the encoding holds for both. */
    Source openAgain(CsvOptions options) throws IOException, InputException {
        Source again = new Source(path, streamOf(path), columnNames);
        again.earlierPass = this;
        return open(again, options, null);
    }

    private static InputStream streamOf(Path path) throws IOException {
        return path.equals(InputSpec.STANDARD_INPUT) ? standardInput() : InputFiles.openStream(path);
    }

    private static Source open(Source source, CsvOptions options, @Nullable Source first)
            throws IOException, InputException {
        try {
            source.readHead();
            source.unpack();
            source.decode(options.encoding(), first);
            source.endLines(
                    options.separator() == null
                            ? FormatDetector.SEPARATORS
                            : options.separator().toString());
            return source;
        } catch (EncodingDoubt doubt) {
            source.close();
            throw new InputException(source.path + ", " + doubt.getMessage());
        } catch (IOException | InputException failure) {
            source.close();
            throw failure;
        }
    }

    private void readHead() throws IOException {
        // Clearing a whole head for each of many small files takes longer than reading them.
        long sizeBytes = isPlain() && headBytes == HEAD_BYTES && InputSpec.isRereadable(path)
                ? InputFiles.sizeOf(path)
                : headBytes;
        byte[] bytes = new byte[(int) Math.min(headBytes, sizeBytes + 1)];
        int count = rest.readNBytes(bytes, 0, bytes.length);
        if (count == bytes.length && count < headBytes) { // A file in /proc has more than its size says.
            bytes = Arrays.copyOf(bytes, headBytes);
            count += rest.readNBytes(bytes, count, headBytes - count);
        }
        whole = count < bytes.length;
        head = whole ? Arrays.copyOf(bytes, count) : bytes;
    }

    void lengthenHead() throws IOException {
        int length = head.length;
        head = Arrays.copyOf(head, LONG_HEAD_BYTES);
        length += rest.readNBytes(head, length, head.length - length);
        whole = length < head.length;
        head = whole ? Arrays.copyOf(head, length) : head;
    }

    private void filter(UnaryOperator<InputStream> filter) throws IOException {
        rest = filter.apply(new SequenceInputStream(new ByteArrayInputStream(head), rest));
        readHead();
    }

    private void unpack() throws IOException, InputException {
        Compression compression = Compression.of(head).orElse(null);
        if (compression != null) {
            packing = compression;
            remarks.add(compression.label());
            filter(compression::unpack);
        }
        if (ParquetFiles.isParquet(head)) {
            throw new ParquetFiles.Found(
                    path,
                    InputSpec.isRereadable(path)
                            ? null
                            : ParquetSource.copyOf(new SequenceInputStream(new ByteArrayInputStream(head), rest)));
        }
        Optional<String> objection = Compression.objection(head);
        if (objection.isPresent()) {
            throw new InputException(path + " is " + objection.get());
        }
    }

    private void decode(@Nullable Charset given, @Nullable Source first) throws IOException, InputException {
        Choice chosen = choose(given, first != null ? first : kin);
        choice = chosen;
        boolean checked = chosen.needsChecking();
        // A file that may yet turn out to be in another encoding is split as UTF-8, which can hold any text.
        boolean open = !whole && chosen.charsets().size() > 1;
        boolean fitsKin = kin != null
                && (kin.encoding == TextEncoding.UTF_8 || chosen.charset().equals(kin.encoding.charset()));
        Source model = first != null ? first : fitsKin ? kin : earlierPass;
        encoding = model != null
                ? model.encoding
                : CharsetNames.own(chosen.charset())
                        .filter(own -> !open && kin == null)
                        .orElse(TextEncoding.UTF_8);
        recoded = open || !chosen.charset().equals(encoding.charset());
        if (recoded) {
            filter(bytes -> new Recoded(
                    checked ? chosen.check(bytes) : bytes, chosen::charset, encoding.charset(), ENCODING_OPTION));
        } else if (checked && whole) {
            chosen.check(new ByteArrayInputStream(head)).transferTo(OutputStream.nullOutputStream());
        } else if (checked) {
            filter(chosen::check);
        }
        remarks.add(CharsetNames.label(chosen.charset()));
        if (first == null) {
            written = checked && encoding == TextEncoding.UTF_8 ? new SharedCharset(chosen) : chosen.charset();
        } else {
            written = first.written instanceof SharedCharset shared && shared.join(chosen) ? shared : chosen.charset();
        }
    }

    private Choice choose(@Nullable Charset given, @Nullable Source first) throws EncodingDoubt, InputException {
        Encodings.Mark mark = Encodings.markOf(head).orElse(null);
        if (mark != null) {
            markBytes = mark.length();
            Charset charset = Charset.forName(mark.charset());
            head = Arrays.copyOfRange(head, mark.length(), head.length);
            if (given != null && !charset.name().startsWith(given.name())) {
                throw new InputException(path + " begins with the byte order mark of " + charset + ", so it is not "
                        + CharsetNames.label(given) + "; leave out --encoding");
            }
            return Choice.of(charset);
        }
        if (given != null) {
            return Choice.of(
                    given.equals(StandardCharsets.UTF_16)
                            ? Encodings.utf16(head).orElse(StandardCharsets.UTF_16LE)
                            : given);
        }
        if (earlierPass != null) {
            return earlierPass.choice;
        }
        Optional<Charset> wide = Encodings.utf32(head).or(() -> Encodings.utf16(head));
        if (wide.isPresent()) {
            return Choice.of(wide.get());
        }
        boolean afterLegacy = first != null && !first.choice.charset().name().startsWith("UTF");
        return EncodingDetector.detect(
                head, whole, columnNames, first != null && afterLegacy ? first.choice.charsets() : List.of());
    }

    private void endLines(String separators) throws IOException {
        if (LineFeeds.areNeeded(head, separators)) {
            separatorsBeforeReturns = separators;
            remarks.add("lines end in CR");
            filter(text -> new LineFeeds(text, separators));
        }
    }

    /** Writes down the steps that {@link #textOf} repeats on a worker. Returns why they cannot be, if so. */
    Optional<String> describe(ReadPlan.File.Builder steps) {
        if (choice.needsChecking() && !whole) {
            return Optional.of("the encoding of " + path + " must be checked in order, unless --encoding names it");
        }
        steps.setCompression(packing == null ? "" : packing.name())
                .setMarkBytes(markBytes)
                .setCharset(recoded ? choice.charset().name() : "")
                .setSeparators(separatorsBeforeReturns);
        return Optional.empty();
    }

    static InputStream textOf(InputStream bytes, ReadPlan.File steps, TextEncoding encoding) throws IOException {
        InputStream text = steps.getCompression().isEmpty()
                ? bytes
                : Compression.valueOf(steps.getCompression()).unpack(bytes);
        try {
            text.skipNBytes(steps.getMarkBytes());
        } catch (IOException failure) {
            text.close();
            throw failure;
        }
        if (!steps.getCharset().isEmpty()) {
            Charset written = Charset.forName(steps.getCharset());
            text = new Recoded(text, () -> written, encoding.charset(), ENCODING_OPTION);
        }
        return steps.getSeparators().isEmpty() ? text : new LineFeeds(text, steps.getSeparators());
    }

    Path path() {
        return path;
    }

    byte[] head() {
        return head;
    }

    /** Whether the head is all of it. */
    boolean isWhole() {
        return whole;
    }

    boolean isPacked() {
        return packing != null;
    }

    /** Whether it is given out as it is. */
    boolean isPlain() {
        return rest.equals(file);
    }

    /** That of the text as it is given out. */
    TextEncoding encoding() {
        return encoding;
    }

    /** How the file itself is written. */
    Form form() {
        return new Form(encoding.charset(), written, markBytes > 0, !separatorsBeforeReturns.isEmpty());
    }

    List<String> remarks() {
        return remarks;
    }

    Reading.Opened asText(int preambleLines) {
        boolean plain = isPlain();
        return new Reading.Opened(
                ByteBuffer.wrap(head),
                plain && file instanceof FileInputStream onDisk ? onDisk.getChannel() : new StreamChannel(rest),
                plain && InputSpec.isRereadable(path),
                preambleLines);
    }

    @Override
    public void close() throws IOException {
        rest.close();
    }

    /** For one that nobody reads, but that is kept for what it has shown. Lets a decompressor's buffers go. */
    void discard() throws IOException {
        close();
        rest = isPlain() ? rest : InputStream.nullInputStream();
    }
}
