package io.paraload.coordinator.split;

import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.textfile.Syntax;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Guesses where a record begins in a window that was cut out of a text file. A line end may lie within quotes, and the
 * quotes that follow it usually show that. A wrong guess costs time and nothing else, since the ranges must chain.
 */
record RecordStartGuess(Syntax syntax) {
    private enum Role {
        OPENS,
        CLOSES,
        EITHER,
        NEITHER
    }

    private record Quote(int index, Role role) {}

    /** {@code line} is the index after the window's first line feed. Returns -1 if no record seems to begin in the window. */
    int find(byte[] bytes, int line, int end) {
        int start = line;
        while (start < end && isEscaped(bytes, start - 1) && syntax.format().hasBackslashEscapes()) {
            start = afterLineFeed(bytes, start, end);
        }
        if (syntax.quote() == Syntax.NONE || !isInQuotes(bytes, start, end)) {
            return start;
        }
        // The scanner reads on from there as it would in a record that began with a quote.
        byte[] rest = Arrays.copyOfRange(bytes, start - 1, end);
        rest[0] = (byte) syntax.quote();
        int recordEnd = syntax.newScanner().recordEnd(rest, 0, rest.length);
        return recordEnd < 0 ? -1 : start - 1 + recordEnd;
    }

    private static int afterLineFeed(byte[] bytes, int from, int end) {
        return Math.min(end, Bytes.indexOf(bytes, from, end, Bytes.repeat((byte) '\n')) + 1);
    }

    private boolean isEscaped(byte[] bytes, int index) {
        int first = index;
        while (syntax.escape() != Syntax.NONE && first > 0 && bytes[first - 1] == syntax.escape()) {
            first--;
        }
        return (index - first) % 2 == 1;
    }

    private boolean isInQuotes(byte[] bytes, int from, int end) {
        boolean flipped = false;
        for (Quote quote = next(bytes, from, end); quote != null; quote = next(bytes, quote.index() + 1, end)) {
            if (quote.role() == Role.OPENS) {
                return flipped;
            }
            if (quote.role() == Role.CLOSES) {
                // Two in a row are marks for inches, in fields without quotes.
                Quote following = next(bytes, quote.index() + 1, end);
                return !flipped && (following == null || following.role() != Role.CLOSES);
            }
            flipped ^= quote.role() == Role.EITHER;
        }
        return false;
    }

    /** The last of the next run of quotes that has an odd length. An even one leaves a field as it was. */
    private @Nullable Quote next(byte[] bytes, int from, int end) {
        long pattern = Bytes.repeat((byte) syntax.quote());
        int after = from;
        for (int first = Bytes.indexOfDistant(bytes, from, end, pattern);
                first < end;
                first = Bytes.indexOfDistant(bytes, after, end, pattern)) {
            after = first + 1;
            if (isEscaped(bytes, first)) {
                continue;
            }
            while (after < end && bytes[after] == syntax.quote()) {
                after++;
            }
            if ((after - first) % 2 == 1 && after < end) {
                boolean opens = isBoundary(bytes[first - 1]) || (syntax.skipsSpace() && bytes[first - 1] == ' ');
                boolean closes = isBoundary(bytes[after]);
                return new Quote(
                        after - 1,
                        opens && closes ? Role.EITHER : opens ? Role.OPENS : closes ? Role.CLOSES : Role.NEITHER);
            }
        }
        return null;
    }

    private boolean isBoundary(byte value) {
        return value == syntax.separator() || value == '\n' || value == '\r';
    }
}
