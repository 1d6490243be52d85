package io.paraload.coordinator.split;

import io.paraload.format.Column;
import io.paraload.format.RowDecoder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.util.List;

/** How the files of one input format become records, and the records values. For any thread. */
public interface Reading {
    /**
     * A file's text, from its start.
     *
     * @param head what has been taken from {@code rest} already
     * @param regular whether {@code rest} is a file that can be read at any place
     * @param preambleLines those at the top that hold no rows
     */
    record Opened(ByteBuffer head, ReadableByteChannel rest, boolean regular, int preambleLines) {}

    Opened open(int fileIndex) throws IOException, InputException;

    RowDecoder newDecoder(List<Column> columns);

    String howToRaiseRecordLimit();
}
