package io.paraload.coordinator.internal.charset;

import java.io.IOException;

/** The encoding cannot be told, or the text contradicts it. The message begins with the line, and names the option. */
public final class EncodingDoubt extends IOException {
    private static final long serialVersionUID = 1;

    EncodingDoubt(long line, String cause) {
        super("line " + line + ": " + cause);
    }
}
