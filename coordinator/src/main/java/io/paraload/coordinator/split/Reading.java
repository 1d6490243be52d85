package io.paraload.coordinator.split;

import io.paraload.coordinator.internal.RecordScreen;
import io.paraload.coordinator.internal.detect.LateFindings;
import io.paraload.format.Column;
import io.paraload.format.DatDialect;
import io.paraload.format.Framing;
import io.paraload.format.RecordScanner;
import io.paraload.format.RowDecoder;
import io.paraload.format.internal.Internal;
import io.paraload.protocol.message.ReadPlan;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How the files of one input format become records, and the records values. For any thread. */
public interface Reading {
    /**
     * A file's text, from its start.
     *
     * @param head what has been taken from {@code rest} already
     * @param regular whether {@code rest} is a file that can be read at any place
     * @param preambleLines those at the top that hold no rows
     * @param linesBefore those of the file that an earlier load has taken, and that are not there
     */
    record Opened(ByteBuffer head, ReadableByteChannel rest, boolean regular, int preambleLines, long linesBefore) {
        public Opened(ByteBuffer head, ReadableByteChannel rest, boolean regular, int preambleLines) {
            this(head, rest, regular, preambleLines, 0);
        }
    }

    Opened open(int fileIndex) throws IOException, InputException;

    /** Fails if what has been read of the file so far may not be what it held when the load began. */
    default void checkUnchanged(int fileIndex) throws InputException {}

    /** Fails if any file has been written since the load began, which means that it was not complete. */
    default void checkBeforeCommit() throws InputException {}

    RowDecoder newDecoder(List<Column> columns);

    String howToRaiseRecordLimit();

    /** For one thread. Null if each record ends at a line end, so that a file can be cut at any. */
    default @Nullable Framing newFraming() {
        return null;
    }

    /** For one thread, where {@link #newFraming} is null. */
    @Internal
    default Framing newLineScanner(DatDialect dialect) {
        return new RecordScanner(dialect);
    }

    /** For one thread. Null if every record that is not blank is a row. */
    @Internal
    default @Nullable RecordScreen newScreen() {
        return null;
    }

    /** Says how a worker makes records of the file's bytes. Returns why none can, if so. */
    @Internal
    default Optional<String> describe(int fileIndex, ReadPlan.File.Builder file) throws IOException, InputException {
        return Optional.of("its records must be read in order");
    }

    /** Writes down what {@link #newScreen} looks for. */
    @Internal
    default void describeScreens(ReadPlan.Builder plan) {}

    /** What its screens have found in the last pass. */
    @Internal
    default Optional<LateFindings> lateFindings() {
        return Optional.empty();
    }

    /** The one that finds, decodes and restores that file's records. Neighbours that are read alike have the same. */
    @Internal
    default Reading ofFile(int fileIndex) {
        return this;
    }

    /** Of a {@link #ofFile file's reading}: what is sent before each record. */
    @Internal
    default byte[] tag() {
        return new byte[0];
    }

    /** That of the records as they are split, or null if they are not text. */
    @Internal
    default @Nullable Charset recordCharset(DatDialect dialect) {
        return hasLines() ? dialect.encoding().charset() : null;
    }

    /** Those under which the rejected records are read as the input was. They are too few to show it themselves. */
    @Internal
    default String reloadOptions() {
        return "";
    }

    /** The rejects of readings for which this is equal can be loaded from one file. */
    @Internal
    default Object rejectsKind() {
        return this;
    }

    /** Whether the files can be opened a second time, if they are regular ones. */
    default boolean isRepeatable() {
        return true;
    }

    /** Whether the records, as they were written, end in line ends. */
    default boolean hasLines() {
        return true;
    }

    /** Whether the file holds rows and no records of its own, so that a person knows them only as {@link #restore} spells them. */
    @Internal
    default boolean countsRows() {
        return false;
    }

    /** What a file of such records must begin with. */
    default byte[] preface() {
        return new byte[0];
    }

    /** A record as it was written, before it was brought into the encoding in which it is split. */
    default byte[] restore(byte[] record) {
        return record;
    }

    /** Reads until there is no more room, or nothing more to read. */
    static void fill(ReadableByteChannel channel, ByteBuffer room) throws IOException {
        int count = 0;
        while (room.hasRemaining() && count >= 0) {
            count = channel.read(room);
        }
    }
}
