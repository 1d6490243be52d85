package io.paraload.format.internal.text;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Searches of a byte range, eight bytes a step. A step may look past the end of the range, never past the end of the
 * array, and what it finds there is ignored.
 */
public final class Bytes {
    public static final long ONES = 0x0101010101010101L;
    public static final long HIGH_BITS = 0x8080808080808080L;
    private static final long LOW_BITS = ~HIGH_BITS;
    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private Bytes() {}

    /** The eight bytes at {@code index}, the first in the lowest bits, with zeros for any past the array's end. */
    public static long word(byte[] bytes, int index) {
        return index <= bytes.length - Long.BYTES ? (long) WORD.get(bytes, index) : lastWord(bytes, index);
    }

    private static long lastWord(byte[] bytes, int index) {
        long word = 0;
        for (int i = bytes.length - 1; i >= index; i--) {
            word = word << 8 | (bytes[i] & 0xFF);
        }
        return word;
    }

    public static long repeat(byte value) {
        return (value & 0xFFL) * ONES;
    }

    /** Sets the high bit of the first byte that matches. A borrow may set later ones too. */
    public static long firstMatch(long word, long pattern) {
        long difference = word ^ pattern;
        return (difference - ONES) & ~difference & HIGH_BITS;
    }

    /** Sets the high bit of exactly the bytes that match. */
    static long allMatches(long word, long pattern) {
        long difference = word ^ pattern;
        return ~(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS);
    }

    public static int firstMarked(long marks) {
        return Long.numberOfTrailingZeros(marks) >>> 3;
    }

    /** The first index of the repeated byte, or {@code end}. */
    public static int indexOf(byte[] bytes, int start, int end, long pattern) {
        int index = start;
        while (index < end) {
            long marks = firstMatch(word(bytes, index), pattern);
            if (marks != 0) {
                return Math.min(index + firstMarked(marks), end);
            }
            index += Long.BYTES;
        }
        return end;
    }

    /** As {@link #indexOf}, for a byte that is many words away: four words share a branch. */
    public static int indexOfDistant(byte[] bytes, int start, int end, long pattern) {
        int index = start;
        int lastStep = Math.min(end, bytes.length - 4 * Long.BYTES);
        while (index < lastStep) {
            long first = firstMatch((long) WORD.get(bytes, index), pattern);
            long second = firstMatch((long) WORD.get(bytes, index + Long.BYTES), pattern);
            long third = firstMatch((long) WORD.get(bytes, index + 2 * Long.BYTES), pattern);
            long fourth = firstMatch((long) WORD.get(bytes, index + 3 * Long.BYTES), pattern);
            if ((first | second | third | fourth) != 0) {
                return Math.min(index + markedOr(first, markedOr(second, markedOr(third, firstMarked(fourth)))), end);
            }
            index += 4 * Long.BYTES;
        }
        return indexOf(bytes, index, end, pattern);
    }

    /** The first marked byte, or if there is none, the byte at that offset in what follows the word. */
    private static int markedOr(long marks, int laterOffset) {
        int offset = firstMarked(marks);
        return offset + (laterOffset & -(offset >>> 3));
    }

    /** The first index of either repeated byte, or {@code end}. */
    public static int indexOfEither(byte[] bytes, int start, int end, long pattern, long otherPattern) {
        int index = start;
        while (index < end) {
            long word = word(bytes, index);
            long marks = firstMatch(word, pattern) | firstMatch(word, otherPattern);
            if (marks != 0) {
                return Math.min(index + firstMarked(marks), end);
            }
            index += Long.BYTES;
        }
        return end;
    }

    /** The first index of any of three repeated bytes, or {@code end}. */
    public static int indexOfAny(byte[] bytes, int start, int end, long first, long second, long third) {
        for (int index = start; index < end; index += Long.BYTES) {
            long word = word(bytes, index);
            long marks = firstMatch(word, first) | firstMatch(word, second) | firstMatch(word, third);
            if (marks != 0) {
                return Math.min(index + firstMarked(marks), end);
            }
        }
        return end;
    }

