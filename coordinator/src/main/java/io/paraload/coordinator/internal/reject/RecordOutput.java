package io.paraload.coordinator.internal.reject;

import io.paraload.coordinator.split.Reading;
import java.io.IOException;
import java.io.OutputStream;

/** Writes records one after another, as their input had them. */
public final class RecordOutput {
    static final byte[] LINE_END = {'\n'};

    private final Reading reading;
    private final OutputStream out;
    private boolean lineOpen;

    /** {@code lineOpen} says that what is there already lacks its last line end. */
    public RecordOutput(Reading reading, OutputStream out, boolean lineOpen) {
        this.reading = reading;
        this.out = out;
        this.lineOpen = lineOpen && reading.hasLines();
    }

    public void write(byte[] record) throws IOException {
        endLine();
        out.write(reading.restore(record));
        lineOpen = reading.hasLines() && record[record.length - 1] != '\n';
    }

    /** A record that ended its file without a line end must not run into whatever is put after it. */
    void endLine() throws IOException {
        if (lineOpen) {
            out.write(reading.restore(LINE_END));
            lineOpen = false;
        }
    }
}
