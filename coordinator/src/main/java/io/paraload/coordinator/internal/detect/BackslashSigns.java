package io.paraload.coordinator.internal.detect;

import io.paraload.coordinator.internal.sample.Sample;
import io.paraload.format.TextEncoding;
import io.paraload.format.internal.text.Bytes;
import io.paraload.format.internal.text.Delimiter;
import io.paraload.format.internal.textfile.Backslashes;

/** What the backslashes of a sample look like, whatever its quotes. */
final class BackslashSigns {
    /** A file with escapes may have one backslash that is none for this many that are. */
    private static final int RARE = 20;

    /** Fields that are {@code \N}. */
    int nullMarks;
    /** Lines that are {@code \.}. */
    int endMarkers;
    /** Doubled backslashes, and those before a separator or a line end. */
    int guards;
    /** Such as {@code \n}. */
    int controls;
    /** {@code \"}. */
    int quotes;
    /** {@code \0} and {@code \Z}, which MySQL writes and PostgreSQL does not. */
    int ofMysql;
    /** Octal and hexadecimal codes, which PostgreSQL reads and does not write. */
    int codes;
    /** Fields that begin {@code \\x}, as a bytea does in COPY's text. */
    int hexValues;

    /** Those of the controls that follow a drive letter, as in {@code C:\temp}, or that few texts have, such as {@code \f}. */
    int paths;
    /** Those of the quotes that stand inside a word, and so close no field. */
    int innerQuotes;

    int others;

    BackslashSigns(Sample sample, char separator) {
        this(sample.bytes(), sample.bytes().length, sample.encoding(), separator, sample.isWhole());
    }

    /** Of the whole lines in {@code bytes[0, end)}. */
    BackslashSigns(byte[] bytes, int end, TextEncoding encoding, char separator, boolean endsFile) {
        Delimiter backslash = new Delimiter((byte) '\\', encoding);
        for (int i = Bytes.indexOfDistant(bytes, 0, end, backslash.pattern());
                i + 1 < end;
                i = Bytes.indexOfDistant(bytes, i + 1, end, backslash.pattern())) {
            if (!backslash.isAt(bytes, 0, i)) {
                continue;
            }
            // No writer leaves the last line without its end.
            if (endsFile && i + 2 == end && bytes[i + 1] == '\n') {
                others++;
            } else {
                note(bytes, i, i + 2 < end ? bytes[i + 2] : '\n', separator);
            }
            i++;
        }
    }

    private void note(byte[] bytes, int index, int after, char separator) {
        byte next = bytes[index + 1];
        int before = index == 0
                ? '\n'
                : bytes[index - 1] == ' ' && index > 1 && bytes[index - 2] == separator ? separator : bytes[index - 1];
        boolean beginsField = before == separator || before == '\n';
        boolean endsLine = after == '\n' || after == '\r';
        if (next == 'N' && beginsField && (endsLine || after == separator)) {
            nullMarks++;
        } else if (next == '.' && before == '\n' && endsLine) {
            endMarkers++;
        } else if (next == '\\' || next == separator || next == '\n' || (next == '\r' && after != '\n')) {
            guards++;
            hexValues += next == '\\' && beginsField && after == 'x' ? 1 : 0;
        } else if (Backslashes.isControlLetter(next)) {
            controls++;
            paths += next == 'b' || next == 'f' || next == 'v' || followsDrive(bytes, index) ? 1 : 0;
        } else if (next == '"') {
            quotes++;
            innerQuotes += endsLine || after == separator || after == '"' ? 0 : 1;
        } else if (next == 'Z' || (next == '0' && (after < '0' || after > '7'))) {
            ofMysql++;
        } else if ((next >= '0' && next <= '7') || (next == 'x' && Character.digit(after, 16) >= 0)) {
            codes++;
        } else {
            others++;
        }
    }

    private static boolean followsDrive(byte[] bytes, int index) {
        return index > 1
                && bytes[index - 1] == ':'
                && Character.isLetter(bytes[index - 2])
                && (index == 2 || !Character.isLetterOrDigit(bytes[index - 3]));
    }

    /** The escapes that would change a value. */
    int escapes() {
        return guards + controls + quotes + ofMysql + codes;
    }

    /** Whether PostgreSQL or MySQL could have written them all, but for strays, in a file without quotes. */
    boolean fitEscapesWithoutQuotes() {
        boolean marked = nullMarks + endMarkers > 0;
        return marked ? (others + quotes) * RARE <= escapes() - quotes : others + quotes + codes == 0;
    }

    /** Whether MySQL could have written them all in a file with quotes. */
    boolean fitEscapesWithQuotes() {
        return others + codes == 0;
    }

    /** Whether many may as well be those of Windows paths, of which a writer of escapes would have doubled the first. */
    boolean mayBePaths() {
        return paths > 0 && paths * RARE >= escapes();
    }

    /** Whether some are text, unless the file is read with escapes. */
    boolean showsText() {
        return others + escapes() > 0;
    }
}
