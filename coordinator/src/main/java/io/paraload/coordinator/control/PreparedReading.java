package io.paraload.coordinator.control;

import static java.util.stream.Collectors.joining;

import io.paraload.coordinator.split.BulkInputStream;
import io.paraload.coordinator.split.InputException;
import io.paraload.coordinator.split.InputSpec;
import io.paraload.coordinator.split.Reading;
import io.paraload.format.Column;
import io.paraload.format.Envelope;
import io.paraload.format.Framing;
import io.paraload.format.RecordFormat;
import io.paraload.format.RowDecoder;
import io.paraload.protocol.Protocol;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Takes the records one by one, where their order matters, and puts each in an {@link Envelope}: for a user exit, for
 * values from files and sequences, and for a job, which reads on where its last load ended. It reads the input only once.
 */
public final class PreparedReading implements Reading, Closeable {
    private final FormatReading source;
    private final InputSpec given;
    private final RecordFormat format;
    private final List<Supply> supplies;
    private final LoadedExit exit;
    private final boolean exitMakesRecords;
    private final CRC32C checksum = new CRC32C();
    private final long[] linesByFile;

    private int currentFile;
    private @Nullable RecordStream records;
    private long lines;
    private long rowsLeft = Long.MAX_VALUE;
    private volatile boolean closed;

    private PreparedReading(FormatReading source, Map<Integer, Supply> supplies, LoadedExit exit) {
        this.source = source;
        this.given = source.input();
        this.format = source.resolved().format().inEnvelopes(List.copyOf(supplies.keySet()));
        this.supplies = List.copyOf(supplies.values());
        this.exit = exit;
        this.exitMakesRecords = given.files().contains(Directions.Exit.SOURCE);
        this.linesByFile = new long[given.files().size()];
    }

    /** Empty if the load needs none of this. */
    public static Optional<PreparedReading> ifNeeded(FormatReading source, Supplies wanted)
            throws InputException, SQLException {
        Map<Integer, Supply> supplies = wanted.find();
        Directions.Exit exit = wanted.directions().supplies().exit();
        if (supplies.isEmpty() && exit == null && wanted.directions().course().job() == null) {
            return Optional.empty();
        }
        try {
            return Optional.of(
                    new PreparedReading(source, supplies, exit == null ? LoadedExit.none() : LoadedExit.open(exit)));
        } catch (IOException failure) {
            throw new InputException(String.valueOf(failure.getMessage()));
        }
    }

    public RecordFormat format() {
        return format;
    }

    public InputSpec input() {
        return new InputSpec(
                given.files(),
                given.dialect(),
                1,
                Protocol.MAX_RECORD_BYTES,
                given.threadCount(),
                given.chunkBytes(),
                this);
    }

    /** The next load ends after that many rows. */
    public synchronized void allow(long rowCount) {
        rowsLeft = rowCount;
    }

    /** Passes over the lines that a job has loaded. */
    public synchronized void skip(long lineCount) throws InputException {
        try {
            while (lines < lineCount && !isExhausted()) {
                if (take() != null) {
                    passSupplies();
                }
            }
        } catch (IOException failure) {
            int fileIndex = Math.min(currentFile, linesByFile.length - 1);
            checkUnchanged(fileIndex);
            throw new InputException("cannot read " + given.files().get(fileIndex) + ": " + failure.getMessage());
        }
    }

    /** Those that have been read, through all the files. */
    public synchronized long lines() {
        return lines;
    }

    /** Of those lines. It is stored, so its form must stay. */
    public synchronized String digest() {
        return lines + ":" + Long.toHexString(checksum.getValue());
    }

    /** Of the values that those lines took from lobcolumn files, or "". It is stored too. */
    public synchronized String valuesDigest() {
        return supplies.stream().map(Supply::digest).collect(joining());
    }

    public synchronized boolean isExhausted() {
        return currentFile == linesByFile.length;
    }

