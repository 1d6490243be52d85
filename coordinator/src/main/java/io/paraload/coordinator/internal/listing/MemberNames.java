package io.paraload.coordinator.internal.listing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the names in an archive. They are only ever shown and sorted: no file is made or opened by one.
 *
 * @param encoding that of the load, if the user has named it
 */
record MemberNames(@Nullable Charset encoding) {
    private static final int MAX_BYTES = 4096;
    private static final Pattern CONTROL = Pattern.compile("\\p{Cc}");

    /** In UTF-8 where that is valid, or else in the load's encoding, or else in {@code usual}. */
    String decode(byte[] name, Charset usual) throws IOException {
        if (name.length > MAX_BYTES) {
            throw new IOException("the name of a file in it is longer than " + MAX_BYTES + " bytes");
        }
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(name)).toString();
        } catch (CharacterCodingException notUtf8) {
            boolean suits = encoding != null
                    && !encoding.equals(UTF_8)
                    && encoding.canEncode()
                    && Arrays.equals("/".getBytes(encoding), new byte[] {'/'});
            return new String(name, suits ? encoding : usual);
        }
    }

    /** Without a leading slash or any {@code ./}, and with control characters as {@code %0A}, which cannot harm a terminal. */
    static String tidy(String name) {
        String path = Stream.of(name.split("/"))
                .filter(part -> !part.isEmpty() && !part.equals("."))
                .collect(joining("/"));
        return CONTROL.matcher(path)
                .replaceAll(found ->
                        String.format(Locale.ROOT, "%%%02X", (int) found.group().charAt(0)));
    }
}