    /** Whether every byte is ASCII other than NUL. */
    public static boolean isPlainAscii(byte[] bytes, int start, int end) {
        long marks = 0;
        int index = start;
        while (end - index > Long.BYTES) {
            long word = word(bytes, index);
            marks |= (word - ONES) | word;
            index += Long.BYTES;
        }
        if (index < end) {
            long word = word(bytes, index);
            // A borrow only travels to later bytes, so those past the end cannot mark the ones that are kept.
            marks |= ((word - ONES) | word) << (Long.SIZE - Byte.SIZE * (end - index));
        }
        return (marks & HIGH_BITS) == 0;
    }

    /** The value of {@code count} decimal digits, or -1 if one is not a digit. */
    public static int digits(byte[] bytes, int start, int count) {
        int value = 0;
        for (int i = start; i < start + count; i++) {
            int digit = bytes[i] - '0';
            if (digit < 0 || digit > 9) {
                return -1;
            }
            value = value * 10 + digit;
        }
        return value;
    }

    /** The value of up to seven hexadecimal digits, or a negative number if one is not a digit. */
    public static int hexDigits(byte[] bytes, int start, int count) {
        int value = 0;
        for (int i = start; value >= 0 && i < start + count; i++) {
            value = value << 4 | Character.digit(bytes[i], 16);
        }
        return value;
    }

    /** The end of the run of decimal digits at {@code start}. */
    public static int skipDigits(byte[] bytes, int start, int end) {
        int index = start;
        while (index < end && (char) (bytes[index] - '0') <= 9) {
            index++;
        }
        return index;
    }

    /** Past a UTF-8 byte order mark that something follows. Files that were joined have theirs in the middle. */
    public static int skipByteOrderMark(byte[] bytes, int start, int end) {
        return end - start > 3 && bytes[start] < 0 && (word(bytes, start) & 0xFFFFFF) == 0xBFBBEF ? start + 3 : start;
    }

    public static int skipSign(byte[] bytes, int start, int end) {
        return start < end && (bytes[start] == '-' || bytes[start] == '+') ? start + 1 : start;
    }

    public static boolean isAll(byte[] bytes, int start, int end, char value) {
        for (int i = start; i < end; i++) {
            if (bytes[i] != value) {
                return false;
            }
        }
        return true;
    }

    public static boolean isOneOf(byte[][] words, byte[] bytes, int start, int end) {
        for (byte[] word : words) {
            if (word.length == end - start && Arrays.equals(bytes, start, end, word, 0, word.length)) {
                return true;
            }
        }
        return false;
    }

    /** Whether the bytes, in either case, are the start of a word in lower case. */
    public static boolean isPrefixOf(String word, byte[] bytes, int start, int end) {
        for (int i = start; i < end; i++) {
            if (i - start == word.length() || Character.toLowerCase(bytes[i] & 0xFF) != word.charAt(i - start)) {
                return false;
            }
        }
        return true;
    }

    public static boolean spells(String word, byte[] bytes, int start, int end) {
        return end - start == word.length() && isPrefixOf(word, bytes, start, end);
    }

    /** A two's complement number of one to eight bytes. */
    public static long signed(byte[] bytes, int start, int count, boolean bigEndian) {
        int unused = Long.SIZE - Byte.SIZE * count;
        return (bigEndian ? Long.reverseBytes(word(bytes, start)) : word(bytes, start) << unused) >> unused;
    }

    /** Where the range ends without that byte at its end. */
    public static int withoutTrailing(byte[] bytes, int start, int end, byte value) {
        long pattern = repeat(value);
        int index = end;
        while (index - start >= Long.BYTES) {
            long others = word(bytes, index - Long.BYTES) ^ pattern;
            if (others != 0) {
                return index - (Long.numberOfLeadingZeros(others) >>> 3);
            }
            index -= Long.BYTES;
        }
        while (index > start && bytes[index - 1] == value) {
            index--;
        }
        return index;
    }
}
