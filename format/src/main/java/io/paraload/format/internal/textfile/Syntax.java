package io.paraload.format.internal.textfile;

import io.paraload.format.DatDialect;
import io.paraload.format.Framing;
import io.paraload.format.RecordScanner;
import io.paraload.format.TextEncoding;
import io.paraload.format.internal.text.Delimiter;
import io.paraload.format.internal.text.FieldCursor;
import io.paraload.format.internal.text.Fields;

/**
 * How a file marks its records and fields. Each character is ASCII, or {@link #NONE}.
 *
 * @param escape without one, a quote inside quotes is doubled
 * @param comment begins a line that is no record
 * @param skipsSpace whether a space after a separator belongs to the separator
 * @param keepsReturn whether a CR before the LF is data, as in a file of MySQL's, which does not escape it
 */
public record Syntax(
        FileFormat format,
        TextEncoding encoding,
        char separator,
        char quote,
        char escape,
        char comment,
        boolean skipsSpace,
        boolean keepsReturn) {
    public static final char NONE = 0;

    /** CSV as in RFC 4180. */
    public static Syntax csv(TextEncoding encoding, char separator) {
        return new Syntax(FileFormat.CSV, encoding, separator, '"', NONE, NONE, false, false);
    }

    /** That format as it is written by default, which for all but CSV is without quotes. */
    public Syntax as(FileFormat other) {
        return new Syntax(
                other,
                encoding,
                separator,
                other == FileFormat.CSV ? '"' : NONE,
                other.hasBackslashEscapes() ? '\\' : NONE,
                comment,
                false,
                false);
    }

    public Syntax withQuote(char other) {
        return new Syntax(format, encoding, separator, other, escape, comment, skipsSpace, keepsReturn);
    }

    public Syntax withEscape(char other) {
        return new Syntax(format, encoding, separator, quote, other, comment, skipsSpace, keepsReturn);
    }

    public Syntax withComment(char other) {
        return new Syntax(format, encoding, separator, quote, escape, other, skipsSpace, keepsReturn);
    }

    public Syntax skippingSpace(boolean skips) {
        return new Syntax(format, encoding, separator, quote, escape, comment, skips, keepsReturn);
    }

    public Syntax keepingReturn(boolean keeps) {
        return new Syntax(format, encoding, separator, quote, escape, comment, skipsSpace, keeps);
    }

    /** Whether {@link #dialect} says all about its fields. */
    public boolean isDialect() {
        return format == FileFormat.CSV && quote != NONE && escape == NONE && !skipsSpace;
    }

    /** The nearest one. */
    public DatDialect dialect() {
        return new DatDialect(encoding, (byte) separator, true, (byte) (quote == NONE ? '"' : quote), false);
    }

    /** Whether the escape takes any character literally, and not only a quote or itself inside quotes, as in PostgreSQL's CSV. */
    boolean escapesEverywhere() {
        return escape != NONE && (format != FileFormat.CSV || quote == NONE);
    }

    boolean doublesQuotes() {
        return escape == NONE || format == FileFormat.MYSQL;
    }

    public Framing newScanner() {
        return isDialect() && comment == NONE ? new RecordScanner(dialect()) : new LineScanner(this);
    }

    public Fields newCursor() {
        return isDialect() ? new FieldCursor(dialect()) : new EscapedFields(this);
    }

    /** Where a record's fields end: before its line end, unless that is escaped. Some Windows programs end a line in two CRs. */
    public int contentEnd(byte[] bytes, int start, int end) {
        int index = end > start && bytes[end - 1] == '\n' && !isEscaped(bytes, start, end - 1) ? end - 1 : end;
        int mostReturns = keepsReturn ? 0 : format == FileFormat.CSV ? 2 : 1;
        for (int i = 0;
                i < mostReturns && index > start && bytes[index - 1] == '\r' && !isEscaped(bytes, start, index - 1);
                i++) {
            index--;
        }
        return index;
    }

    private boolean isEscaped(byte[] bytes, int start, int index) {
        if (!escapesEverywhere()) {
            return false;
        }
        int first = index;
        while (first > start && bytes[first - 1] == escape) {
            first--;
        }
        if (first < index
                && encoding == TextEncoding.SHIFT_JIS
                && escape >= '@'
                && Delimiter.isSecondByte(bytes, start, first)) {
            first++;
        }
        return ((index - first) & 1) == 1;
    }
}
