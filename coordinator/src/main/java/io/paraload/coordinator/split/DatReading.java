package io.paraload.coordinator.split;

import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.format.Column;
import io.paraload.format.DatDialect;
import io.paraload.format.DatRowDecoder;
import io.paraload.format.EncodingSigns;
import io.paraload.format.RowDecoder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** A control file's input, which is read as it is, and refused if it cannot be what the cluster reads. */
public record DatReading(List<Path> files, DatDialect dialect) implements Reading {
    /** The encoding is judged from this much of each file, whatever the chunk size. */
    private static final int HEAD_BYTES = 64 << 10;

    @Override
    public Opened open(int fileIndex) throws IOException, InputException {
        Path path = files.get(fileIndex);
        return open(path, InputFiles.openChannel(path));
    }

    public Opened open(Path path, ReadableByteChannel channel) throws IOException, InputException {
        try {
            ByteBuffer head = ByteBuffer.allocate(HEAD_BYTES);
            Reading.fill(channel, head);
            byte[] start = Arrays.copyOf(head.array(), head.position());
            check(path, start);
            return new Opened(
                    head.flip().position(EncodingSigns.byteOrderMarkLength(start)),
                    channel,
                    channel instanceof FileChannel && Files.isRegularFile(path),
                    0);
        } catch (IOException | InputException failure) {
            channel.close();
            throw failure;
        }
    }

    private void check(Path path, byte[] start) throws InputException {
        Optional<String> objection = EncodingSigns.objection(start, dialect.encoding());
        if (objection.isPresent()) {
            throw new InputException(path + " " + objection.get());
        }
        if (endsLinesInCarriageReturns(start)) {
            throw new InputException(
                    path + " ends its lines in CR alone; convert them to LF, for example with tr '\\r' '\\n'");
        }
    }

    /** Such a file would pass for one long record. A CR in quotes is data, in a first record that may be longer than this. */
    private boolean endsLinesInCarriageReturns(byte[] start) {
        boolean quoted = false;
        boolean found = false;
        for (int i = 0; i < start.length; i++) {
            if (start[i] == '\n') {
                return false;
            }
            quoted ^= start[i] == dialect.enclosure();
            found |= start[i] == '\r' && !quoted && i + 1 < start.length;
        }
        return found;
    }

    @Override
    public RowDecoder newDecoder(List<Column> columns) {
        return new DatRowDecoder(dialect, columns);
    }

    @Override
    public String howToRaiseRecordLimit() {
        return "raise maxreclen in the source statement";
    }
}
