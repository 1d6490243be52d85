package io.paraload.coordinator.internal.listing;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** An input that is not loaded, with a message that is complete. That of any other failure gets the file's name. */
final class Refused extends IOException {
    private static final long serialVersionUID = 1;

    Refused(String message) {
        super(message);
    }

    static Refused naming(Object file, IOException failure) {
        return failure instanceof Refused refused
                ? refused
                : new Refused("cannot read " + file + ": " + failure.getMessage());
    }

    static Refused unreadable(Object file, @Nullable String cause) {
        return new Refused("cannot read the input file " + file + ": " + cause);
    }

    static IOException damaged(String format, String how) {
        return new IOException(
                "its " + format + " data is truncated or corrupt (" + how + "); download or create the file again");
    }
}
