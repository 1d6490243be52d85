package io.paraload.format.internal.record;

import io.paraload.format.Column;
import io.paraload.format.DatDialect;
import io.paraload.format.FieldSpec;
import io.paraload.format.InputType;
import io.paraload.format.RecordFormat;
import io.paraload.format.RowWriter;
import io.paraload.format.TextEncoding;
import io.paraload.format.TypeKind;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.value.DateConverter;
import io.paraload.format.internal.value.FastFieldParser;
import io.paraload.format.internal.value.Fault;
import io.paraload.format.internal.value.RowFaults;
import io.paraload.format.internal.value.TextConverter;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A value that is text, or bare bytes, in a record without delimiters. */
final class TextCell extends Cell {
    /** As in PostgreSQL, a year of two digits lies from 1970 to 2069. */
    private static final int FIRST_SHORT_YEAR = 70;

    private static final byte[] ZERO = {'0'};

    private final InputType type;
    private final NullMark mark;
    private final TextEncoding encoding;
    private final @Nullable CharsetDecoder foreign;
    private final @Nullable FastFieldParser shortcut;
    private final byte[] wideBlank;
    private final int filler;
    private final boolean stripsQuotes;
    private final boolean keepsBlanks;
    private final boolean padded;
    private final boolean isNumber;
    private final boolean blankIsZero;
    private byte[] spelled = new byte[0];

    TextCell(Column column, FieldSpec field, RecordFormat format) {
        super(column, format.dialect(), format.rules());
        TypeKind kind = column.type().kind();
        String charset = format.rules().textCharset();
        this.type = field.type();
        this.mark = new NullMark(field.nullTest());
        this.encoding = format.dialect().encoding();
        this.foreign = charset.isEmpty() || kind.isBinary()
                ? null
                : Charset.forName(charset).newDecoder();
        this.keepsBlanks = kind.isText() || kind.isBinary() || kind == TypeKind.XML;
        this.shortcut = keepsBlanks ? null : new FastFieldParser(column.type(), DatDialect.plain(encoding, ','));
        this.wideBlank = kind.isNational() ? "\u3000".getBytes(encoding.charset()) : new byte[0];
        this.filler = field.filler();
        this.stripsQuotes = field.stripsQuotes();
        this.padded = kind.isBlankPadded();
        this.isNumber = kind.isNumber();
        this.blankIsZero = isNumber && format.rules().blankIsZero();
    }

    @Override
    @Nullable
    public Fault convert(byte[] bytes, int start, int end, RowWriter out) {
        if (mark.isAt(bytes, start, end)) {
            return writeMarkedNull(out);
        }
        if (foreign == null) {
            return convertOwn(bytes, start, end, out);
        }
        try {
            // The encoder replaces nothing, since another charset is only ever brought to UTF-8.
            ByteBuffer text = encoding.charset().encode(foreign.decode(ByteBuffer.wrap(bytes, start, end - start)));
            return convertOwn(text.array(), 0, text.limit(), out);
        } catch (CharacterCodingException undecodable) {
            return Fault.NOT_UTF_16;
        }
    }

    private @Nullable Fault convertOwn(byte[] bytes, int from, int to, RowWriter out) {
        if (mark.equalsValue(bytes, from, to, isNumber)) {
            return writeMarkedNull(out);
        }
        int start = from;
        int end = filler < 0 ? to : Bytes.withoutTrailing(bytes, from, to, (byte) filler);
        if (stripsQuotes) {
            int close = Bytes.withoutTrailing(bytes, start, end, (byte) ' ') - 1;
            if (close > start && bytes[start] == '"' && bytes[close] == '"') {
                start++;
                end = close;
            }
        }
        if (keepsBlanks) {
            if (filler == ' ' && start == from && wideBlank.length > 0) {
                return convertString(bytes, from, withoutPadding(bytes, from, to), out);
            }
            return convertString(bytes, start, padded ? withoutPadding(bytes, start, end) : end, out);
        }
        end = Bytes.withoutTrailing(bytes, start, end, (byte) ' ');
        while (start < end && bytes[start] == ' ') {
            start++;
        }
        if (start == end || bytes[start] < ' ') {
            if (isBlank(bytes, start, end)) {
                return blankIsZero
                        ? converter.convert(ZERO, 0, 1, out)
                        : isNumber ? Fault.BLANK_NUMBER : Fault.BLANK_VALUE;
            }
        } else if (type.form() == InputType.Form.SHORT_DATE) {
            return convertShortDate(bytes, start, end, out);
        } else if (type.form() == InputType.Form.ADEC
                && type.scale() > 0
                && Bytes.skipDigits(bytes, Bytes.skipSign(bytes, start, end), end) == end) {
            return convertImplied(bytes, start, end, out);
        }
        int read = shortcut == null ? FastFieldParser.DECLINED : shortcut.read(bytes, start, end, out);
        // A shortcut stops at a comma, and what it has written is then taken back with the row.
        return read == end
                ? null
                : read == FastFieldParser.DECLINED
                        ? converter.convert(bytes, start, end, out)
                        : isNumber ? Fault.NOT_A_NUMBER : Fault.NOT_A_DATE;
    }

