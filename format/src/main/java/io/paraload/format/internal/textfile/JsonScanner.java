package io.paraload.format.internal.textfile;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.format.internal.text.ByteSink;
import io.paraload.format.internal.text.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * Steps through the members of one JSON object, and checks all of its syntax on the way. The text is UTF-8. As Python
 * writes them, NaN and Infinity are numbers. For one thread.
 */
public final class JsonScanner {
    /** Of objects and arrays within one value. The server's own parser stops not far beyond it, at its default stack size. */
    public static final int MAX_DEPTH = 1000;

    static final int BAD = -1;

    private static final long QUOTES = Bytes.repeat((byte) '"');
    private static final long BACKSLASHES = Bytes.repeat((byte) '\\');
    private static final long SPACES = Bytes.repeat((byte) ' ');
    private static final String[] WORDS = {"null", "true", "false", "NaN", "Infinity", "-Infinity"};

    private final byte[] closers = new byte[MAX_DEPTH];
    private byte[] bytes = new byte[0];
    private int start;
    private int end;
    private int position;
    private int keyStart;
    private int keyEnd;
    private int valueStart;
    private boolean first;
    private boolean escaped;
    private int errorIndex;
    private @Nullable String error;

    /** False if the text does not begin as an object. */
    public boolean open(byte[] text, int from, int to) {
        reset(text, from, to);
        int brace = skipSpace(Bytes.skipByteOrderMark(text, from, to));
        position = at(brace) == '{' ? brace + 1 : fail(brace, "a line must hold one object, in { and }");
        first = true;
        return position != BAD;
    }

    void reset(byte[] text, int from, int to) {
        bytes = text;
        start = from;
        end = to;
        error = null;
    }

    /** Moves to the next member. False if there is none, or at an {@link #error}. */
    public boolean next() {
        int index = skipSpace(position);
        if (at(index) == '}') {
            index = skipSpace(index + 1);
            if (index < end) {
                fail(index, "text follows the end of the object");
            }
            return false;
        }
        if (!first && at(index++) != ',') {
            fail(index - 1, "a comma or } is missing");
            return false;
        }
        first = false;
        keyStart = skipSpace(index) + 1;
        valueStart = skipKey(keyStart - 1);
        int ownKeyEnd = keyEnd;
        position = valueStart == BAD ? BAD : skipValue(valueStart);
        keyEnd = ownKeyEnd;
        return position != BAD;
    }

    /** Whether the text is one whole value. */
    public boolean isValue(byte[] text, int from, int to) {
        reset(text, from, to);
        int index = skipValue(skipSpace(from));
        return index != BAD && skipSpace(index) == to;
    }

    /** Returns where the value after the key and its colon begins. */
    private int skipKey(int quote) {
        int index = at(quote) == '"' ? skipString(quote + 1) : fail(quote, "a key in double quotes is missing");
        if (index == BAD) {
            return BAD;
        }
        keyEnd = index - 1;
        index = skipSpace(index);
        return at(index) == ':' ? skipSpace(index + 1) : fail(index, "a colon is missing");
    }

    /** Returns where the value ends. It loops, so that no depth can overflow the stack. */
    int skipValue(int from) {
        int depth = 0;
        int index = from;
        while (index != BAD) {
            int opener = at(index);
            if (opener == '{' || opener == '[') {
                if (depth == MAX_DEPTH) {
                    return fail(index, "objects and arrays are nested deeper than the limit of " + MAX_DEPTH);
                }
                closers[depth++] = (byte) (opener + 2);
                index = skipSpace(index + 1);
                if (at(index) != opener + 2) {
                    index = opener == '{' ? skipKey(index) : index;
                    continue;
                }
            } else {
                index = opener == '"' ? skipString(index + 1) : skipBare(index);
            }
            while (index != BAD && depth > 0 && at(skipSpace(index)) == closers[depth - 1]) {
                index = skipSpace(index) + 1;
                depth--;
            }
            if (index == BAD || depth == 0) {
                return index;
            }
            index = skipSpace(index);
            if (at(index) != ',') {
                return fail(index, "a comma or a closing bracket is missing");
            }
            index = closers[depth - 1] == '}' ? skipKey(skipSpace(index + 1)) : skipSpace(index + 1);
        }
        return BAD;
    }

    private int skipString(int from) {
        escaped = false;
        int index = from;
        while (index < end) {
            long word = Bytes.word(bytes, index);
            long controls = (word - SPACES) & ~word & Bytes.HIGH_BITS;
            long marks = Bytes.firstMatch(word, QUOTES) | Bytes.firstMatch(word, BACKSLASHES) | controls;
            index += Bytes.firstMarked(marks);
            if (marks == 0 || index >= end) {
                continue;
            }
            if (bytes[index] == '"') {
                return index + 1;
            }
            if (bytes[index] != '\\') {
                return fail(index, "a string holds a control character that is not escaped");
            }
            if (at(index + 1) == 'u'
                    ? JsonStrings.codeUnit(bytes, index + 2, end) < 0
                    : "\"\\/bfnrt".indexOf(at(index + 1)) < 0) {
                return fail(index, "a backslash begins no escape");
            }
            escaped = true;
            index += 2;
        }
        return fail(end, "a string is not closed");
    }

    private int skipBare(int from) {
        int firstDigit = at(from) == '-' ? from + 1 : from;
        int index = at(firstDigit) == '0' ? firstDigit + 1 : Bytes.skipDigits(bytes, firstDigit, end);
        if (index == firstDigit) {
            return skipWord(from);
        }
        if (at(index) == '.') {
            index = skipSomeDigits(index + 1);
        }
        if (index != BAD && (at(index) | 0x20) == 'e') {
            index = skipSomeDigits(Bytes.skipSign(bytes, index + 1, end));
        }
        return index;
    }

    private int skipSomeDigits(int from) {
        int index = Bytes.skipDigits(bytes, from, end);
        return index > from ? index : fail(from, "a digit is missing");
    }

    private int skipWord(int from) {
        for (String word : WORDS) {
            int length = 0;
            while (length < word.length() && at(from + length) == word.charAt(length)) {
                length++;
            }
            if (length == word.length()) {
                return from + length;
            }
        }
        return fail(from, "a value is missing");
    }

    int skipSpace(int from) {
        int index = from;
        while (index < end
                && bytes[index] <= ' '
                && (bytes[index] == ' ' || bytes[index] == '\n' || bytes[index] == '\r' || bytes[index] == '\t')) {
            index++;
        }
        return index;
    }

    private int at(int index) {
        return index < end ? bytes[index] : 0;
    }

    private int fail(int index, String cause) {
        errorIndex = Math.min(index, end);
        error = cause;
        return BAD;
    }

    public boolean hasError() {
        return error != null;
    }

    public String error() {
        return "at byte " + (errorIndex - start + 1) + ", " + error;
    }

    /** Of the key as it is written, without its quotes. */
    int keyStart() {
        return keyStart;
    }

    int keyEnd() {
        return keyEnd;
    }

    public String key() {
        ByteSink key = new ByteSink();
        JsonStrings.unescape(bytes, keyStart, keyEnd, key);
        return new String(key.bytes(), 0, key.length(), UTF_8);
    }

    /** Of the value as it is written. */
    int valueStart() {
        return valueStart;
    }

    int valueEnd() {
        return position;
    }

    /** Whether the value, if it is a string, has escapes. */
    boolean isEscaped() {
        return escaped;
    }
}
