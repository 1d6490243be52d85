package io.paraload.coordinator.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;

/**
 * How a file was written, so that its rejected records can be written the same way.
 *
 * @param read the encoding in which the records were split
 * @param marked whether it began with a byte order mark
 */
public record Form(Charset read, Charset written, boolean marked, boolean carriageReturns) {
    /** For records that were split as they were written. */
    public static final Form UNCHANGED = new Form(UTF_8, UTF_8, false, false);

    /** What a file in this form begins with. */
    public byte[] mark() {
        return marked && !written.equals(UTF_8) ? "\uFEFF".getBytes(written) : new byte[0];
    }

    public byte[] restore(byte[] record) {
        byte[] ended = record;
        if (carriageReturns && record[record.length - 1] == '\n') {
            ended = record.clone();
            ended[record.length - 1] = '\r';
        }
        return read.equals(written) ? ended : new String(ended, read).getBytes(written);
    }
}
