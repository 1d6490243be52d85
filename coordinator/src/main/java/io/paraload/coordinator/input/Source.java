package io.paraload.coordinator.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.coordinator.internal.WatchedFiles;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Reading;
import io.paraload.format.TextEncoding;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One CSV file, opened as text that the splitter can read: unpacked, in one of its encodings, and with LF ending each line. */
final class Source implements Closeable {
    /** All that detection sees of a file, whatever the chunk size. */
    static final int HEAD_BYTES = 1 << 20;

    private final Path path;
    private final InputStream file;
    private final List<String> remarks = new ArrayList<>();
    private InputStream rest;
    private byte[] head = new byte[0];
    private boolean whole;
    private Charset charset = UTF_8;
    private TextEncoding encoding = TextEncoding.UTF_8;
    private boolean marked;
    private boolean packed;
    private boolean carriageReturns;

    private Source(Path path, InputStream file) {
        this.path = path;
        this.file = file;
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

    /** A later file is given out in the encoding that the first is. */
    static Source open(Path path, CsvOptions options, @Nullable Source first) throws IOException, InputException {
        InputStream file = path.equals(InputSpec.STANDARD_INPUT) ? standardInput() : new FileInputStream(path.toFile());
        return open(new Source(path, file), options, first);
    }

    static Source open(InputStream stream, CsvOptions options) throws IOException, InputException {
        return open(new Source(InputSpec.STANDARD_INPUT, stream), options, null);
    }

    private static Source open(Source source, CsvOptions options, @Nullable Source first)
            throws IOException, InputException {
        try {
            source.readHead();
            source.unpack();
            source.decode(options.encoding(), first);
            source.endLines(
                    options.separator() == null
                            ? Structure.SEPARATORS
                            : options.separator().toString());
            return source;
        } catch (IOException | InputException failure) {
            source.close();
            throw failure;
        }
    }

    private void readHead() throws IOException {
        byte[] bytes = new byte[HEAD_BYTES];
        int count = rest.readNBytes(bytes, 0, bytes.length);
        whole = count < bytes.length;
        head = whole ? Arrays.copyOf(bytes, count) : bytes;
    }

    private void filter(UnaryOperator<InputStream> filter) throws IOException {
        rest = filter.apply(new SequenceInputStream(new ByteArrayInputStream(head), rest));
        readHead();
    }

    private void unpack() throws IOException, InputException {
        Compression compression = Compression.of(head).orElse(null);
        if (compression != null) {
            packed = true;
            remarks.add(compression.label());
            filter(compression::unpack);
        }
        Optional<String> objection = Compression.objection(head);
        if (objection.isPresent()) {
            throw new InputException(path + " is " + objection.get());
        }
    }

    private void decode(@Nullable Charset given, @Nullable Source first) throws IOException, InputException {
        Encodings.Mark mark = Encodings.markOf(head).orElse(null);
        if (mark != null) {
            marked = true;
            charset = Charset.forName(mark.charset());
            head = Arrays.copyOfRange(head, mark.length(), head.length);
            if (given != null && !charset.name().startsWith(given.name())) {
                throw new InputException(path + " begins with the byte order mark of " + charset + ", so it is not "
                        + Encodings.label(given) + "; leave out --encoding");
            }
        } else if (given != null) {
            charset = given.equals(StandardCharsets.UTF_16)
                    ? Encodings.utf16(head).orElse(StandardCharsets.UTF_16LE)
                    : given;
        } else if (first != null && !first.charset.name().startsWith("UTF") && isAscii()) {
            charset = first.charset;
        } else {
            charset = Encodings.detect(head).orElseThrow(this::unknownEncoding);
        }
        remarks.add(Encodings.label(charset));
        encoding = first != null ? first.encoding : Encodings.own(charset).orElse(TextEncoding.UTF_8);
        if (!charset.equals(encoding.charset())) {
            filter(bytes -> new Recoded(bytes, charset, encoding.charset()));
        }
    }

    private boolean isAscii() {
        return IntStream.range(0, head.length).allMatch(i -> head[i] > 0);
    }

    private InputException unknownEncoding() {
        String text = new String(head, UTF_8);
        long line = 1
                + text.substring(0, Math.max(0, text.indexOf('\uFFFD')))
                        .chars()
                        .filter(unit -> unit == '\n')
                        .count();
        return new InputException(
                path + ", line " + line
                        + ": the text is not UTF-8, and its encoding cannot be detected reliably; name it with --encoding, for example windows-1252, Shift_JIS, or UTF-8 to reject the rows with bad bytes");
    }

    private void endLines(String separators) throws IOException {
        carriageReturns = LineFeeds.areNeeded(head, separators);
        if (carriageReturns) {
            remarks.add("lines end in CR");
            filter(text -> new LineFeeds(text, separators));
        }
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
        return packed;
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
        return new Form(encoding.charset(), charset, marked, carriageReturns);
    }

    List<String> remarks() {
        return remarks;
    }

    Reading.Opened asText(int preambleLines) {
        boolean plain = isPlain();
        return new Reading.Opened(
                ByteBuffer.wrap(head),
                plain && file instanceof FileInputStream onDisk ? onDisk.getChannel() : new Channel(),
                plain && InputSpec.isRereadable(path),
                preambleLines);
    }

    /** The JDK's own adapter copies each byte once more. */
    private final class Channel implements ReadableByteChannel {
        private boolean open = true;

        @Override
        public int read(ByteBuffer room) throws IOException {
            int count = rest.read(room.array(), room.arrayOffset() + room.position(), room.remaining());
            room.position(room.position() + Math.max(0, count));
            return count;
        }

        @Override
        public boolean isOpen() {
            return open;
        }

        @Override
        public void close() throws IOException {
            open = false;
            Source.this.close();
        }
    }

    @Override
    public void close() throws IOException {
        rest.close();
    }
}
