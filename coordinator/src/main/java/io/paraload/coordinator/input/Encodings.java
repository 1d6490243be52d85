package io.paraload.coordinator.input;

import io.paraload.coordinator.internal.charset.CharsetNames;
import io.paraload.format.internal.text.Bytes;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;

/** Finds an encoding by its name, and tells the forms of Unicode from a text's first bytes. */
public final class Encodings {
    private static final int MAX_JUDGED_BYTES = 16 << 10;

    /** A byte order mark. */
    record Mark(String charset, String hex) {
        int length() {
            return hex.length() / 2;
        }
    }

    private static final List<Mark> MARKS = List.of(
            new Mark("UTF-8", "efbbbf"),
            new Mark("UTF-32LE", "fffe0000"),
            new Mark("UTF-32BE", "0000feff"),
            new Mark("UTF-16LE", "fffe"),
            new Mark("UTF-16BE", "feff"));

    private Encodings() {}

    /** Takes Java's names and PostgreSQL's. */
    public static Optional<Charset> named(String name) {
        return CharsetNames.named(name);
    }

    static Optional<Mark> markOf(byte[] head) {
        String start = HexFormat.of().formatHex(head, 0, Math.min(head.length, 4));
        return MARKS.stream().filter(mark -> start.startsWith(mark.hex())).findFirst();
    }

    /** Every fourth byte is zero, and the one beside it is at most 0x10, as in no other text. */
    static Optional<Charset> utf32(byte[] head) {
        IntBuffer units = ByteBuffer.wrap(head, 0, Math.min(head.length, MAX_JUDGED_BYTES))
                .asIntBuffer();
        boolean big = units.remaining() > 1;
        boolean little = big;
        while (units.hasRemaining() && (big || little)) {
            int unit = units.get();
            big &= unit != 0 && Character.isValidCodePoint(unit);
            little &= unit != 0 && Character.isValidCodePoint(Integer.reverseBytes(unit));
        }
        return big || little ? Optional.of(Charset.forName(big ? "UTF-32BE" : "UTF-32LE")) : Optional.empty();
    }

    /** Whatever the language, separators and line ends are ASCII, each with a zero byte on the same side. */
    static Optional<Charset> utf16(byte[] head) {
        int judgedBytes = Math.min(head.length & ~1, MAX_JUDGED_BYTES);
        if (Bytes.indexOf(head, 0, judgedBytes, 0) == judgedBytes) {
            return Optional.empty();
        }
        int[] paired = new int[2];
        int syntaxCount = 0;
        for (int i = 0; i < judgedBytes; i++) {
            if (head[i] == '\n' || head[i] == '\r' || head[i] == ',' || head[i] == '\t' || head[i] == ';') {
                syntaxCount++;
                paired[i & 1] += head[i ^ 1] == 0 ? 1 : 0;
            }
        }
        if (Math.max(paired[0], paired[1]) < Math.max(2, syntaxCount * 0.7)) {
            return Optional.empty();
        }
        return Optional.of(paired[0] > paired[1] ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_16BE);
    }
}
