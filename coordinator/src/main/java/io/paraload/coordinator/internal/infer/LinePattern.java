package io.paraload.coordinator.internal.infer;

import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.text.JsonScanner;
import io.paraload.format.internal.textfile.JsonLine;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * What stands around the values of one JSON object: its keys and punctuation. Most lines of a file have the same, so
 * their values are found without parsing. Lines are not checked, so what it finds holds only for a good one. For one thread.
 */
final class LinePattern {
    private static final long QUOTES = Bytes.repeat((byte) '"');
    private static final long BACKSLASHES = Bytes.repeat((byte) '\\');
    private static final long COMMAS = Bytes.repeat((byte) ',');
    private static final long BRACES = Bytes.repeat((byte) '}');

    /** One before each value, and one after the last. */
    private final byte[][] gaps;

    private final int[] starts;
    private final int[] ends;

    private LinePattern(List<byte[]> gaps) {
        this.gaps = gaps.toArray(byte[][]::new);
        this.starts = new int[gaps.size() - 1];
        this.ends = new int[starts.length];
    }

    /** Empty unless the line is a good object. Its encoding must be UTF-8, where no character has a byte of punctuation. */
    @SuppressWarnings("ReferenceEquality") // Places in a copy would not be those in the line.
    static Optional<LinePattern> of(JsonLine line, byte[] bytes, int start, int end) {
        if (!line.open(bytes, start, end) || line.bytes() != bytes) {
            return Optional.empty();
        }
        List<byte[]> gaps = new ArrayList<>();
        int position = start;
        for (JsonScanner member = line.members(); member.next(); position = member.valueEnd()) {
            gaps.add(Arrays.copyOfRange(bytes, position, member.valueStart()));
        }
        gaps.add(Arrays.copyOfRange(bytes, position, end));
        return line.members().hasError() ? Optional.empty() : Optional.of(new LinePattern(gaps));
    }

    /** Whether the line has the pattern, and no value that is nested or has an escape. */
    boolean match(byte[] bytes, int start, int end) {
        int position = start;
        for (int i = 0; i < starts.length; i++) {
            byte[] gap = gaps[i];
            int first = position + gap.length;
            if (first >= end || !Arrays.equals(bytes, position, first, gap, 0, gap.length)) {
                return false;
            }
            if (bytes[first] == '"') {
                position = Bytes.indexOfEither(bytes, first + 1, end, QUOTES, BACKSLASHES) + 1;
                if (position > end || bytes[position - 1] != '"') {
                    return false;
                }
            } else if (bytes[first] == '-' || Character.isLetterOrDigit(bytes[first])) {
                position = Bytes.indexOfEither(bytes, first, end, COMMAS, BRACES);
            } else {
                return false;
            }
            starts[i] = first;
            ends[i] = position;
        }
        return Arrays.equals(bytes, position, end, gaps[starts.length], 0, gaps[starts.length].length);
    }

    /** Of a value in the line that has last matched. One without quotes includes any white space after it. */
    int start(int member) {
        return starts[member];
    }

    int end(int member) {
        return ends[member];
    }
}
