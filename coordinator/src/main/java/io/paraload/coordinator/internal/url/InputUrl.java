package io.paraload.coordinator.internal.url;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The URL of an input file, or a prefix of such URLs. {@link #toString} leaves out the login and the query, which may
 * be secret.
 *
 * @param host a bucket's name for S3
 * @param port the scheme's own if none was given, and 0 for S3
 * @param path begins with a slash; percent-encoded for HTTP, and as it is for S3
 * @param query with its question mark, or ""
 * @param login {@code user:password} as it was written, or ""
 */
public record InputUrl(String scheme, String host, int port, String path, String query, String login) {
    public static final String PREFIX_RULE =
            "takes URLs such as s3://bucket/folder/ or https://host/folder/, without a login or a query";

    private static final Pattern START = Pattern.compile("(?is)(https?|s3)://.*");
    private static final Pattern S3 = Pattern.compile("(?is)s3://([\\w.-]+)(/.*)?");
    private static final Pattern HTTP = Pattern.compile(
            "(?is)(https?)://(?:([^/?#]*)@)?([\\w.-]+|\\[[\\p{XDigit}:.]+])(?::(\\d{1,5}))?(/[^?#]*)?(\\?[^#]*)?(?:#.*)?");
    private static final Pattern UNSAFE = Pattern.compile("%(?!\\p{XDigit}{2})|[^\\w%!$&'()*+,./:;=?@~-]");

    /** What a server might take for a step out of a folder, once it has decoded the path once or twice. */
    private static final Pattern ESCAPE =
            Pattern.compile("(?is).*((/|%(25)*2f)(\\.|%(25)*2e){2}(/|%|;|$)|\\\\|%(25)*5c).*");

    public static boolean isOne(String text) {
        return START.matcher(text).matches();
    }

    /** Whether it may stand among those that a worker is allowed to read. */
    public static boolean isPrefix(String text) {
        try {
            InputUrl url = parse(text);
            return url.login.isEmpty() && url.query.isEmpty();
        } catch (IllegalArgumentException mistake) {
            return false;
        }
    }

    /** The exception's message does not quote the text. */
    public static InputUrl parse(String text) {
        Matcher s3 = S3.matcher(text);
        if (s3.matches()) {
            return new InputUrl("s3", s3.group(1), 0, Objects.requireNonNullElse(s3.group(2), "/"), "", "");
        }
        Matcher http = HTTP.matcher(text);
        if (!http.matches() || (http.group(4) != null && Integer.parseInt(http.group(4)) > Character.MAX_VALUE)) {
            throw new IllegalArgumentException("a URL must have the form https://host/path or s3://bucket/key");
        }
        String scheme = http.group(1).toLowerCase(Locale.ROOT);
        return new InputUrl(
                scheme,
                http.group(3).toLowerCase(Locale.ROOT),
                http.group(4) == null ? usualPort(scheme) : Integer.parseInt(http.group(4)),
                encode(Objects.requireNonNullElse(http.group(5), "/")),
                encode(Objects.requireNonNullElse(http.group(6), "")),
                Objects.requireNonNullElse(http.group(2), ""));
    }

    private static int usualPort(String scheme) {
        return scheme.equals("s3") ? 0 : scheme.equals("https") ? 443 : 80;
    }

    /** As a browser does with what is typed. */
    private static String encode(String text) {
        return UNSAFE.matcher(text)
                .replaceAll(found -> HexFormat.of()
                        .withPrefix("%")
                        .withUpperCase()
                        .formatHex(found.group().getBytes(UTF_8)));
    }

    public InputUrl withPath(String other) {
        return new InputUrl(scheme, host, port, other, query, login);
    }

    public boolean isS3() {
        return scheme.equals("s3");
    }

    /** The login as HTTP sends it. */
    byte[] decodedLogin() {
        String whole = login.contains(":") ? login : login + ":";
        return URLDecoder.decode(encode(whole).replace("+", "%2B"), UTF_8).getBytes(UTF_8);
    }

    /** Where a redirect leads. The login goes along only to the same server. */
    InputUrl resolve(String location) throws URISyntaxException {
        String target = isOne(location)
                ? location
                : location.startsWith("?")
                        ? origin() + path + location
                        : new URI(origin() + path)
                                .resolve(new URI(encode(location.replaceFirst("#.*", ""))))
                                .toString();
        InputUrl next = parse(target);
        return next.origin().equals(origin()) ? new InputUrl(scheme, host, port, next.path, next.query, login) : next;
    }

    /** Whether it is that URL, or lies in that folder. */
    public boolean isWithin(InputUrl prefix) {
        return origin().equals(prefix.origin())
                && (path.equals(prefix.path) || path.startsWith(prefix.path.replaceFirst("/?$", "/")))
                && !ESCAPE.matcher(path).matches();
    }

    private String origin() {
        return scheme + "://" + host + (port == usualPort(scheme) ? "" : ":" + port);
    }

    /** With the query, and so never for a message. */
    public String withoutLogin() {
        return origin() + path + query;
    }

    @Override
    public String toString() {
        return origin() + path + (query.isEmpty() ? "" : "?...");
    }
}
