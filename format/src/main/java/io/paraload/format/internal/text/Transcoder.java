package io.paraload.format.internal.text;

import io.paraload.format.TextEncoding;

/** Checks text and gives it as UTF-8. The result is valid until the next {@link #read}. For one thread. */
public abstract class Transcoder {
    private byte[] utf8 = new byte[0];
    private int utf8Offset;
    private int utf8Length;
    private int inputEnd;
    private int characterCount;

    public static Transcoder from(TextEncoding encoding) {
        return encoding == TextEncoding.UTF_8 ? new Utf8Checker() : new JapaneseTranscoder(encoding);
    }

    /**
     * Reads whole characters of {@code bytes[start, end)}, as far as {@code limit} and {@code maxCharacters} allow.
     *
     * @return false at a NUL or a bad sequence, which then begins at {@link #inputEnd}
     */
    public abstract boolean read(byte[] bytes, int start, int end, int limit, int maxCharacters);

    final boolean succeed(byte[] result, int offset, int length, int readTo, int characters) {
        utf8 = result;
        utf8Offset = offset;
        utf8Length = length;
        inputEnd = readTo;
        characterCount = characters;
        return true;
    }

    final boolean failAt(int index) {
        inputEnd = index;
        return false;
    }

    public final byte[] utf8() {
        return utf8;
    }

    public final int utf8Offset() {
        return utf8Offset;
    }

    public final int utf8Length() {
        return utf8Length;
    }

    public final int inputEnd() {
        return inputEnd;
    }

    public final int characterCount() {
        return characterCount;
    }
}
