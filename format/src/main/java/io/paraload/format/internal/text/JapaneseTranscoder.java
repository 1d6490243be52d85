package io.paraload.format.internal.text;

import io.paraload.format.TextEncoding;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;

/** Shift JIS or EUC-JP to UTF-8, through a table that the JDK's decoder fills as characters turn up. */
final class JapaneseTranscoder extends Transcoder {
    private static final VarHandle INT = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int EUC_THREE_BYTE_PREFIX = 0x8F;
    private static final int MAX_UTF8_BYTES = 3;
    private static final int UNKNOWN = 0;
    private static final int INVALID = -1;

    // An entry holds the UTF-8 bytes below their count. Threads that race to fill one write the same int.
    private static final int[] SHIFT_JIS_TABLE = new int[1 << 16];
    private static final int[] EUC_TABLE = new int[1 << 16];

    private final boolean shiftJis;
    private final Charset charset;
    private final int[] table;
    private byte[] output = new byte[0];

    JapaneseTranscoder(TextEncoding encoding) {
        this.shiftJis = encoding == TextEncoding.SHIFT_JIS;
        this.charset = encoding.charset();
        this.table = shiftJis ? SHIFT_JIS_TABLE : EUC_TABLE;
    }

    static boolean isShiftJisFirstByte(int value) {
        return (value >= 0x81 && value <= 0x9F) || (value >= 0xE0 && value <= 0xFC);
    }

    @Override
    public boolean read(byte[] bytes, int start, int end, int limit, int maxCharacters) {
        int needed = (limit - start) * MAX_UTF8_BYTES + Integer.BYTES;
        if (output.length < needed) {
            output = new byte[Math.max(needed, output.length * 2)];
        }
        byte[] utf8 = output;
        int written = 0;
        int characters = 0;
        int index = start;
        while (index < limit && characters < maxCharacters) {
            if (bytes[index] > 0) {
                utf8[written++] = bytes[index++];
            } else {
                int length = sequenceLength(bytes[index] & 0xFF);
                int entry = index + length > end ? INVALID : lookUp(bytes, index, length);
                if (entry == INVALID) {
                    return failAt(index);
                }
                if (index + length > limit) {
                    break;
                }
                INT.set(utf8, written, entry);
                written += entry >>> 24;
                index += length;
            }
            characters++;
        }
        return succeed(utf8, 0, written, index, characters);
    }

    private int sequenceLength(int first) {
        if (shiftJis) {
            return isShiftJisFirstByte(first) ? 2 : 1;
        }
        return first == 0 ? 1 : first == EUC_THREE_BYTE_PREFIX ? 3 : 2;
    }

    private int lookUp(byte[] bytes, int index, int length) {
        int slot = bytes[index + length - 1] & 0xFF;
        if (length == 2) {
            slot |= (bytes[index] & 0xFF) << 8;
        } else if (length == 3) {
            int row = bytes[index + 1] & 0xFF;
            if (row < 0xA1) {
                return INVALID;
            }
            slot |= (row & 0x7F) << 8; // Two-byte sequences take only the slots with the high bit.
        }
        int entry = table[slot];
        if (entry == UNKNOWN) {
            entry = decode(bytes, index, length);
            table[slot] = entry;
        }
        return entry;
    }

    private int decode(byte[] bytes, int index, int length) {
        String text = new String(bytes, index, length, charset);
        if (text.length() != 1 || text.charAt(0) == '\uFFFD' || text.charAt(0) == 0) {
            return INVALID;
        }
        byte[] utf8 = text.getBytes(StandardCharsets.UTF_8);
        return (int) Bytes.word(utf8, 0) | utf8.length << 24;
    }
}
