package io.paraload.coordinator.split;

import io.paraload.format.Framing;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.ReadableByteChannel;
import java.util.Arrays;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;

/**
 * Reads the files once and in order, so that pipes work too. Threads take turns; in a regular file, a turn only finds
 * where the chunk ends, and the threads fetch their chunks side by side.
 */
final class ChunkReader {

    /** How far back from a chunk's full size its last line end is sought, before the chunk is read in turn instead. */
    private static final int PROBE_BYTES = 4 << 10;

    /** Shared by the threads that are fetching, so that the file is not closed under them. */
    private final ReadWriteLock fileInUse = new ReentrantReadWriteLock();

    private final InputSpec input;
    private final int chunkBytes;
    /** That of the file at hand. */
    private @Nullable Framing framing;

    private int fileIndex;
    private long chunkIndex;
    private Reading.@Nullable Opened file;
    /** What followed the last line end of the chunk before. */
    private byte[] tail = new byte[0];

    ChunkReader(InputSpec input, int chunkBytes) {
        this.input = input;
        this.framing = input.reading().newFraming();
        int recordBytes = framing == null ? 0 : framing.fixedBytes();
        this.chunkBytes = recordBytes == 0 ? chunkBytes : Math.max(1, chunkBytes / recordBytes) * recordBytes;
    }

    /** Fills the chunk, or returns false at the end of the input. No chunk holds bytes of a file that has changed. */
    boolean read(Chunk chunk) throws InputException {
        try {
            Extent extent;
            synchronized (this) {
                if (fileIndex == input.files().size()) {
                    return false;
                }
                extent = takeTurnOrStop(chunk);
            }
            if (extent != null) {
                fetch(extent, chunk);
            }
        } catch (IOException | InputException failure) {
            input.reading().checkUnchanged(chunk.fileIndex); // If so, the damage is only a symptom.
            throw failure instanceof InputException refusal
                    ? refusal
                    : new InputException(
                            "cannot read " + input.files().get(chunk.fileIndex) + ": " + failure.getMessage());
        }
        input.reading().checkUnchanged(chunk.fileIndex);
        return true;
    }

    private record Extent(FileChannel file, long offset, int length, boolean endsLine) {}

    /** A stream that has failed would fail the next thread in some other way, and that could be the cause reported. */
    private @Nullable Extent takeTurnOrStop(Chunk chunk) throws IOException, InputException {
        try {
            return takeTurn(chunk);
        } catch (IOException | InputException | RuntimeException failure) {
            try {
                stop();
            } catch (IOException closing) {
                failure.addSuppressed(closing);
            }
            throw failure;
        }
    }

    /** Returns what is left to fetch, if anything. */
    private @Nullable Extent takeTurn(Chunk chunk) throws IOException, InputException {
        chunk.index = chunkIndex++;
        chunk.fileIndex = fileIndex;
        chunk.length = 0;
        chunk.endsFile = false;
        chunk.prepend(tail);
        framing = file != null ? framing : input.reading().ofFile(fileIndex).newFraming();
        Reading.Opened opened = file != null ? file : input.reading().open(fileIndex);
        chunk.linesBefore = file == null ? opened.linesBefore() : 0;
        chunk.bytesBefore = file == null ? opened.head().position() : 0;
        chunk.expectedPreambleLines = file == null ? opened.preambleLines() : 0;
        file = opened;
        chunk.preambleLines = opened.preambleLines();
        Extent extent =
                opened.regular() && !opened.head().hasRemaining() && opened.rest() instanceof FileChannel channel
                        ? (framing == null ? claimLines(channel) : claimRecords(channel, framing.fixedBytes()))
                        : null;
        if (extent == null) {
            readLines(opened.head(), opened.rest(), chunk);
        }
        if (chunk.endsFile) {
            closeFile();
            fileIndex++;
        }
        return extent;
    }

    private @Nullable Extent claimLines(FileChannel channel) throws IOException {
        long offset = channel.position();
        ByteBuffer probe = ByteBuffer.allocate(Math.min(PROBE_BYTES, chunkBytes));
        int probeStart = chunkBytes - probe.capacity();
        for (int count = channel.read(probe, offset + probeStart); count > 0; count--) {
            if (probe.get(count - 1) == '\n') {
                channel.position(offset + probeStart + count);
                tail = new byte[0];
                fileInUse.readLock().lock();
                return new Extent(channel, offset, probeStart + count, true);
            }
        }
        return null;
    }

    private @Nullable Extent claimRecords(FileChannel channel, int recordBytes) throws IOException {
        long offset = channel.position();
        int length = chunkBytes - tail.length;
        if (recordBytes == 0 || length <= 0 || offset + length >= channel.size()) {
            return null;
        }
        channel.position(offset + length);
        tail = new byte[0];
        fileInUse.readLock().lock();
        return new Extent(channel, offset, length, false);
    }

    private void fetch(Extent extent, Chunk chunk) throws IOException {
        try {
            chunk.reserve(extent.length());
            ByteBuffer room =
                    ByteBuffer.wrap(chunk.bytes, chunk.length, extent.length()).slice();
            int count = 0;
            while (room.hasRemaining() && count >= 0) {
                count = extent.file().read(room, extent.offset() + room.position());
            }
            chunk.length += extent.length();
            if (room.hasRemaining() || (extent.endsLine() && chunk.bytes[chunk.length - 1] != '\n')) {
                throw new IOException("it changed while it was being read");
            }
        } finally {
            fileInUse.readLock().unlock();
        }
    }

    private void readLines(ByteBuffer head, ReadableByteChannel channel, Chunk chunk) throws IOException {
        int cut = 0;
        // A line that is too long goes out unfinished, to be reported once its number is known.
        do {
            int before = chunk.length;
            chunk.reserve(chunkBytes);
            int fromHead = Math.min(head.remaining(), chunkBytes);
            head.get(chunk.bytes, before, fromHead);
            ByteBuffer room = ByteBuffer.wrap(chunk.bytes, before + fromHead, chunkBytes - fromHead);
            Reading.fill(channel, room);
            chunk.length = room.position();
            chunk.endsFile = room.hasRemaining();
            cut = framing == null ? 0 : afterLastRecord(framing, chunk);
            for (int i = chunk.length; framing == null && i > before && cut == 0; i--) {
                cut = chunk.bytes[i - 1] == '\n' ? i : 0;
            }
        } while (cut == 0 && !chunk.endsFile && chunk.length <= input.maxRecordBytes() + 1);
        int kept = cut == 0 || chunk.endsFile ? chunk.length : cut;
        tail = Arrays.copyOfRange(chunk.bytes, kept, chunk.length);
        chunk.length = kept;
    }

    /** After a broken record, all of it goes out, to be reported once its number is known. */
    private static int afterLastRecord(Framing framing, Chunk chunk) {
        int position = 0;
        while (position < chunk.length) {
            int end = framing.recordEnd(chunk.bytes, position, chunk.length);
            if (end < 0) {
                return end == Framing.BROKEN ? chunk.length : position;
            }
            position = end;
        }
        return position;
    }

    /** After this there are no more chunks. Another thread would else open the file again, which may be a pipe. */
    synchronized void stop() throws IOException {
        fileIndex = input.files().size();
        closeFile();
    }

    private synchronized void closeFile() throws IOException {
        fileInUse.writeLock().lock();
        try {
            if (file != null) {
                file.rest().close();
                file = null;
            }
        } finally {
            fileInUse.writeLock().unlock();
        }
    }
}
