package io.paraload.coordinator.internal.infer;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.paraload.format.DateOrder;
import io.paraload.format.internal.pgtext.DateSpelling;
import io.paraload.format.internal.pgtext.DateUnit;
import io.paraload.format.internal.pgtext.Spelling;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.value.DateConverter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Tells what kind of value a field is, as one bit, so that a column's kinds are the OR of its fields'. It takes only the
 * spellings that their type holds without a loss, and calls all others text. For one thread.
 */
final class ValueKinds {
    static final int TEXT = 1;
    static final int BIGINT = 1 << 1;

    /** Any other number that has no decimal mark. */
    static final int NUMERIC = 1 << 2;

    static final int POINT = 1 << 3;
    static final int COMMA = 1 << 4;

    /** As in 1.250, where the mark may separate thousands. */
    static final int POINT_OR_GROUP = 1 << 5;

    static final int COMMA_OR_GROUP = 1 << 6;

    /** NaN, infinity, and 12E3, which may be a code. They are numbers only among fractions. */
    static final int MAYBE_NUMBER = 1 << 7;

    static final int BOOLEAN = 1 << 8;
    static final int LETTER_T = 1 << 9;
    static final int LETTER_F = 1 << 10;
    static final int DATE = 1 << 11;
    static final int TIMESTAMP = 1 << 12;
    static final int TIMESTAMPTZ = 1 << 13;
    static final int TIME = 1 << 14;
    static final int UUID = 1 << 15;

    /** Words that often mean null, and are text unless the user says so. */
    static final int NA = 1 << 16;

    static final int NULL = 1 << 17;

    // What a value is in JSON, beside the above.
    static final int JSON_STRING = 1 << 18;
    static final int JSON_SCALAR = 1 << 19;
    static final int JSON_NESTED = 1 << 20;

    /** A field that is empty and not null. */
    static final int EMPTY_STRING = 1 << 21;

    /** Beside its kind, for a field without quotes. */
    static final int BARE = 1 << 22;

    private static final int MAX_NUMBER_BYTES = 1000;
    private static final int MAX_EXPONENT_DIGITS = 3;
    private static final int MAX_FRACTION_DIGITS = 6;
    private static final int MAX_OFFSET_HOURS = 15;
    private static final int MAX_DATE_BYTES = 64;
    private static final int UUID_BYTES = 36;
    private static final byte[] LARGEST = Long.toString(Long.MAX_VALUE).getBytes(US_ASCII);

    private final @Nullable Spelling dates;

    /** Without an order, only ISO dates are dates. */
    ValueKinds(DateOrder order) {
        this.dates = order == DateOrder.UNKNOWN ? null : new DateSpelling(order, DateUnit.NONE);
    }

    /** 0 for an empty one. */
    int of(byte[] bytes, int start, int end) {
        if (start == end) {
            return 0;
        }
        int kind = number(bytes, start, end);
        if (kind == TEXT && dates != null && end - start <= MAX_DATE_BYTES && isSpelledDate(dates, bytes, start, end)) {
            return moment(dates.bytes(), 0, dates.length());
        }
        kind = kind == TEXT ? moment(bytes, start, end) : kind;
        return kind == TEXT ? word(bytes, start, end) : kind;
    }

    /** Whether its first ten bytes, as a field, would surely be a {@link #DATE}. */
    boolean beginsWithDate(byte[] bytes, int start, int end) {
        return dates == null
                && start + DateConverter.LENGTH <= end
                && DateConverter.daysAt(bytes, start) > DateConverter.NO_SUCH_DAY;
    }

    private static boolean isSpelledDate(Spelling dates, byte[] bytes, int start, int end) {
        return bytes[start] != ' '
                && bytes[end - 1] != ' '
                && !DateSpelling.isNumber(bytes, start, end)
                && dates.respell(bytes, start, end) == null
                && moment(dates.bytes(), 0, dates.length()) != TEXT;
    }

    /** A plus sign or a leading zero shows a code, such as a telephone number. */
    private static int number(byte[] bytes, int start, int end) {
        int first = bytes[start] == '-' ? start + 1 : start;
        int at = Bytes.skipDigits(bytes, first, end);
        int wholeCount = at - first;
        if ((wholeCount > 1 && bytes[first] == '0') || end - start > MAX_NUMBER_BYTES) {
            return TEXT;
        }
        if (at == end) {
            boolean fits = wholeCount < LARGEST.length
                    || (wholeCount == LARGEST.length
                            && Arrays.compare(bytes, first, end, LARGEST, 0, LARGEST.length) <= 0);
            return wholeCount == 0 ? TEXT : fits ? BIGINT : NUMERIC;
        }
        byte mark = bytes[at];
        if (mark != '.' && mark != ',') {
            int exponent = wholeCount == 0 ? -1 : exponentDigits(bytes, at, end);
            return exponent < 0 ? TEXT : exponent > at + 1 ? NUMERIC : MAYBE_NUMBER;
        }
        int fractionEnd = Bytes.skipDigits(bytes, at + 1, end);
        if (fractionEnd == at + 1 || (fractionEnd < end && exponentDigits(bytes, fractionEnd, end) < 0)) {
            return TEXT;
        }
        boolean mayGroup =
                fractionEnd == end && end - at == 4 && wholeCount >= 1 && wholeCount <= 3 && bytes[first] != '0';
        return mark == '.' ? (mayGroup ? POINT_OR_GROUP : POINT) : mayGroup ? COMMA_OR_GROUP : COMMA;
    }

