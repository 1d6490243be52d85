package io.paraload.coordinator.internal.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.coordinator.internal.CheckedBlocks;
import io.paraload.dictionary.Jobs;
import io.paraload.dictionary.Rdarea;
import io.paraload.dictionary.sql.Statement;
import io.paraload.dictionary.table.TableName;
import io.paraload.format.TextEncoding;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;

/** Reads a backup once, from its start to its end. Each exception's message names the file. */
public final class BackupReader implements Closeable {
    private static final int START_BYTES = BackupWriter.MAGIC.length + Integer.BYTES;
    private static final String ADVICE = "use another copy of it, or another backup";

    /** Takes a partition's rows, in COPY's binary format. The bytes are valid during the call. */
    interface Sink {
        void take(byte[] bytes, int length) throws SQLException;
    }

    private final Path file;
    private final CRC32C checksum = new CRC32C();
    private final DataInputStream in;
    private final byte[] piece = new byte[BackupWriter.PIECE_BYTES];
    private final Scope scope;
    private final Catalog catalog;

    private BackupReader(Path file, InputStream stream) throws IOException {
        this.file = file;
        ByteBuffer start = ByteBuffer.wrap(stream.readNBytes(START_BYTES));
        if (start.limit() < START_BYTES
                || !start.slice(0, BackupWriter.MAGIC.length).equals(ByteBuffer.wrap(BackupWriter.MAGIC))) {
            throw new IOException(
                    "it is not a backup that Paraload's pdcopy wrote, or its start is damaged. HiRDB's own backups cannot be read");
        }
        int version = start.getInt(BackupWriter.MAGIC.length);
        if (version != BackupWriter.VERSION) {
            throw new IOException("it is a backup of version " + version + ", and this release reads "
                    + BackupWriter.VERSION + "; use the newer release");
        }
        in = new DataInputStream(
                new CheckedInputStream(new CheckedBlocks.Input(stream, START_BYTES, ADVICE), checksum));
        scope = new Scope(list(this::text), in.readBoolean());
        catalog = readCatalog();
    }

    public static BackupReader open(Path file) throws IOException {
        InputStream stream = Files.newInputStream(file);
        try {
            return new BackupReader(file, stream);
        } catch (IOException | IllegalArgumentException failure) {
            stream.close();
            throw named(file, failure instanceof IOException known ? known : damage());
        }
    }

    public Path file() {
        return file;
    }

    /** What the file holds. */
    public Scope scope() {
        return scope;
    }

    public Catalog catalog() {
        return catalog;
    }

    private Catalog readCatalog() throws IOException {
        return new Catalog(
                text(),
                Instant.ofEpochMilli(in.readLong()),
                TextEncoding.valueOf(text()),
                list(() -> new Catalog.Area(rdarea(), list(this::text))),
                list(this::rdarea),
                list(this::text),
                list(() -> new Catalog.Relation(
                        name(), text(), list(this::text), list(this::name), list(this::text), in.readBoolean())),
                list(() -> new Catalog.Routine(name(), in.readLong(), text(), list(this::name), text())),
                list(() -> new Catalog.Sequence(
                        new Statement.CreateSequence(
                                name(),
                                in.readBoolean(),
                                in.readLong(),
                                in.readLong(),
                                in.readLong(),
                                in.readLong(),
                                in.readBoolean()),
                        text(),
                        in.readLong(),
                        in.readBoolean())),
                list(() -> new Catalog.Grant(name(), text(), text(), in.readBoolean())),
                list(() -> new Catalog.Job(name(), new Jobs.Point(text(), in.readLong(), text(), in.readBoolean()))),
                list(() -> new Catalog.User(text(), in.readBoolean(), in.readBoolean(), text())));
    }

    /** Reads the next of {@link Catalog#parts}, and returns how many rows it was written with. */
    long readPart(Sink sink) throws IOException, SQLException {
        try {
            for (int size = size(piece.length); size > 0; size = size(piece.length)) {
                in.readFully(piece, 0, size);
                sink.take(piece, size);
            }
            return in.readLong();
        } catch (IOException failure) {
            throw named(file, failure);
        }
    }

    /** After the last part. Only now is the file known to be whole. */
    void finish() throws IOException {
        try {
            int expected = (int) checksum.getValue();
            if (in.readInt() != expected || in.read() >= 0) {
                throw damage();
            }
        } catch (IOException failure) {
            throw named(file, failure);
        }
    }

    private static IOException damage() {
        return new IOException("it is damaged: its blocks do not fit together; " + ADVICE);
    }

    private static IOException named(Path file, IOException failure) {
        return new IOException(
                "cannot read " + file + ": " + (failure instanceof EOFException ? damage() : failure).getMessage(),
                failure);
    }

    private interface ItemReader<T> {
        T read() throws IOException;
    }

    private <T> List<T> list(ItemReader<T> reader) throws IOException {
        List<T> items = new ArrayList<>();
        for (int left = size(BackupWriter.MAX_HEAD_BYTES); left > 0; left--) {
            items.add(reader.read());
        }
        return items;
    }

    private int size(int max) throws IOException {
        int size = in.readInt();
        if (size < 0 || size > max) {
            throw damage();
        }
        return size;
    }

    private Rdarea rdarea() throws IOException {
        return new Rdarea(text(), text());
    }

    private TableName name() throws IOException {
        return new TableName(text(), text());
    }

    private String text() throws IOException {
        return new String(in.readNBytes(size(BackupWriter.MAX_HEAD_BYTES)), UTF_8);
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
