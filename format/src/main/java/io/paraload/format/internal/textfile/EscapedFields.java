package io.paraload.format.internal.textfile;

import io.paraload.format.TextEncoding;
import io.paraload.format.internal.text.ByteSink;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.text.Delimiter;
import io.paraload.format.internal.text.Fields;

/** The fields of a record in any {@link Syntax}. For one thread. */
final class EscapedFields implements Fields {
    private static final int NO_VALUE = -1;

    private final Syntax syntax;
    private final Delimiter separator;
    private final Delimiter quote;
    private final Delimiter escape;
    private final ByteSink unescaped = new ByteSink();
    private byte[] record = new byte[0];
    private int recordEnd;
    private int position;
    private boolean copied;
    private int start;
    private int end;
    private boolean enclosed;
    private boolean malformed;
    private boolean unknownEscape;

    EscapedFields(Syntax syntax) {
        this.syntax = syntax;
        this.separator = new Delimiter((byte) syntax.separator(), syntax.encoding());
        this.quote = new Delimiter((byte) syntax.quote(), syntax.encoding());
        this.escape = new Delimiter((byte) syntax.escape(), syntax.encoding());
    }

    @Override
    public void reset(byte[] recordBytes, int fieldStart, int contentEnd) {
        record = recordBytes;
        position = fieldStart;
        recordEnd = contentEnd;
        malformed = false;
    }

    @Override
    public boolean next() {
        if (position > recordEnd) {
            return false;
        }
        copied = false;
        unknownEscape = false;
        enclosed = syntax.quote() != Syntax.NONE && position < recordEnd && record[position] == quote.value();
        start = enclosed ? position + 1 : position;
        int stop = readValue(
                enclosed ? quote : separator,
                syntax.escape() != Syntax.NONE && (enclosed || syntax.escapesEverywhere()));
        int fieldEnd = enclosed ? stop + 1 : stop;
        malformed |= fieldEnd > recordEnd || (fieldEnd < recordEnd && record[fieldEnd] != separator.value());
        position = afterSeparator(syntax.skipsSpace(), record, fieldEnd, recordEnd);
        return !malformed;
    }

    /** Where the field after the one that ends at {@code fieldEnd} begins. */
    static int afterSeparator(boolean skipsSpace, byte[] bytes, int fieldEnd, int contentEnd) {
        return skipsSpace && fieldEnd + 1 < contentEnd && bytes[fieldEnd + 1] == ' ' ? fieldEnd + 2 : fieldEnd + 1;
    }

    /** Returns where the closer stands, or the record's end. */
    private int readValue(Delimiter closer, boolean hasEscapes) {
        long escapes = hasEscapes ? escape.pattern() : closer.pattern();
        int pending = start;
        int index = start;
        while ((index = Bytes.indexOfEither(record, index, recordEnd, closer.pattern(), escapes)) < recordEnd) {
            if (closer.isAt(record, start, index)) {
                if (!enclosed
                        || !syntax.doublesQuotes()
                        || index + 1 == recordEnd
                        || record[index + 1] != quote.value()) {
                    break;
                }
                copy(pending, index + 1);
                index += 2;
                pending = index;
            } else if (hasEscapes && escape.isAt(record, start, index)) {
                copy(pending, index);
                index = readEscape(index + 1);
                pending = index;
            } else {
                index++;
            }
        }
        if (copied) {
            copy(pending, index);
            start = 0;
        }
        end = copied ? unescaped.length() : index;
        return index;
    }

    private void copy(int from, int to) {
        if (!copied) {
            unescaped.clear();
            copied = true;
        }
        unescaped.put(record, from, to);
    }

    /** Reads what follows an escape character, and returns where that ends. */
    private int readEscape(int index) {
        if (index == recordEnd) {
            malformed = true;
            return index;
        }
        byte next = record[index];
        boolean isSyntax = next == escape.value() || (next == quote.value() && next != Syntax.NONE);
        if (!isSyntax && !syntax.escapesEverywhere()) {
            unescaped.put(escape.value());
            return index;
        }
        if (syntax.format() == FileFormat.TEXT) {
            if (next >= '0' && next <= '7') {
                return readCode(index, 8, 3);
            }
            if (next == 'x' && index + 1 < recordEnd && Character.digit(record[index + 1], 16) >= 0) {
                return readCode(index + 1, 16, 2);
            }
            malformed |= next == '.'; // The server takes it for an end marker in the wrong place.
        }
        int control = controlCharacter(syntax.format(), next);
        unknownEscape |= control == NO_VALUE
                && !isSyntax
                && next != separator.value()
                && next != '\n'
                && next != '\r'
                && next != '\t';
        unescaped.put(control == NO_VALUE ? next : control);
        return index + 1;
    }

    private int readCode(int first, int radix, int maxDigits) {
        int value = 0;
        int index = first;
        for (; index < Math.min(first + maxDigits, recordEnd) && Character.digit(record[index], radix) >= 0; index++) {
            value = value * radix + Character.digit(record[index], radix);
        }
        // To the server such a code is a byte of UTF-8, which cannot be mixed into text of another encoding.
        malformed |= (value & 0x80) != 0 && syntax.encoding() != TextEncoding.UTF_8;
        unescaped.put(value);
        return index;
    }

    private static int controlCharacter(FileFormat format, byte letter) {
        boolean isText = format == FileFormat.TEXT;
        return format == FileFormat.CSV
                ? NO_VALUE
                : switch (letter) {
                    case 'b' -> '\b';
                    case 'n' -> '\n';
                    case 'r' -> '\r';
                    case 't' -> '\t';
                    case 'f' -> isText ? '\f' : NO_VALUE;
                    case 'v' -> isText ? 0x0B : NO_VALUE;
                    case '0' -> 0;
                    case 'Z' -> isText ? NO_VALUE : 0x1A;
                    default -> NO_VALUE;
                };
    }

    @Override
    public boolean skip(int fieldCount) {
        for (int i = 0; i < fieldCount; i++) {
            if (!next()) {
                return false;
            }
        }
        return true;
    }

    @Override
    public int position() {
        return position;
    }

    @Override
    public byte[] bytes() {
        return copied ? unescaped.bytes() : record;
    }

    @Override
    public int start() {
        return start;
    }

    @Override
    public int end() {
        return end;
    }

    @Override
    public boolean isEnclosed() {
        return enclosed;
    }

    @Override
    public boolean isMalformed() {
        return malformed;
    }

    @Override
    public boolean hasUnknownEscape() {
        return unknownEscape;
    }
}
