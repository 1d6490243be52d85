package io.paraload.coordinator.internal.sample;

import static java.nio.charset.StandardCharsets.UTF_8;

/** A value of the sample, for a message. */
public record Example(int line, String text) {
    public static Example of(int line, byte[] bytes, int start, int end) {
        return new Example(line, new String(bytes, start, end - start, UTF_8));
    }
}
