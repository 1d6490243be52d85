package io.paraload.format.internal.pgtext;

import io.paraload.format.internal.value.Fault;
import org.jspecify.annotations.Nullable;

/** Writes a value of the file again as PostgreSQL spells it. The result is valid until the next call. */
public abstract class Spelling {
    /** More than any spelling adds. */
    private static final int SLACK_BYTES = 32;

    private byte[] spelled = new byte[0];
    private int length;

    /** The text is UTF-8, with no blanks around it. */
    public final @Nullable Fault respell(byte[] bytes, int start, int end) {
        if (spelled.length < end - start + SLACK_BYTES) {
            spelled = new byte[end - start + 2 * SLACK_BYTES];
        }
        length = 0;
        return write(bytes, start, end);
    }

    abstract @Nullable Fault write(byte[] bytes, int start, int end);

    final void put(int character) {
        spelled[length++] = (byte) character;
    }

    final void put(byte[] bytes, int start, int end) {
        System.arraycopy(bytes, start, spelled, length, end - start);
        length += end - start;
    }

    final void putTwoDigits(int value) {
        put('0' + value / 10);
        put('0' + value % 10);
    }

    final void putDate(int year, int month, int day) {
        putTwoDigits(year / 100);
        putTwoDigits(year % 100);
        put('-');
        putTwoDigits(month);
        put('-');
        putTwoDigits(day);
    }

    public final byte[] bytes() {
        return spelled;
    }

    public final int length() {
        return length;
    }
}
