package io.paraload.format;

import io.paraload.format.internal.value.DiscardingWriter;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * Turns records into values. A record is {@code bytes[start, end)}, and may include its line end. The coordinator reads
 * the key and the worker the whole row with the same decoder, so the two cannot disagree. For one thread.
 */
public interface RowDecoder {
    /** Writes every column. Returns false if the row is bad; the caller then takes back what was written. */
    boolean decode(byte[] bytes, int start, int end, RowWriter out);

    /**
     * Writes some columns, each to its own writer, and reads no further than the last of them.
     *
     * @param columnIndexes in ascending order
     * @return false if the row is bad
     */
    boolean decodeColumns(byte[] bytes, int start, int end, int[] columnIndexes, RowWriter[] outs);

    /** Says what is wrong with a record that was found bad. A wrong layout comes first, as it explains the rest. */
    RowFault explain(byte[] bytes, int start, int end);

    /** The text of one field of a record that has it, for a message. */
    String show(byte[] bytes, int start, int end, int columnIndex);

    /** Whether the record is an empty line, and no row. */
    default boolean isBlank(byte[] bytes, int start, int end) {
        return false;
    }

    /** How many values of the row that was last decoded were cut to fit their columns. */
    default int cutCount() {
        return 0;
    }

    /** The name of the last of those values' columns. */
    default String cutColumn() {
        return "";
    }

    /** The columns of those of them that are strings, one for each value. Valid until the next row. */
    default List<String> cutStrings() {
        return List.of();
    }

    /** Whether the record is one that a user exit left out. */
    default boolean isSkipped(byte[] bytes, int start) {
        return false;
    }

    /** The record as it was in the input. */
    default ByteBuffer original(byte[] bytes, int start, int end) {
        return ByteBuffer.wrap(bytes, start, end - start);
    }

    /** Whether the whole row is good. */
    default boolean check(byte[] bytes, int start, int end) {
        return decode(bytes, start, end, DiscardingWriter.ANY);
    }
}
