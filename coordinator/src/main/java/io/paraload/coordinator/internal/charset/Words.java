package io.paraload.coordinator.internal.charset;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Finds the words that have bytes beyond ASCII, before the encoding is known. A word begins and ends between two
 * characters in every encoding that is detected.
 */
final class Words {
    /** A longer run is cut, and so may end within a character. */
    static final int MAX_RUN_BYTES = 16 << 10;

    private static final long HIGH_BITS = 0x8080808080808080L;
    private static final int MAX_LEADING_LETTERS = 24;
    private static final int MAX_WORD_BYTES = 120;
    /** More would only slow the start. */
    private static final int MAX_JUDGED_BYTES = 600;

    /**
     * @param cut whether it goes on, so that its last character may be incomplete
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
    record Word(byte[] bytes, long line, boolean cut) {
        boolean isUtf8() {
            return Utf8.isWellFormed(bytes, 0, bytes.length);
        }
    }

    private final byte[] bytes;
    private final ByteBuffer longs;
    private final int limit;
    private int start;
    private int end;
    private int countedTo;
    private long line;

    /** {@code line} is that of the byte at {@code from}. */
    Words(byte[] bytes, int from, int limit, long line) {
        this.bytes = bytes;
        this.longs = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        this.limit = limit;
        this.end = from;
        this.countedTo = from;
        this.line = line;
    }

    /** Moves to the next word whose first byte beyond ASCII is before {@code stop}. */
    boolean next(int stop) {
        byte[] text = bytes;
        int i = end;
        while (i + Long.BYTES <= stop && (longs.getLong(i) & HIGH_BITS) == 0) {
            i += Long.BYTES;
        }
        while (i < stop && text[i] >= 0) {
            i++;
        }
        if (i >= stop) {
            return false;
        }
        start = leadingLetters(i);
        int last = Math.min(limit, i + MAX_RUN_BYTES);
        for (i++; i < last; i++) {
            byte value = text[i];
            if (value >= 0 && !Language.isAsciiLetter(value)) {
                if (text[i - 1] < 0 && isFourByteCode(i)) {
                    i += 2;
                } else {
                    // It may be the second half of a character, as \ and | can be.
                    i += text[i - 1] < 0 && value >= '@' ? 1 : 0;
                    break;
                }
            }
        }
        end = i;
        return true;
    }

    /** GB18030 has digits as the second and fourth byte. */
    private boolean isFourByteCode(int second) {
        return second + 2 < limit && isDigit(bytes[second]) && bytes[second + 1] < 0 && isDigit(bytes[second + 2]);
    }

    private static boolean isDigit(byte value) {
        return value >= '0' && value <= '9';
    }

    /** Where the letters before {@code position} begin, but not within the word that was found last. */
    int leadingLetters(int position) {
        int first = Math.max(position, end);
        while (first > Math.max(end, position - MAX_LEADING_LETTERS) && Language.isAsciiLetter(bytes[first - 1])) {
            first--;
        }
        return first;
    }

    int start() {
        return start;
    }

    int end() {
        return end;
    }

    /** Positions must not decrease. A line ends in LF, CRLF or CR. */
    long lineAt(int position) {
        byte[] text = bytes;
        int count = 0;
        int i = countedTo;
        for (; i + Long.BYTES < position; i += Long.BYTES) {
            long eight = longs.getLong(i);
            count +=
                    Long.bitCount(matches(eight, '\n') | (matches(eight, '\r') & ~matches(longs.getLong(i + 1), '\n')));
        }
        for (; i < position; i++) {
            if (text[i] == '\n' || (text[i] == '\r' && (i + 1 == limit || text[i + 1] != '\n'))) {
                count++;
            }
        }
        countedTo = position;
        line += count;
        return line;
    }

    /** The high bit of each of the eight bytes that is {@code wanted}. */
    private static long matches(long eight, char wanted) {
        long difference = eight ^ (wanted * 0x0101010101010101L);
        return ~(((difference & ~HIGH_BITS) + ~HIGH_BITS) | difference) & HIGH_BITS;
    }

    Word word() {
        int last = Math.min(end, start + MAX_WORD_BYTES);
        for (int i = 0; i < 3 && last < end && Utf8.isContinuation(bytes[last]); i++) {
            last--;
        }
        return new Word(Arrays.copyOfRange(bytes, start, last), lineAt(start), last < end);
    }

    /** The first different words, out of the first {@code maxCount}. A word that is repeated is no new evidence. */
    List<Word> distinct(int stop, int maxCount) {
        List<Word> words = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        int judgedBytes = 0;
        for (int count = 0; count < maxCount && judgedBytes < MAX_JUDGED_BYTES && next(stop); count++) {
            if (seen.add(new String(bytes, start, end - start, ISO_8859_1))) {
                Word word = word();
                words.add(word);
                judgedBytes += word.bytes().length;
            }
        }
        return words;
    }
}
