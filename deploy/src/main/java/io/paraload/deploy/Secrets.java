package io.paraload.deploy;

import java.security.SecureRandom;
import java.util.HexFormat;

/** Generated passwords, which nobody types or guesses. */
final class Secrets {
    private static final SecureRandom RANDOM = new SecureRandom();
    private static final int SECRET_BYTES = 24;

    private Secrets() {}

    static byte[] bytes() {
        byte[] bytes = new byte[SECRET_BYTES];
        RANDOM.nextBytes(bytes);
        return bytes;
    }

    static String password() {
        return HexFormat.of().formatHex(bytes());
    }
}