    /** Where they begin, or -1 if the rest is no exponent. */
    private static int exponentDigits(byte[] bytes, int start, int end) {
        int digits = Bytes.skipSign(bytes, start + 1, end);
        return (bytes[start] | ' ') == 'e'
                        && digits < end
                        && end - digits <= MAX_EXPONENT_DIGITS
                        && Bytes.skipDigits(bytes, digits, end) == end
                ? digits
                : -1;
    }

    private static int moment(byte[] bytes, int start, int end) {
        int at = start + DateConverter.LENGTH;
        if (at > end || DateConverter.daysAt(bytes, start) <= DateConverter.NO_SUCH_DAY) {
            // Without its seconds, it may be a score, or minutes and seconds.
            return end - start >= "hh:mm:ss".length() && timeEnd(bytes, start, end) == end ? TIME : TEXT;
        }
        if (at == end) {
            return DATE;
        }
        at = bytes[at] == ' ' || bytes[at] == 'T' ? timeEnd(bytes, at + 1, end) : -1;
        return at == end ? TIMESTAMP : at >= 0 && isOffset(bytes, at, end) ? TIMESTAMPTZ : TEXT;
    }

    /** -1 if there is none, or if PostgreSQL would round it. */
    private static int timeEnd(byte[] bytes, int start, int end) {
        if (!isPair(bytes, start, end, 23) || !isSixtieths(bytes, start + 2, end)) {
            return -1;
        }
        int at = start + "hh:mm".length();
        if (!isSixtieths(bytes, at, end)) {
            return at;
        }
        at += ":ss".length();
        if (at == end || bytes[at] != '.') {
            return at;
        }
        int fractionEnd = Bytes.skipDigits(bytes, at + 1, end);
        int keptEnd = Math.min(fractionEnd, at + 1 + MAX_FRACTION_DIGITS);
        return fractionEnd > at + 1 && fractionEnd - keptEnd <= 3 && Bytes.isAll(bytes, keptEnd, fractionEnd, '0')
                ? fractionEnd
                : -1;
    }

    private static boolean isOffset(byte[] bytes, int start, int end) {
        if (bytes[start] != '+' && bytes[start] != '-') {
            return bytes[start] == 'Z' && start + 1 == end;
        }
        int rest = start + "+hh".length();
        return isPair(bytes, start + 1, end, MAX_OFFSET_HOURS)
                && (rest == end
                        || (rest + 2 == end && isPair(bytes, rest, end, 59))
                        || (rest + 3 == end && isSixtieths(bytes, rest, end)));
    }

    private static boolean isSixtieths(byte[] bytes, int colon, int end) {
        return colon < end && bytes[colon] == ':' && isPair(bytes, colon + 1, end, 59);
    }

    private static boolean isPair(byte[] bytes, int start, int end, int largest) {
        return start + 2 <= end
                && Bytes.skipDigits(bytes, start, start + 2) == start + 2
                && Bytes.digits(bytes, start, 2) <= largest;
    }

    private static int word(byte[] bytes, int start, int end) {
        if (end - start == 1) {
            return bytes[start] == 't' ? LETTER_T : bytes[start] == 'f' ? LETTER_F : TEXT;
        }
        if (end - start == UUID_BYTES) {
            return isUuid(bytes, start) ? UUID : TEXT;
        }
        if (Bytes.spells("true", bytes, start, end) || Bytes.spells("false", bytes, start, end)) {
            return BOOLEAN;
        }
        int unsigned = bytes[start] == '-' ? start + 1 : start;
        if (Bytes.spells("nan", bytes, start, end)
                || Bytes.spells("inf", bytes, unsigned, end)
                || Bytes.spells("infinity", bytes, unsigned, end)) {
            return MAYBE_NUMBER;
        }
        if (bytes[start] != 'N') {
            return TEXT;
        }
        return end - start == 2 && bytes[start + 1] == 'A'
                ? NA
                : bytes[start + 1] == 'U' && Bytes.spells("null", bytes, start, end) ? NULL : TEXT;
    }

    private static boolean isUuid(byte[] bytes, int start) {
        for (int i = 0; i < UUID_BYTES; i++) {
            boolean isHyphen = i == 8 || i == 13 || i == 18 || i == 23;
            if (isHyphen ? bytes[start + i] != '-' : Bytes.hexDigits(bytes, start + i, 1) < 0) {
                return false;
            }
        }
        return true;
    }
}
