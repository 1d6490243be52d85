package io.paraload.cli.internal;

import io.paraload.cli.Refusal;
import io.paraload.cli.UserText;
import io.paraload.format.TextEncoding;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The command line's bytes, which Java has decoded by the locale. A scheduler gives none, whatever its scripts are written in. */
public final class RawArguments {
    private static final Path COMMAND_LINE = Path.of("/proc/self/cmdline");
    private static final int MAX_MEBIBYTES = 64;

    private RawArguments() {}

    /** The values of a repeated short option, read as {@link UserText} reads a file unless the user's locale could read them. */
    public static List<String> decode(String option, List<String> values, TextEncoding cluster)
            throws IOException, Refusal {
        if (values.stream().allMatch(value -> value.chars().allMatch(character -> character < 0x80))) {
            return values;
        }
        // The launcher sets this one where there is no locale.
        boolean hasLocale = !"C.UTF-8".equals(System.getenv("LC_ALL"));
        Charset local = Charset.forName(System.getProperty("native.encoding"));
        List<byte[]> raw = rawValues(option);
        List<String> decoded = new ArrayList<>();
        for (String value : values) {
            byte[] bytes = takeFirst(raw, value, local);
            boolean isDamaged = value.indexOf('\uFFFD') >= 0;
            if (bytes.length == 0 && isDamaged) {
                throw new Refusal("the value of " + option + " is not in the locale's encoding; use standard input");
            }
            decoded.add(
                    bytes.length == 0 || (hasLocale && !isDamaged)
                            ? value
                            : UserText.read(
                                    new ByteArrayInputStream(bytes), "the value of " + option, cluster, MAX_MEBIBYTES));
        }
        return decoded;
    }

    /** Whether the locale could not read one of them. */
    public static boolean areDamaged(String[] arguments) {
        for (String argument : arguments) {
            if (argument.indexOf('\uFFFD') >= 0) {
                return true;
            }
        }
        return false;
    }

    /** Those that the locale could not read are read in the cluster's encoding, if they are in it. */
    public static String[] repair(String[] arguments, TextEncoding cluster) throws IOException {
        Charset local = Charset.forName(System.getProperty("native.encoding"));
        List<byte[]> raw = new ArrayList<>();
        words().forEach(word -> raw.add(word.getBytes(StandardCharsets.ISO_8859_1)));
        String[] repaired = arguments.clone();
        for (int i = 0; i < arguments.length; i++) {
            byte[] bytes = arguments[i].indexOf('\uFFFD') < 0 ? new byte[0] : takeFirst(raw, arguments[i], local);
            String text = new String(bytes, cluster.charset());
            boolean wasMeant = Arrays.equals(bytes, arguments[i].getBytes(local));
            if (!text.isEmpty() && !wasMeant && text.indexOf('\uFFFD') < 0) {
                repaired[i] = text;
            }
        }
        return repaired;
    }

    /** Each character stands for a byte. */
    private static List<String> words() throws IOException {
        return Files.isReadable(COMMAND_LINE)
                ? List.of(Files.readString(COMMAND_LINE, StandardCharsets.ISO_8859_1)
                        .split("\0", -1))
                : List.of();
    }

    /** Empty if none gives that value. */
    private static byte[] takeFirst(List<byte[]> raw, String value, Charset local) {
        for (int i = 0; i < raw.size(); i++) {
            if (new String(raw.get(i), local).equals(value)) {
                return raw.remove(i);
            }
        }
        return new byte[0];
    }

    private static List<byte[]> rawValues(String option) throws IOException {
        List<byte[]> values = new ArrayList<>();
        String previous = "";
        for (String word : words()) {
            if (previous.equals(option) || (word.startsWith(option) && !word.equals(option))) {
                String value = previous.equals(option) ? word : word.replaceFirst("^..=?", "");
                values.add(value.getBytes(StandardCharsets.ISO_8859_1));
            }
            previous = word;
        }
        return values;
    }
}
