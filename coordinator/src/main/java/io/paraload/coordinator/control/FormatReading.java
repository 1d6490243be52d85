package io.paraload.coordinator.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.coordinator.input.Recoded;
import io.paraload.coordinator.internal.Notice;
import io.paraload.coordinator.internal.WatchedReading;
import io.paraload.coordinator.split.DatReading;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Reading;
import io.paraload.format.Column;
import io.paraload.format.Framing;
import io.paraload.format.InputType;
import io.paraload.format.RecordFormat;
import io.paraload.format.RowDecoder;
import io.paraload.format.internal.Internal;
import io.paraload.protocol.Protocol;
import io.paraload.protocol.message.ReadPlan;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.ReadableByteChannel;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The input of a control file, in any of its formats. */
public final class FormatReading implements Reading {

    public interface Opener {
        ReadableByteChannel open(Path file) throws IOException;
    }

    private final Opener opener;
    private final InputSpec given;
    private final Directions.Format wanted;
    private final FormatResolver.Resolved resolved;
    private final List<Notice> notices;
    private final @Nullable UnloadFile head;
    /** An unload file stays open after its head was read, since it may be a pipe. */
    private final AtomicReference<UnloadFile.@Nullable Input> first;

    private FormatReading(
            Opener opener,
            InputSpec given,
            Directions.Format wanted,
            FormatResolver resolver,
            @Nullable UnloadFile head,
            UnloadFile.@Nullable Input first)
            throws InputException {
        this.opener = opener;
        this.given = given;
        this.wanted = wanted;
        this.resolved = resolver.resolve(head == null ? List.of() : head.columns());
        this.notices = resolver.notices();
        this.head = head;
        this.first = new AtomicReference<>(first);
    }

    /** May wait for a pipe. */
    public static FormatReading of(Opener opener, InputSpec asked, Directions directions, List<Column> columns)
            throws InputException {
        // A file on another host is watched by the worker that reads it.
        InputSpec given = directions.format().server().isEmpty() ? WatchedReading.watch(asked) : asked;
        FormatResolver resolver = new FormatResolver(directions, given.dialect(), columns);
        UnloadFile.Kind kind = directions.format().unloadKind();
        if (kind == null) {
            return new FormatReading(opener, given, directions.format(), resolver, null, null);
        }
        Path file = given.files().get(0);
        try {
            UnloadFile.Input input = new UnloadFile.Input(streamOf(opener.open(file)));
            UnloadFile head = UnloadFile.read(input);
            if (head.kind() != kind) {
                throw new InputException(file + " was unloaded to be read with "
                        + head.kind().options() + ", and not with " + kind.options());
            }
            return new FormatReading(opener, given, directions.format(), resolver, head, input);
        } catch (IOException failure) {
            given.reading().checkUnchanged(0);
            throw new InputException("cannot read " + file + ": " + failure.getMessage());
        }
    }

    public FormatResolver.Resolved resolved() {
        return resolved;
    }

    @Internal
    public List<Notice> notices() {
        return notices;
    }

    /** A record without line ends says itself how long it is, so that maxreclen is not needed. */
    public InputSpec input() {
        return new InputSpec(
                given.files(),
                given.dialect(),
                given.firstLine(),
                hasLines() ? given.maxRecordBytes() : Protocol.MAX_RECORD_BYTES,
                given.threadCount(),
                given.chunkBytes(),
                this);
    }

