package io.paraload.format.internal.value;

import io.paraload.format.RowWriter;
import org.jspecify.annotations.Nullable;

final class UuidConverter extends ValueConverter {
    private static final int LENGTH = 36;
    private static final long HYPHEN_POSITIONS = 1L << 8 | 1L << 13 | 1L << 18 | 1L << 23;

    @Override
    @Nullable
    public Fault convert(byte[] bytes, int start, int end, RowWriter out) {
        if (end - start != LENGTH) {
            return Fault.NOT_A_UUID;
        }
        long high = 0;
        long low = 0;
        for (int i = 0; i < LENGTH; i++) {
            int character = bytes[start + i] & 0xFF;
            int digit = Character.digit(character, 16);
            boolean hyphenDue = (HYPHEN_POSITIONS >>> i & 1) == 1;
            if (hyphenDue ? character != '-' : digit < 0) {
                return Fault.NOT_A_UUID;
            }
            if (!hyphenDue) {
                high = high << 4 | low >>> 60;
                low = low << 4 | digit;
            }
        }
        out.writeUuid(high, low);
        return null;
    }
}
