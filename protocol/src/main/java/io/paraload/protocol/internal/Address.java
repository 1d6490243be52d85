package io.paraload.protocol.internal;

import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where a worker is reached. */
public record Address(String host, int port) {
    public static final String RULE = "must be HOST or HOST:PORT, with an IPv6 address in brackets";
    private static final Pattern SPELLING =
            Pattern.compile("(?:([\\w.-]+)|\\[([\\p{XDigit}:.]+)])(?::([1-9]\\d{0,4}))?");

    public static boolean isValid(String advertised) {
        Matcher parts = SPELLING.matcher(advertised);
        return parts.matches() && (parts.group(3) == null || Integer.parseInt(parts.group(3)) <= Character.MAX_VALUE);
    }

    /** What the text leaves out, which may be all, is where the worker listens. */
    public static Address advertised(String text, String boundHost, int boundPort) {
        Matcher parts = SPELLING.matcher(text);
        return parts.matches()
                ? new Address(
                        Objects.requireNonNullElse(parts.group(1), parts.group(2)),
                        parts.group(3) == null ? boundPort : Integer.parseInt(parts.group(3)))
                : new Address(boundHost, boundPort);
    }

    @Override
    public String toString() {
        return host + ":" + port;
    }
}
