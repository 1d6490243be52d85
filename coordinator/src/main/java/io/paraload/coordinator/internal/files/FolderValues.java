package io.paraload.coordinator.internal.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.coordinator.internal.url.MemberPath;
import io.paraload.coordinator.internal.url.UrlPath;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the names of Hive-style folders, such as {@code day=2025-01-31/}. */
public final class FolderValues {
    /** The value that Hive and Spark write for null. */
    public static final String NULL = "__HIVE_DEFAULT_PARTITION__";

    private static final Pattern FOLDER = Pattern.compile("(?<![^/])([^/=]++)=([^/]*+)/");
    private static final Pattern ESCAPES = Pattern.compile("(?:%\\p{XDigit}{2})++");

    private FolderValues() {}

    /** By their keys, from the outermost folder in. Of two with one key, the inner one counts. */
    public static Map<String, String> of(Path file) {
        if (file instanceof MemberPath member) {
            return add(of(member.archive()), member.within(), false); // The archive is no folder.
        }
        String name = file.toString();
        return add(
                new LinkedHashMap<>(), name, InputFiles.originOf(file) instanceof UrlPath && !name.startsWith("s3:"));
    }

    private static Map<String, String> add(Map<String, String> values, String name, boolean isEncoded) {
        for (Matcher folder = FOLDER.matcher(isEncoded ? name.replaceAll("(?i)%3D", "=") : name); folder.find(); ) {
            values.put(decode(folder.group(1), isEncoded), decode(folder.group(2), isEncoded));
        }
        return values;
    }

    /** HTTP encodes the percent signs of Hive's escapes once more. */
    private static String decode(String text, boolean twice) {
        String once = ESCAPES.matcher(text).replaceAll(FolderValues::decode);
        return twice ? decode(once, false) : once;
    }

    /** What is not UTF-8 was no escape, as in {@code 100%ff}. */
    private static String decode(MatchResult escapes) {
        String text = URLDecoder.decode(escapes.group(), UTF_8);
        return Matcher.quoteReplacement(text.contains("\uFFFD") ? escapes.group() : text);
    }
}
