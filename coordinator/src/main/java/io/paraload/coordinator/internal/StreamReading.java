package io.paraload.coordinator.internal;

import io.paraload.coordinator.split.Reading;
import io.paraload.format.Column;
import io.paraload.format.RowDecoder;
import java.io.FilterInputStream;
import java.io.InputStream;
import java.util.List;

/** Marks an input whose one file, {@code -}, is a caller's stream and not standard input. Only detection can read it. */
public record StreamReading(InputStream stream) implements Reading {
    /** The stream stays the caller's to close. */
    public InputStream unclosable() {
        return new FilterInputStream(stream) {
            @Override
            public void close() {}
        };
    }

    @Override
    public Opened open(int fileIndex) {
        throw new IllegalStateException("the stream's format has not been detected");
    }

    @Override
    public RowDecoder newDecoder(List<Column> columns) {
        throw new IllegalStateException("the stream's format has not been detected");
    }

    @Override
    public String howToRaiseRecordLimit() {
        return "";
    }
}
