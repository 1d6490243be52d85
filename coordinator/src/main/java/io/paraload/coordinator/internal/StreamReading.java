package io.paraload.coordinator.internal;

import io.paraload.coordinator.split.Reading;
import io.paraload.format.Column;
import io.paraload.format.RowDecoder;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Objects;

/** Marks an input whose one file, {@code -}, is a caller's stream and not standard input. Only detection can read it. */
public record StreamReading(InputStream stream) implements Reading {
    /** The stream stays the caller's to close, and whatever it throws is a failure to read. */
    public InputStream unclosable() {
        return new FilterInputStream(stream) {
            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                try {
                    return stream.read(bytes, offset, length);
                } catch (IOException | RuntimeException failure) {
                    throw new IOException(
                            Objects.requireNonNullElse(failure.getMessage(), failure.toString()), failure);
                }
            }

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
