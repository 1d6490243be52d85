package io.paraload.coordinator.split;

import io.paraload.format.EncodingSigns;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads the files once, in order and without seeking, so that pipes work too. Threads take turns. */
final class ChunkReader {
    /** The encoding is judged from this much of each file, whatever the chunk size. */
    private static final int HEAD_BYTES = 64 << 10;

    private final InputSpec input;
    private final int chunkBytes;
    private int fileIndex;
    private long chunkIndex;
    private @Nullable FileChannel file;
    private ByteBuffer head = ByteBuffer.allocate(0);
    /** What followed the last line end of the chunk before. */
    private byte[] tail = new byte[0];

    ChunkReader(InputSpec input, int chunkBytes) {
        this.input = input;
        this.chunkBytes = chunkBytes;
    }

    /** Fills the chunk, or returns false at the end of the input. */
    synchronized boolean read(Chunk chunk) throws InputException {
        if (fileIndex == input.files().size()) {
            return false;
        }
        Path path = input.files().get(fileIndex);
        chunk.index = chunkIndex++;
        chunk.fileIndex = fileIndex;
        chunk.length = 0;
        chunk.prepend(tail);
        try {
            FileChannel channel = file != null ? file : open(path);
            readLines(channel, chunk);
            if (chunk.endsFile) {
                closeFile();
                fileIndex++;
            }
            return true;
        } catch (IOException failure) {
            throw new InputException("cannot read " + path + ": " + failure.getMessage());
        }
    }

    private FileChannel open(Path path) throws IOException, InputException {
        FileChannel channel = FileChannel.open(path);
        file = channel;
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
        if (file != null) {
            file.close();
            file = null;
        }
    }
}
