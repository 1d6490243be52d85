package io.paraload.format.internal.mixed;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.format.TextEncoding;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.Syntax;
import io.paraload.format.internal.textfile.TextFormat;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What stands before each record of a mixed input on its way to a worker. It is the same for all records of a file, so a
 * worker needs no list of the files.
 *
 * <pre>
 * uint16 part | uint16 length | the supplied values, each after a tab, in COPY's text format and UTF-8
 * </pre>
 */
public final class Tag {
    public static final int MAX_VALUE_BYTES = Character.MAX_VALUE;

    static final int HEADER_BYTES = 2 * Character.BYTES;
    static final Syntax SYNTAX = Syntax.csv(TextEncoding.UTF_8, '\t').as(FileFormat.TEXT);

    private Tag() {}

    /** Throws {@link IllegalArgumentException} if the values take more than {@link #MAX_VALUE_BYTES}. */
    public static byte[] of(int part, List<@Nullable String> values) {
        StringBuilder line = new StringBuilder();
        for (String value : values) {
            line.append('\t').append(value == null ? TextFormat.NULL_MARK : escaped(value));
        }
        byte[] bytes = line.toString().getBytes(UTF_8);
        if (bytes.length > MAX_VALUE_BYTES) {
            throw new IllegalArgumentException("the values take " + bytes.length + " bytes");
        }
        return ByteBuffer.allocate(HEADER_BYTES + bytes.length)
                .putChar((char) part)
                .putChar((char) bytes.length)
                .put(bytes)
                .array();
    }

    private static String escaped(String value) {
        return value.replace("\\", "\\\\")
                .replace("\t", "\\t")
                .replace("\n", "\\n")
                .replace("\r", "\\r");
    }

    /** Of the tag that begins at {@code start}. */
    public static int partOf(byte[] bytes, int start) {
        return (bytes[start] & 0xFF) << Byte.SIZE | (bytes[start + 1] & 0xFF);
    }

    static int endOf(byte[] bytes, int start) {
        return start + HEADER_BYTES + partOf(bytes, start + Character.BYTES);
    }
}
