package io.paraload.coordinator.internal.infer;

import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.text.Fields;
import io.paraload.format.internal.textfile.FileFormat;
import io.paraload.format.internal.textfile.Syntax;
import io.paraload.format.internal.textfile.TextFormat;
import io.paraload.format.internal.value.DateConverter;
import io.paraload.format.internal.value.FastFieldParser;

/**
 * Recognizes the rows whose values are all of kinds that their columns have had, as nearly all rows' are. Such a row
 * changes no type even if it is bad, so it needs neither the decoder nor a look at its text. For one thread.
 */
final class UsualRows {
    private static final int UNUSUAL = -1;

    /** Any number of so many digits is a bigint. */
    private static final int SAFE_DIGITS = 18;

    private static final int NUMBERS = ValueKinds.BIGINT | ValueKinds.POINT | ValueKinds.POINT_OR_GROUP;

    private final Fields cursor;
    private final ValueKinds values;
    private final byte separator;
    private final boolean hasPlainFields;
    private final boolean emptyIsNull;
    private final byte[][] nullWords;
    private final int[] seen;

    /** The fields that are not text, ascending. */
    private final int[] openFields;

    private int openCount;

    /** Call {@link #update} whenever {@code seen} has changed. */
    UsualRows(TextFormat format, ValueKinds values, int[] seen) {
        Syntax syntax = format.syntax();
        this.cursor = syntax.newCursor();
        this.values = values;
        this.separator = (byte) syntax.separator();
        this.hasPlainFields = !syntax.skipsSpace() && ".-+:".indexOf(syntax.separator()) < 0;
        this.emptyIsNull = syntax.format() == FileFormat.CSV;
        this.nullWords = format.nullWords().stream()
                .filter(word -> !word.isEmpty())
                .map(word -> word.getBytes(syntax.encoding().charset()))
                .toArray(byte[][]::new);
        this.seen = seen;
        this.openFields = new int[seen.length];
    }

    void update() {
        openCount = 0;
        for (int field = 0; field < seen.length; field++) {
            if ((seen[field] & ValueKinds.TEXT) == 0) {
                openFields[openCount++] = field;
            }
        }
    }

    boolean has(byte[] bytes, int start, int contentEnd) {
        int position = start;
        int nextField = 0;
        for (int i = 0; i < openCount; i++) {
            int field = openFields[i];
            if (field > nextField) {
                cursor.reset(bytes, position, contentEnd);
                if (!cursor.skip(field - nextField)) {
                    return false;
                }
                position = cursor.position();
            }
            int kinds = seen[field];
            int after = hasPlainFields && (kinds & ValueKinds.BARE) != 0
                    ? afterPlain(kinds, bytes, position, contentEnd)
                    : UNUSUAL;
            position = after != UNUSUAL ? after : afterAny(kinds, bytes, position, contentEnd);
            if (position == UNUSUAL) {
                return false;
            }
            nextField = field + 1;
        }
        return true;
    }

    /** Where the next field begins, after a number or a date that is found without a search for its end. */
    private int afterPlain(int kinds, byte[] bytes, int start, int contentEnd) {
        int end = (kinds & NUMBERS) != 0
                ? numberEnd(kinds, bytes, start, contentEnd)
                : (kinds & ValueKinds.DATE) != 0 && values.beginsWithDate(bytes, start, contentEnd)
                        ? start + DateConverter.LENGTH
                        : UNUSUAL;
        return end == contentEnd || (end != UNUSUAL && end < contentEnd && bytes[end] == separator) ? end + 1 : UNUSUAL;
    }

    private static int numberEnd(int kinds, byte[] bytes, int start, int contentEnd) {
        int first = start < contentEnd && bytes[start] == '-' ? start + 1 : start;
        int point = digitsEnd(bytes, first, contentEnd);
        int wholeCount = point - first;
        if (wholeCount <= 0 || wholeCount > SAFE_DIGITS || (bytes[first] == '0' && wholeCount > 1)) {
            return UNUSUAL;
        }
        if (point == contentEnd || bytes[point] != '.') {
            return (kinds & ValueKinds.BIGINT) != 0 ? point : UNUSUAL;
        }
        int end = digitsEnd(bytes, point + 1, contentEnd);
        int fractionCount = end - point - 1;
        // Beside a sure point, one that may separate thousands says nothing new.
        return (kinds & ValueKinds.POINT) != 0 && fractionCount > 0 && fractionCount <= 2 * SAFE_DIGITS ? end : UNUSUAL;
    }

    /** Eight bytes a step, since a loop over numbers of varying length is mispredicted once for each. */
    private static int digitsEnd(byte[] bytes, int start, int contentEnd) {
        for (int index = start; index < contentEnd; index += Long.BYTES) {
            int count = FastFieldParser.digitCount(Bytes.word(bytes, index) ^ FastFieldParser.ZEROS);
            if (count < Long.BYTES) {
                return Math.min(index + count, contentEnd);
            }
        }
        return contentEnd;
    }

    private int afterAny(int kinds, byte[] bytes, int start, int contentEnd) {
        cursor.reset(bytes, start, contentEnd);
        if (!cursor.next()) {
            return UNUSUAL;
        }
        int kind = cursor.start() == cursor.end()
                ? (emptyIsNull && !cursor.isEnclosed() ? 0 : ValueKinds.EMPTY_STRING)
                : values.of(cursor.bytes(), cursor.start(), cursor.end()) | (cursor.isEnclosed() ? 0 : ValueKinds.BARE);
        return (kind & ~kinds) == 0 || Bytes.isOneOf(nullWords, bytes, start, cursor.position() - 1)
                ? cursor.position()
                : UNUSUAL;
    }
}
