package io.paraload.coordinator.internal.sample;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.paraload.coordinator.split.InputException;
import io.paraload.format.TextEncoding;
import io.paraload.format.internal.text.Bytes;

/**
 * The head of a file, unpacked and in an encoding that the decoders read.
 *
 * @param name for messages
 * @param isWhole whether it is all of the file
 * @param isRecoded whether the file has other bytes, in another encoding
 */
@SuppressWarnings("ArrayRecordComponent") // Samples are never compared.
public record Sample(String name, byte[] bytes, boolean isWhole, TextEncoding encoding, boolean isRecoded) {
    private static final int MAX_SHOWN_CHARACTERS = 60;

    public boolean has(char character) {
        return indexOf(character, 0) < bytes().length;
    }

    /** The sample's length if there is none. */
    public int indexOf(char character, int from) {
        return Bytes.indexOfDistant(bytes(), from, bytes().length, Bytes.repeat((byte) character));
    }

    /** Its first bytes, each as a character. */
    public String start(int byteCount) {
        return new String(bytes(), 0, Math.min(bytes().length, byteCount), ISO_8859_1);
    }

    public InputException refusal(int line, String cause) {
        return new InputException(name + ", line " + line + ": " + cause);
    }

    /** For a message: in single quotes, on one line, and shortened. */
    public static String quoted(String text) {
        String shown = text.length() > MAX_SHOWN_CHARACTERS ? text.substring(0, MAX_SHOWN_CHARACTERS) + "..." : text;
        return "'"
                + shown.replace("\t", "<tab>")
                        .replace("\r", "<CR>")
                        .replace("\n", "<line end>")
                        .replaceAll("\\p{Cc}", " ")
                + "'";
    }
}