    @Override
    public synchronized Opened open(int fileIndex) {
        InputStream envelopes = new BulkInputStream() {
            private ByteBuffer envelope = ByteBuffer.allocate(0);

            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                envelope = envelope.hasRemaining() ? envelope : nextEnvelope(fileIndex);
                int count = Math.min(length, envelope.remaining());
                envelope.get(bytes, offset, count);
                return count == 0 ? -1 : count;
            }
        };
        return new Opened(ByteBuffer.allocate(0), Channels.newChannel(envelopes), false, 0, linesByFile[fileIndex]);
    }

    /** Empty at the end of the file, or of this load's rows. */
    private synchronized ByteBuffer nextEnvelope(int fileIndex) throws IOException {
        long linesBefore = lines;
        byte[] record = closed || fileIndex != currentFile || (rowsLeft == 0 && hasMore()) ? null : take();
        if (record == null) {
            return ByteBuffer.allocate(0);
        }
        boolean wanted = exitMakesRecords || linesBefore + 1 >= given.firstLine();
        rowsLeft -= wanted ? 1 : 0;
        byte[] edited = !wanted ? null : exitMakesRecords ? record : exit.edit(record.clone());
        List<Envelope.Part> parts = new ArrayList<>(List.of(
                Envelope.Part.of(record),
                edited == null || Arrays.equals(edited, record)
                        ? Envelope.Part.marked(Envelope.AS_READ)
                        : Envelope.Part.of(edited)));
        if (edited == null) {
            passSupplies();
        }
        long size = record.length;
        for (int i = 0; edited != null && i < supplies.size(); i++) {
            Envelope.Part part = supplies.get(i).valueFor(edited);
            size += Math.max(0, part.length());
            parts.add(
                    size > NamedFiles.MAX_VALUE_BYTES
                            ? Envelope.Part.fault("the row's values come to more than 63 MiB")
                            : part);
        }
        return Envelope.of(
                edited == null ? Envelope.Kind.SKIPPED : Envelope.Kind.ROW, (int) (lines - linesBefore), parts);
    }

    private void passSupplies() throws IOException {
        for (Supply supply : supplies) {
            supply.pass();
        }
    }

    private boolean hasMore() throws IOException {
        return exitMakesRecords || stream().hasNext();
    }

    /** Null at the end of the current file, which is then left. */
    private byte @Nullable [] take() throws IOException {
        byte[] record =
                exitMakesRecords ? exit.next() : stream().hasNext() ? stream().next() : null;
        if (record == null) {
            leaveFile();
            return null;
        }
        if (record.length == 0) {
            throw new IOException("the user exit gave a record of no bytes; null ends the input");
        }
        int lineCount = exitMakesRecords ? 1 : stream().lineCount();
        checksum.update(record);
        lines += lineCount;
        linesByFile[currentFile] += lineCount;
        return record;
    }

    private RecordStream stream() throws IOException {
        try {
            if (records == null) {
                records = new RecordStream(
                        source.open(currentFile), source.resolved().format().newFraming(), given.maxRecordBytes());
            }
            return records;
        } catch (InputException refusal) {
            throw new IOException(refusal.getMessage(), refusal);
        }
    }

    private void leaveFile() throws IOException {
        if (records != null) {
            records.close();
            records = null;
        }
        if (++currentFile == linesByFile.length) {
            for (Supply supply : supplies) {
                supply.finish();
            }
            if (!exitMakesRecords && lines > 0 && lines + 1 < given.firstLine()) {
                throw new IOException(
                        "-r " + given.firstLine() + " is past the end of the input, whose last line is " + lines);
            }
            closed = true;
            release(true);
        }
    }

    private void release(boolean complete) throws IOException {
        for (Supply supply : supplies) {
            supply.close();
        }
        exit.close(complete);
    }

    /** Waits for no reader, which may be stuck on a pipe. */
    @Override
    public void close() {
        try {
            if (!closed) {
                closed = true;
                exit.close(false);
            }
        } catch (IOException ignored) {
            // The load has failed or stopped already, and says why.
        }
    }

    /** Takes no lock, since a reader may hold it while it waits for a pipe. */
    @Override
    public void checkUnchanged(int fileIndex) throws InputException {
        if (!exitMakesRecords) {
            source.checkUnchanged(fileIndex);
        }
        for (Supply supply : supplies) {
            supply.checkUnchanged();
        }
    }

    @Override
    public void checkBeforeCommit() throws InputException {
        if (!exitMakesRecords) {
            source.checkBeforeCommit();
        }
        for (Supply supply : supplies) {
            supply.checkBeforeCommit();
        }
    }

    @Override
    public RowDecoder newDecoder(List<Column> columns) {
        return format.newDecoder(columns);
    }

    @Override
    public Framing newFraming() {
        return format.newFraming();
    }

    @Override
    public boolean isRepeatable() {
        return false;
    }

    @Override
    public boolean hasLines() {
        return source.hasLines();
    }

    @Override
    public byte[] restore(byte[] record) {
        return source.restore(record);
    }

    @Override
    public String howToRaiseRecordLimit() {
        return source.howToRaiseRecordLimit();
    }
}
