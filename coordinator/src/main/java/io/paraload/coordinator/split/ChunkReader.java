package io.paraload.coordinator.split;

import io.paraload.format.EncodingSigns;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;

/**
 * Reads the files once and in order, so that pipes work too. Threads take turns; in a regular file, a turn only finds
 * where the chunk ends, and the threads fetch their chunks side by side.
 */
final class ChunkReader {
    /** The encoding is judged from this much of each file, whatever the chunk size. */
    private static final int HEAD_BYTES = 64 << 10;

    /** How far back from a chunk's full size its last line end is sought, before the chunk is read in turn instead. */
    private static final int PROBE_BYTES = 4 << 10;

    /** Shared by the threads that are fetching, so that the file is not closed under them. */
    private final ReadWriteLock fileInUse = new ReentrantReadWriteLock();

    private final InputSpec input;
    private final int chunkBytes;
    private int fileIndex;
    private long chunkIndex;
    private @Nullable FileChannel file;
    private boolean regular;
    private ByteBuffer head = ByteBuffer.allocate(0);
    /** What followed the last line end of the chunk before. */
    private byte[] tail = new byte[0];

    ChunkReader(InputSpec input, int chunkBytes) {
        this.input = input;
        this.chunkBytes = chunkBytes;
    }

    /** Fills the chunk, or returns false at the end of the input. */
    boolean read(Chunk chunk) throws InputException {
        try {
            Extent extent;
            synchronized (this) {
                if (fileIndex == input.files().size()) {
                    return false;
                }
                extent = takeTurn(chunk);
            }
            if (extent != null) {
                fetch(extent, chunk);
            }
            return true;
        } catch (IOException failure) {
            throw new InputException("cannot read " + input.files().get(chunk.fileIndex) + ": " + failure.getMessage());
        }
    }

    private record Extent(FileChannel file, long offset, int length) {}

    /** Returns what is left to fetch, if anything. */
    private @Nullable Extent takeTurn(Chunk chunk) throws IOException, InputException {
        chunk.index = chunkIndex++;
        chunk.fileIndex = fileIndex;
        chunk.length = 0;
        chunk.endsFile = false;
        chunk.prepend(tail);
        FileChannel channel = file != null ? file : open(input.files().get(fileIndex));
        Extent extent = regular && !head.hasRemaining() ? claimLines(channel) : null;
        if (extent == null) {
            readLines(channel, chunk);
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
                return new Extent(channel, offset, probeStart + count);
            }
        }
        return null;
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
            if (room.hasRemaining() || chunk.bytes[chunk.length - 1] != '\n') {
                throw new IOException("it changed while it was being read");
            }
        } finally {
            fileInUse.readLock().unlock();
        }
    }

    private FileChannel open(Path path) throws IOException, InputException {
        FileChannel channel = FileChannel.open(path);
        file = channel;
        regular = Files.isRegularFile(path);
        head = ByteBuffer.allocate(HEAD_BYTES);
        fill(channel, head);
        byte[] start = Arrays.copyOf(head.array(), head.position());
        Optional<String> objection =
                EncodingSigns.objection(start, input.dialect().encoding());
        if (objection.isPresent()) {
            throw new InputException(path + " " + objection.get());
        }
        if (endsLinesInCarriageReturns(start)) {
            throw new InputException(
                    path + " ends its lines in CR alone; convert them to LF, for example with tr '\\r' '\\n'");
        }
        head.flip().position(EncodingSigns.byteOrderMarkLength(start));
        return channel;
    }

    /** Such a file would pass for one long record. A CR in quotes is data, in a first record that may be longer than this. */
    private boolean endsLinesInCarriageReturns(byte[] start) {
        boolean quoted = false;
        boolean found = false;
        for (int i = 0; i < start.length; i++) {
            if (start[i] == '\n') {
                return false;
            }
            quoted ^= start[i] == input.dialect().enclosure();
            found |= start[i] == '\r' && !quoted && i + 1 < start.length;
        }
        return found;
    }

    private void readLines(FileChannel channel, Chunk chunk) throws IOException {
        int cut = 0;
        // A line that is too long goes out unfinished, to be reported once its number is known.
        do {
            int before = chunk.length;
            chunk.reserve(chunkBytes);
            int fromHead = Math.min(head.remaining(), chunkBytes);
            head.get(chunk.bytes, before, fromHead);
            ByteBuffer room = ByteBuffer.wrap(chunk.bytes, before + fromHead, chunkBytes - fromHead);
            fill(channel, room);
            chunk.length = room.position();
            chunk.endsFile = room.hasRemaining();
            for (int i = chunk.length; i > before && cut == 0; i--) {
                cut = chunk.bytes[i - 1] == '\n' ? i : 0;
            }
        } while (cut == 0 && !chunk.endsFile && chunk.length <= input.maxRecordBytes() + 1);
        int kept = cut == 0 || chunk.endsFile ? chunk.length : cut;
        tail = Arrays.copyOfRange(chunk.bytes, kept, chunk.length);
        chunk.length = kept;
    }

    private static void fill(FileChannel channel, ByteBuffer room) throws IOException {
        int count = 0;
        while (room.hasRemaining() && count >= 0) {
            count = channel.read(room);
        }
    }

    synchronized void closeFile() throws IOException {
        fileInUse.writeLock().lock();
        try {
            if (file != null) {
                file.close();
                file = null;
            }
        } finally {
            fileInUse.writeLock().unlock();
        }
    }
}