    @Override
    public Opened open(int fileIndex) throws IOException, InputException {
        Path file = given.files().get(fileIndex);
        if (head != null) {
            return opened(rowsOf(file, head));
        }
        if (hasLines() && wanted.rules().textCharset().isEmpty()) {
            Opened opened = wanted.server().isEmpty()
                    ? given.reading().open(fileIndex)
                    : new DatReading(given.files(), given.dialect()).open(file, opener.open(file));
            UnloadFile.refuseIfOne(file, opened.head(), opened.rest());
            return opened;
        }
        ReadableByteChannel channel = opener.open(file);
        ByteBuffer start = ByteBuffer.allocate(UnloadFile.MAGIC_BYTES);
        Reading.fill(channel, start);
        UnloadFile.refuseIfOne(file, start.flip(), channel);
        skipMark(start);
        if (!hasLines()) {
            return new Opened(start, channel, channel instanceof FileChannel && Files.isRegularFile(file), 0);
        }
        InputStream text = new SequenceInputStream(
                new ByteArrayInputStream(start.array(), start.position(), start.remaining()), streamOf(channel));
        return opened(new Recoded(text, charset(), UTF_8));
    }

    @Internal
    @Override
    public Optional<String> describe(int fileIndex, ReadPlan.File.Builder file) throws IOException, InputException {
        if (head != null || (hasLines() && !wanted.rules().textCharset().isEmpty())) {
            return Optional.of(head != null ? "it is an unload file" : "it must be converted from " + charset());
        }
        Opened opened = open(fileIndex);
        opened.rest().close();
        file.setMarkBytes(opened.head().position());
        return Optional.empty();
    }

    /** Only where a record begins with text can those bytes be told from a value. */
    private void skipMark(ByteBuffer start) {
        InputType.Form form = resolved.format().fields().get(0).type().form();
        ByteBuffer mark = ByteBuffer.wrap("\uFEFF".getBytes(charset()));
        if ((form == InputType.Form.DELIMITED
                        || (form == InputType.Form.CHAR
                                && wanted.kind() == RecordFormat.Kind.FIXED
                                && resolved.format().fields().get(0).column() >= 0
                                && !resolved.columns()
                                        .get(resolved.format().fields().get(0).column())
                                        .type()
                                        .kind()
                                        .isBinary()))
                && start.remaining() >= mark.remaining()
                && start.slice(0, mark.remaining()).equals(mark)) {
            start.position(mark.remaining());
        }
    }

    private Charset charset() {
        return wanted.rules().textCharset().isEmpty()
                ? UTF_8
                : Charset.forName(wanted.rules().textCharset());
    }

    private InputStream rowsOf(Path file, UnloadFile firstHead) throws IOException {
        UnloadFile.Input input = first.getAndSet(null);
        if (input == null) {
            input = new UnloadFile.Input(streamOf(opener.open(file)));
            if (!UnloadFile.read(input).columns().equals(firstHead.columns())) {
                input.close();
                throw new IOException(
                        "it has other columns than " + given.files().get(0));
            }
        }
        return input;
    }

    /** The JDK's own adapter asks a file for its position, which a pipe has not. */
    private static InputStream streamOf(ReadableByteChannel channel) {
        return Channels.newInputStream(new ReadableByteChannel() {
            @Override
            public int read(ByteBuffer room) throws IOException {
                return channel.read(room);
            }

            @Override
            public boolean isOpen() {
                return channel.isOpen();
            }

            @Override
            public void close() throws IOException {
                channel.close();
            }
        });
    }

    private static Opened opened(InputStream bytes) {
        return new Opened(ByteBuffer.allocate(0), Channels.newChannel(bytes), false, 0);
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
        return resolved.format().newDecoder(columns);
    }

    @Override
    public @Nullable Framing newFraming() {
        return hasLines() ? null : resolved.format().newFraming();
    }

    @Override
    public boolean isRepeatable() {
        return wanted.server().isEmpty();
    }

    @Override
    public boolean hasLines() {
        return wanted.kind() == RecordFormat.Kind.DAT;
    }

    @Override
    public byte[] restore(byte[] record) {
        return hasLines() && !charset().equals(UTF_8) ? new String(record, UTF_8).getBytes(charset()) : record;
    }

    @Override
    public String howToRaiseRecordLimit() {
        return given.reading().howToRaiseRecordLimit();
    }
}
