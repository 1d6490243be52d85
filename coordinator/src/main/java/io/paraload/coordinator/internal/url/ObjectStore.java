package io.paraload.coordinator.internal.url;

import java.io.IOException;
import java.io.InputStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One way to fetch bytes of an object. It makes one request, and {@link RemoteObject} repeats those that fail. */
interface ObjectStore {
    /**
     * An answer with bytes.
     *
     * @param offset where in the object the body begins
     * @param release gives the connection up without reading the rest
     */
    record Response(ObjectVersion version, long offset, InputStream body, Runnable release) {
        /** Of a store that says which bytes these are, in a header such as {@code bytes 0-9/100}. */
        static Response ofRange(@Nullable String contentRange, String tag, InputStream body, Runnable release)
                throws Refused {
            Matcher range =
                    Pattern.compile("bytes (\\d{1,18})-\\d+/(\\d{1,18})").matcher(String.valueOf(contentRange));
            if (!range.matches()) {
                release.run();
                throw new Refused("the server's answer has no valid Content-Range");
            }
            return new Response(
                    new ObjectVersion(Long.parseLong(range.group(2)), tag, true),
                    Long.parseLong(range.group(1)),
                    body,
                    release);
        }

        /** No range of an empty object can be asked for. */
        static Response ofEmpty() {
            return new Response(new ObjectVersion(0, "empty", true), 0, InputStream.nullInputStream(), () -> {});
        }
    }

    /** Asking again would not help. */
    class Refused extends IOException {
        private static final long serialVersionUID = 1;

        Refused(String message) {
            super(message);
        }
    }

    /**
     * Asks for the bytes from {@code from} up to {@code to}, or with a {@code to} of 0 for all. The store may send all
     * in either case.
     *
     * @param tag that of the version that is wanted, or ""
     */
    Response get(long from, long to, String tag) throws IOException;

    /** For a status that is neither a success nor a redirect. */
    static IOException failureOf(int status, String said, String ifDenied) {
        String cause = "the server answers " + status + (said.isEmpty() ? "" : " (" + said + ")");
        return switch (status) {
            case 408, 425, 429, 500, 502, 503, 504 -> new IOException(cause);
            case 412 -> new RemoteObject.Changed("it was replaced or deleted");
            case 401, 403 -> new Refused(cause + "; " + ifDenied);
            case 404, 410 -> new Refused(cause + "; check the URL");
            default -> new Refused(cause);
        };
    }
}