    private @Nullable Fault convertString(byte[] bytes, int start, int end, RowWriter out) {
        if (start < end) {
            return converter instanceof TextConverter text
                    ? text.convert(bytes, start, end, out)
                    : converter.convert(bytes, start, end, out);
        }
        if (type.form() == InputType.Form.VARYING && !padded && !takesEmpty() && filler < 0 && !stripsQuotes) {
            return Fault.ZERO_LENGTH;
        }
        writeEmpty(out);
        return null;
    }

    /** HiRDB pads a national string with wide blanks, and PostgreSQL with narrow ones. */
    private int withoutPadding(byte[] bytes, int start, int end) {
        int index = Bytes.withoutTrailing(bytes, start, end, (byte) ' ');
        if (wideBlank.length == 0) {
            return index;
        }
        index += encoding == TextEncoding.UTF_8 || index == end ? 0 : (index - start) % 2;
        while (index - start >= wideBlank.length
                && Arrays.equals(bytes, index - wideBlank.length, index, wideBlank, 0, wideBlank.length)) {
            index -= wideBlank.length;
        }
        return index;
    }

    private static boolean isBlank(byte[] bytes, int start, int end) {
        for (int i = start; i < end; i++) {
            if (bytes[i] != ' ' && bytes[i] != '\t' && bytes[i] != 0) {
                return false;
            }
        }
        return true;
    }

    private @Nullable Fault convertShortDate(byte[] bytes, int start, int end, RowWriter out) {
        int step = type.length() == 6 ? 2 : 3;
        if (end - start != type.length() || (step == 3 && (bytes[start + 2] != '-' || bytes[start + 5] != '-'))) {
            return Fault.NOT_A_SHORT_DATE;
        }
        int year = Bytes.digits(bytes, start, 2);
        int month = Bytes.digits(bytes, start + step, 2);
        int day = Bytes.digits(bytes, start + 2 * step, 2);
        if ((year | month | day) < 0) {
            return Fault.NOT_A_SHORT_DATE;
        }
        int days = DateConverter.daysOf(year + (year < FIRST_SHORT_YEAR ? 2000 : 1900), month, day);
        if (days == DateConverter.NO_SUCH_DAY) {
            return Fault.NO_SUCH_DATE;
        }
        out.writeInt32(days);
        return null;
    }

    private @Nullable Fault convertImplied(byte[] bytes, int start, int end, RowWriter out) {
        int first = Bytes.skipSign(bytes, start, end);
        if (first == end) {
            return Fault.NOT_A_DECIMAL;
        }
        int length = 2 + Math.max(end - first, type.scale() + 1);
        if (spelled.length < length) {
            spelled = new byte[length];
        }
        for (int to = length - 1, from = end - 1; to > 0; to--) {
            spelled[to] = to == length - 1 - type.scale() ? (byte) '.' : from >= first ? bytes[from--] : (byte) '0';
        }
        spelled[0] = bytes[start] == '-' ? (byte) '-' : (byte) '+';
        return converter.convert(spelled, 0, length, out);
    }

    @Override
    String show(byte[] bytes, int start, int end) {
        return column.type().kind().isBinary() || foreign != null
                ? hexOf(bytes, start, end)
                : RowFaults.show(bytes, start, end, encoding);
    }
}
