package io.paraload.coordinator.internal.run;

import io.paraload.coordinator.internal.NamelessFiles;
import io.paraload.coordinator.split.BulkInputStream;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.Reading;
import io.paraload.format.Column;
import io.paraload.format.Framing;
import io.paraload.format.RowDecoder;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An input that can be read only once, with a copy of what has been read in a temporary file that no crash can leave
 * behind. After {@link #replay}, it gives the copy. A copy that cannot be written fails only its replay. For any thread.
 */
final class KeptInput implements Reading, AutoCloseable {
    /** The head of a file, and where the rest of it begins in the copy. */
    private record Kept(Opened opened, long start) {}

    private final Reading source;
    private final List<Kept> files = new ArrayList<>();

    /** Not a channel, which the interruption of a reading thread would close. */
    private @Nullable RandomAccessFile copy;

    private long size;
    private boolean replays;
    private @Nullable IOException loss;

    KeptInput(Reading source) {
        this.source = source;
    }

    synchronized void replay() {
        replays = true;
    }

    @Override
    public Opened open(int fileIndex) throws IOException, InputException {
        synchronized (this) {
            if (replays) {
                return reopen(fileIndex);
            }
        }
        Opened opened = source.open(fileIndex);
        Opened kept = with(opened, opened.rest());
        synchronized (this) {
            files.add(new Kept(kept, size));
        }
        return with(opened, new ReadableByteChannel() {
            @Override
            public int read(ByteBuffer room) throws IOException {
                int start = room.position();
                int count = opened.rest().read(room);
                keep(room.array(), room.arrayOffset() + start, Math.max(0, count));
                return count;
            }

            @Override
            public boolean isOpen() {
                return opened.rest().isOpen();
            }

            @Override
            public void close() throws IOException {
                opened.rest().close();
            }
        });
    }

    private static Opened with(Opened opened, ReadableByteChannel rest) {
        return new Opened(opened.head().duplicate(), rest, false, opened.preambleLines(), opened.linesBefore());
    }

    private synchronized void keep(byte[] bytes, int offset, int length) {
        if (replays || loss != null) {
            return;
        }
        try {
            if (copy == null) {
                copy = NamelessFiles.open(Files.createTempFile("paraload-input", null));
            }
            copy.write(bytes, offset, length);
            size += length;
        } catch (IOException failure) {
            loss = failure;
            close();
        }
    }

    /** A file that the first reading did not reach is empty, since it lies past the row at which the load stops. */
    private Opened reopen(int fileIndex) throws IOException {
        if (loss != null) {
            throw new IOException(
                    "-e must read it again up to a row that the server refused, and no copy of it could be kept in "
                            + System.getProperty("java.io.tmpdir") + ": " + loss.getMessage(),
                    loss);
        }
        if (fileIndex >= files.size()) {
            return new Opened(ByteBuffer.allocate(0), stretch(size, size), false, 0);
        }
        long end = fileIndex + 1 < files.size() ? files.get(fileIndex + 1).start() : size;
        return with(files.get(fileIndex).opened(), stretch(files.get(fileIndex).start(), end));
    }

    private ReadableByteChannel stretch(long start, long end) {
        return Channels.newChannel(new BulkInputStream() {
            private long position = start;

            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                synchronized (KeptInput.this) {
                    if (position == end || copy == null) {
                        return -1;
                    }
                    int count = (int) Math.min(length, end - position);
                    copy.seek(position);
                    copy.readFully(bytes, offset, count);
                    position += count;
                    return count;
                }
            }
        });
    }

    @Override
    public void checkUnchanged(int fileIndex) throws InputException {
        source.checkUnchanged(fileIndex);
    }

    @Override
    public Reading ofFile(int fileIndex) {
        return source.ofFile(fileIndex);
    }

    @Override
    public RowDecoder newDecoder(List<Column> columns) {
        return source.newDecoder(columns);
    }

    @Override
    public String howToRaiseRecordLimit() {
        return source.howToRaiseRecordLimit();
    }

    @Override
    public @Nullable Framing newFraming() {
        return source.newFraming();
    }

    @Override
    public boolean hasLines() {
        return source.hasLines();
    }

    @Override
    public synchronized void close() {
        replays |= loss == null; // A straggler must not begin another copy.
        try {
            if (copy != null) {
                copy.close();
            }
        } catch (IOException ignored) {
            // Nothing in the file is needed any more, and this must not turn a committed load into a failed one.
        }
    }
}
