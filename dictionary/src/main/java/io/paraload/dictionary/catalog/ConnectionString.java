package io.paraload.dictionary.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** libpq's two ways to write connection parameters: a URL, or {@code keyword=value} pairs. No message quotes a value. */
final class ConnectionString {
    private static final Pattern URL = Pattern.compile(
            "(?s)(?:jdbc:)?postgres(?:ql)?://(?:([^:@/]*)(?::([^/]*))?@)?([^/?]*)(?:/([^?]*))?(?:\\?(.*))?");
    private static final Pattern HOST = Pattern.compile("(?:\\[([^\\]]*)]|([^:]*))(?::(\\d*))?");
    private static final Pattern PAIR =
            Pattern.compile("(?s)\\G\\s*(\\w+)\\s*=\\s*(?:'((?:[^'\\\\]++|\\\\.)*+)'|((?:[^\\s\\\\]++|\\\\.)*+))\\s*");
    private static final String FORM =
            "--db takes postgresql://user@host:port/database, libpq's keyword=value pairs, or a database's name";

    private ConnectionString() {}

    /** Empty values are left out. */
    static Map<String, String> parse(String text) {
        Matcher url = URL.matcher(text);
        Map<String, String> parameters = new HashMap<>();
        if (url.matches()) {
            readUrl(url, parameters);
        } else if (text.matches("(?s)[\\w:+]*://.*")) {
            throw new IllegalArgumentException(FORM);
        } else if (text.contains("=")) {
            readPairs(text, parameters);
        } else {
            parameters.put("dbname", text);
        }
        parameters.values().removeIf(String::isEmpty);
        return parameters;
    }

    private static void readUrl(Matcher url, Map<String, String> parameters) {
        List<String> hosts = new ArrayList<>();
        List<String> ports = new ArrayList<>();
        for (String address : url.group(3).split(",", -1)) {
            Matcher host = HOST.matcher(address);
            if (!host.matches()) {
                throw new IllegalArgumentException(
                        FORM + "; the port is a number, and a / in a password is written %2F");
            }
            hosts.add(decode(host.group(1) != null ? host.group(1) : host.group(2)));
            ports.add(decode(host.group(3)));
        }
        parameters.put("user", decode(url.group(1)));
        parameters.put("password", decode(url.group(2)));
        parameters.put("host", String.join(",", hosts));
        parameters.put("port", ports.stream().allMatch(String::isEmpty) ? "" : String.join(",", ports));
        parameters.put("dbname", decode(url.group(4)));
        for (String pair : Objects.requireNonNullElse(url.group(5), "").split("&", -1)) {
            String[] parts = pair.split("=", 2);
            if (parts.length == 2) {
                parameters.put(decode(parts[0]), decode(parts[1]));
            } else if (!pair.isEmpty()) {
                throw new IllegalArgumentException("a parameter in the URL of --db has no =");
            }
        }
    }

    private static String decode(@Nullable String part) {
        try {
            return part == null ? "" : URLDecoder.decode(part.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException malformed) {
            throw new IllegalArgumentException("a % in the URL of --db must be written %25");
        }
    }

    private static void readPairs(String text, Map<String, String> parameters) {
        Matcher pair = PAIR.matcher(text);
        int end = 0;
        while (pair.find()) {
            parameters.put(
                    pair.group(1),
                    (pair.group(2) != null ? pair.group(2) : pair.group(3)).replaceAll("(?s)\\\\(.)", "$1"));
            end = pair.end();
        }
        if (end < text.length()) {
            throw new IllegalArgumentException(FORM);
        }
    }
}
