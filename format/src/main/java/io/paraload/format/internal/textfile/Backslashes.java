package io.paraload.format.internal.textfile;

import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.text.Delimiter;

/** Tells the backslash escapes that PostgreSQL and MySQL write from backslashes that are text. */
public final class Backslashes {
    private static final long PATTERN = Bytes.repeat((byte) '\\');

    private Backslashes() {}

    /** Whether one of them writes this after a backslash, in place of a control character. */
    public static boolean isControlLetter(byte letter) {
        return letter == 'n' || letter == 't' || letter == 'r' || letter == 'b' || letter == 'f' || letter == 'v';
    }

    /** Whether the text has backslashes, and each could begin such an escape. JSON has escapes of its own, so there only doubled ones count. */
    static boolean areAllEscapes(byte[] bytes, int start, int end, Delimiter backslash, boolean isJson) {
        boolean found = false;
        for (int i = Bytes.indexOf(bytes, start, end, PATTERN);
                i < end;
                i = Bytes.indexOf(bytes, i + 1, end, PATTERN)) {
            if (backslash.isAt(bytes, start, i)) {
                if (++i < end && bytes[i] != '\\' && bytes[i] != '\n' && (isJson || !isControlLetter(bytes[i]))) {
                    return false;
                }
                found = true;
            }
        }
        return found;
    }
}
