package io.paraload.format.internal.textfile;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.zip.CRC32;

/** Names the columns of a new table. A later load finds its columns by the same names, so the rules must not change. */
public final class SnakeCase {
    private static final int MAX_NAME_BYTES = 63;
    private static final Set<String> SYSTEM_COLUMNS = Set.of("tableoid", "xmin", "cmin", "xmax", "cmax", "ctid");

    /** As in orderId and HTTPStatus, but not in IDs. */
    private static final Pattern NEW_WORD =
            Pattern.compile("(?<=\\p{Ll})(?=\\p{Lu})|(?<=[\\p{Lu}\\p{N}])(?=\\p{Lu}\\p{Ll}{2})");

    private static final Pattern NOT_IN_WORD = Pattern.compile("[^\\p{L}\\p{M}\\p{N}]+");

    private static final int MARK_DIGITS = 6;
    private static final Pattern MARKED = Pattern.compile("_[0-9a-f]{" + MARK_DIGITS + "}$");

    private SnakeCase() {}

    /** A different name for each heading. One that has no letter or digit is named by its place. */
    public static List<String> namesFor(List<String> headings) {
        List<String> wanted = IntStream.range(0, headings.size())
                .mapToObj(place -> nameFor(headings.get(place), place))
                .toList();
        // A heading that is a name as it stands keeps it, wherever it comes.
        Set<String> own = new HashSet<>(wanted);
        own.retainAll(new HashSet<>(headings));
        Set<String> reserved = new HashSet<>(wanted);
        Set<String> taken = new HashSet<>();
        List<String> names = new ArrayList<>();
        for (int place = 0; place < wanted.size(); place++) {
            String base = wanted.get(place);
            String name = base;
            if ((own.contains(base) && !base.equals(headings.get(place))) || !taken.add(base)) {
                for (int number = 2; !reserved.add(name); number++) {
                    name = numbered(base, number);
                }
            }
            names.add(name);
        }
        return names;
    }

    public static String numbered(String name, int number) {
        return shortened(name, "_" + number);
    }

    /** For a heading that stands by itself, such as a key. */
    public static String nameFor(String heading) {
        return nameFor(heading, 0);
    }

    /** For a key whose plain name is another's. Keys come in any order, so a checksum of the spelling tells them apart, and not a count. */
    public static String markedNameFor(String key) {
        CRC32 checksum = new CRC32();
        checksum.update(key.getBytes(UTF_8));
        return shortened(nameFor(key), "_" + HexFormat.of().toHexDigits(checksum.getValue(), MARK_DIGITS));
    }

    static boolean mayBeMarked(String name) {
        return MARKED.matcher(name).find();
    }

    private static String nameFor(String heading, int place) {
        String words = NEW_WORD.matcher(Normalizer.normalize(heading, Normalizer.Form.NFKC))
                .replaceAll("_")
                .toLowerCase(Locale.ROOT);
        String name = NOT_IN_WORD.matcher(words).replaceAll("_").replaceAll("^_|_$", "");
        if (name.isEmpty()) {
            return "column_" + (place + 1);
        }
        boolean leads = heading.startsWith("_") || Character.isDigit(name.codePointAt(0));
        return shortened((leads ? "_" : "") + name, !leads && SYSTEM_COLUMNS.contains(name) ? "_" : "");
    }

    private static String shortened(String name, String suffix) {
        int end = Math.min(name.length(), MAX_NAME_BYTES);
        while ((end < name.length() && Character.isLowSurrogate(name.charAt(end)))
                || name.substring(0, end).getBytes(UTF_8).length + suffix.length() > MAX_NAME_BYTES) {
            end--;
        }
        return name.substring(0, end) + suffix;
    }
}
